//! Any text as a golden screen: an error with a place, or a golden that prints and parses back.
#![no_main]

use ttyproof_vterm::Golden;

libfuzzer_sys::fuzz_target!(|text: &str| match text.parse::<Golden>() {
    Ok(golden) => {
        assert_eq!(golden.to_string().parse().as_ref(), Ok(&golden));
        golden.diff(&Golden::default());
    }
    Err(error) => assert!(text.is_char_boundary(error.offset())),
});
