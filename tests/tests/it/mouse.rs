//! What a program learns of the mouse and of pixels.

use ttyproof::{Command, Mouse, Position, Result};

use crate::{assert_says, sh};

#[test]
fn a_later_failure_says_what_the_mouse_mode_left_out_of_a_drag() -> Result<()> {
    for (mode, left_out) in
        [(9, Some("the move or the release")), (1000, Some("the move of")), (1002, None)]
    {
        let mut app = sh(&format!(r"stty raw -echo; printf '\033[?{mode}hab'; cat >/dev/null"))
            .quick(true)
            .spawn()?;
        app.mouse(Mouse::drag("a", Position { row: 2, col: 2 }))?;
        app.mouse(Mouse::click("b"))?;
        let error = app.see("dropped").unwrap_err();
        match left_out {
            Some(what) => {
                assert_says(error, &["not told all of `drag", &format!("mode, {mode},"), what])
            }
            None => assert!(!error.to_string().contains("not told"), "{error}"),
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs python3"]
fn the_window_size_and_the_reports_agree_on_pixels() -> Result<()> {
    let program = r"
import fcntl, os, struct, termios, tty
tty.setraw(0)
os.write(1, b'\x1b[?1000;1016h\x1b[14t')
while True:
    got = os.read(0, 99)
    print(got, struct.unpack('4H', fcntl.ioctl(0, termios.TIOCGWINSZ, bytes(8))), end='\r\n')";
    let mut app = Command::new("python3").args(["-c", program]).spawn()?;
    app.see("[4;384;640t' (24, 80, 640, 384)")?;
    app.resize(50, 10)?;
    app.mouse(Mouse::down(Position { row: 9, col: 49 }))?;
    app.see("[<0;396;152M' (10, 50, 400, 160)")?;
    Ok(())
}
