//! Runs the Rust examples of the manual as doc tests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/reference/rust.md")]
#[doc = include_str!("../../docs/reference/prompts.md")]
struct Manual;
