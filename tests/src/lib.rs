//! Runs the Rust examples of the manual as doc tests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
#[doc = include_str!("../../docs/prompts.md")]
#[doc = include_str!("../../docs/ci.md")]
#[doc = include_str!("../../docs/mocking.md")]
#[doc = include_str!("../../docs/scopes.md")]
#[doc = include_str!("../../docs/stubs.md")]
struct Manual;
