//! Test doubles: stand-ins, which a test controls, for what a program depends on. Test authors
//! use them through the feature `mock` of the `ttyproof` crate.

pub mod http;
pub mod stub;
mod sys;
