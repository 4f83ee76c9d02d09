//! Runs the Rust examples of the manual as doc tests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/reference/rust.md")]
#[doc = include_str!("../../docs/reference/prompts.md")]
#[doc = include_str!("../../docs/guides/ci.md")]
#[doc = include_str!("../../docs/guides/mocking.md")]
#[doc = include_str!("../../docs/guides/scopes.md")]
#[doc = include_str!("../../docs/guides/stubs.md")]
struct Manual;
