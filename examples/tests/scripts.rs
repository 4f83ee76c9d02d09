//! Each script in `tests/scripts` as a test.

ttyproof::scripts!("tests/scripts");
