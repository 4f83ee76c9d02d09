//! Test doubles: a mock HTTP server, and stubs that replace the commands that a program runs. Test
//! authors use them through the feature `mock` of the `ttyproof` crate.

pub mod http;
pub mod stub;
mod sys;
