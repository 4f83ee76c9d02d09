//! What earlier programs leave behind: late replies, and other encodings of the keys.

use ttyproof::Result;
use ttyproof_prompts::{Input, Key, Repl};

use crate::{Asking, ask};

const REPLIES: [&str; 9] = [
    "\x1b]11;rgb:1010/2020/3030\x1b\\",
    "\x1b]10;rgb:0/0/0\x07",
    "\x1b]lA “title”\x1b\\",
    "\x1bP>|term(1.0)\x1b\\",
    "\x1b_Gi=1;OK\x1b\\",
    "\x1b^private\x1b\\",
    "\x1bXstring\x1b\\",
    "\x1b[?64;1;2;6;9;15;16;17;18;21;22;28c",
    "\x1b[M !!",
];

#[test]
fn late_replies_are_not_typed() -> Result<()> {
    let mut app = ask(|it| Input::new("Name").ask_on(it))?;
    let clipboard = format!("\x1b]52;c;{}\x07", "QUJD".repeat(2000));
    app.send(format!("B{}{clipboard}o\r", REPLIES.concat()))?;
    assert_eq!(app.answer()?, "Bo");
    Ok(())
}

#[test]
fn a_reply_may_come_in_pieces() -> Result<()> {
    let mut app = ask(|it| Input::new("Name").ask_on(it))?;
    app.see("Name")?;
    for reply in &REPLIES[..7] {
        for at in 2..reply.len() {
            app.send_now(&reply.as_bytes()[..at])?;
            app.send_now(&reply.as_bytes()[at..])?;
        }
    }
    app.send("Bo\r")?;
    assert_eq!(app.answer()?, "Bo");
    Ok(())
}

#[test]
fn a_reply_that_is_cut_short_spares_the_next_key() -> Result<()> {
    let mut app = ask(|it| Input::new("Name").ask_on(it))?;
    app.send("Bo\x1b]11;rgb:10\x1b[D-\x1b[?6\r")?;
    assert_eq!(app.answer()?, "B-o");
    Ok(())
}

fn line_with_alt_keys() -> Result<Asking<Option<String>>> {
    ask(|it| {
        let bind = |repl: Repl<'static>, c| {
            repl.bind(Key::Alt(c), move |(), line| line.insert(&format!("<{c}>")))
        };
        "]P_^X".chars().fold(Repl::new(), bind).read_line(&mut (), it)
    })
}

#[test]
fn alt_keys_that_start_like_a_reply_still_work() -> Result<()> {
    let mut app = line_with_alt_keys()?;
    for c in "]P_^X".chars() {
        app.send(format!("\x1b{c}"))?;
        app.see(format!("<{c}>"))?;
        app.type_text("1")?;
    }
    app.send("\x1b]ab\x1bP\x1b_é\r")?;
    assert_eq!(app.answer()?.unwrap(), "<]>1<P>1<_>1<^>1<X>1<]>ab<P><_>é");
    Ok(())
}

#[test]
fn keys_work_in_whatever_mode_was_left_on() -> Result<()> {
    let kitty = (1..32).map(|flags| format!("\x1b[>{flags}u"));
    for mode in
        ["\x1b[?1h\x1b=", "\x1b[>4;1m", "\x1b[>4;2m"].map(String::from).into_iter().chain(kitty)
    {
        let sequence = mode.clone();
        let mut app = crate::ask_on(40, 5, move |mut tty| {
            std::io::Write::write_all(&mut tty, sequence.as_bytes())?;
            Input::new("Name").ask_on(&mut crate::console(tty))
        })?;
        app.see("Name")?;
        app.press("x Ctrl+U Shift+a b c Backspace Left 1 End Space d Enter")?;
        assert_eq!(app.0.join()?.unwrap(), "A1b d", "{mode:?}");
    }
    Ok(())
}

#[test]
fn the_keypad_types() -> Result<()> {
    let mut app = ask(|it| Input::new("Sum").ask_on(it))?;
    app.send("\x1bOq\x1bO \x1bOk\x1b[57401u\x1b[57401;1:3u\x1bOM")?;
    assert_eq!(app.answer()?, "1 +2");
    Ok(())
}
