//! Each stream in `tests/xterm` against the screen that xterm 379 showed for it.

use std::fs;

use ttyproof_vterm::Golden;

#[test]
fn the_default_engine_shows_what_xterm_showed() {
    let mut compared = 0;
    for entry in fs::read_dir("tests/xterm").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|ending| ending == "bin") {
            let expected: Golden =
                fs::read_to_string(path.with_extension("screen")).unwrap().parse().unwrap();
            let actual = crate::screen("80x24", fs::read(&path).unwrap());
            assert!(
                expected.matches(&actual),
                "{}\n{}",
                path.display(),
                expected.diff(&actual.plain())
            );
            compared += 1;
        }
    }
    assert!(compared > 100);
}
