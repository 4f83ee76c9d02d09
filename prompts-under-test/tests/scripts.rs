//! The scripts in `tests/scripts`, one test each.

ttyproof::scripts!("tests/scripts");
