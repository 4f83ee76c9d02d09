//! What the server takes. Beyond a limit it refuses the request, and says so in any failure.

/// The most bytes of a request's first line and headers. More gets status 431.
pub const MAX_HEAD: usize = 128 << 10;
/// The most headers of a request. More gets status 431.
pub const MAX_HEADERS: usize = 256;
/// The most bytes of a request's body. More gets status 413.
pub const MAX_BODY: usize = 64 << 20;
/// The most connections at once. One more gets status 503.
pub const MAX_CONNECTIONS: usize = 256;
/// The most requests that a server keeps. One more gets status 503, and fails the test.
pub const MAX_REQUESTS: usize = 100_000;
/// The most bytes of the requests that a server keeps, with the same effect.
pub const MAX_LOG: usize = 512 << 20;
