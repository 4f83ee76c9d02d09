use ttyproof_vterm::{
    Button, Decoded, IntoKeys, Key, KeyPress, Modes, Modifiers, MouseAction, MouseEvent, Position,
    decode,
};

fn modes(set_by: &str) -> Modes {
    crate::screen("9x2", set_by).modes()
}

fn assert_keys(set_by: &str, cases: &[(&str, &str)]) {
    for (key, expected) in cases {
        let bytes = modes(set_by).encode_key(key.parse::<KeyPress>().unwrap());
        assert_eq!(String::from_utf8(bytes).unwrap(), *expected, "{key} after {set_by:?}");
    }
}

#[test]
#[rustfmt::skip]
fn keys_follow_xterm() {
    assert_keys("", &[
        ("Enter", "\r"), ("Backspace", "\x7f"), ("Ctrl+Backspace", "\x08"), ("Shift+Tab", "\x1b[Z"),
        ("ctrl+c", "\x03"), ("Ctrl+Space", "\0"), ("Ctrl+/", "\x1f"), ("Ctrl+Alt+A", "\x1b\x01"),
        ("Alt+b", "\x1bb"), ("Alt+B", "\x1bB"), ("Shift+a", "A"), ("Alt+Enter", "\x1b\r"), ("é", "é"),
        ("Home", "\x1b[H"), ("Ctrl+Shift+Left", "\x1b[1;6D"), ("Delete", "\x1b[3~"), ("Alt+PageUp", "\x1b[5;3~"),
        ("F1", "\x1bOP"), ("Shift+F4", "\x1b[1;2S"), ("F12", "\x1b[24~"), ("F20", "\x1b[34~"), ("Kp7", "7"),
    ]);
    assert_keys("\x1b[?1h\x1b=", &[
        ("Up", "\x1bOA"), ("End", "\x1bOF"), ("Ctrl+Up", "\x1b[1;5A"), ("Kp7", "\x1bOw"), ("KpEnter", "\x1bOM"),
    ]);
    assert_keys("\x1b[>4;2m", &[
        ("Ctrl+W", "\x1b[27;5;119~"), ("Shift+Enter", "\x1b[27;2;13~"), ("Esc", "\x1b"), ("A", "\x1b[27;2;65~"),
    ]);
    assert_keys("\x1b[>4;2m\x1b[>m", &[("A", "A")]);
    assert_keys("\x1b[>4;1m", &[("Ctrl+W", "\x17"), ("Ctrl+1", "\x1b[27;5;49~")]);
    assert_keys("\x1b[20h", &[("Enter", "\r\n")]);
}

#[test]
#[rustfmt::skip]
fn keys_follow_kitty() {
    assert_keys("\x1b[?1h\x1b[>1u", &[
        ("a", "a"), ("A", "A"), ("Enter", "\r"), ("Esc", "\x1b[27u"), ("Ctrl+C", "\x1b[99;5u"),
        ("Ctrl+Shift+I", "\x1b[105;6u"), ("Alt+#", "\x1b[51;4u"), ("Shift+Enter", "\x1b[13;2u"),
        ("Shift+Tab", "\x1b[9;2u"), ("Up", "\x1b[A"), ("F1", "\x1b[P"), ("F3", "\x1b[13~"),
        ("F13", "\x1b[57376u"), ("KpEnter", "\x1b[57414u"), ("Super+x", "\x1b[120;9u"),
    ]);
    assert_keys("\x1b[>3u", &[("Up", "\x1b[A\x1b[1;1:3A"), ("a", "a\x1b[97;1:3u"), ("Enter", "\r")]);
    assert_keys("\x1b[>5u", &[("Ctrl+Shift+A", "\x1b[97:65;6u")]);
    assert_keys("\x1b[>8u", &[("a", "\x1b[97u"), ("Enter", "\x1b[13u")]);
    assert_keys("\x1b[>24u", &[("A", "\x1b[97;2;65u"), ("a", "\x1b[97;;97u")]);
}

fn every_press() -> Vec<KeyPress> {
    let named = "Enter Esc Tab Space Backspace Up Down Left Right Home End PageUp PageDown Insert Delete Begin \
                 Kp0 Kp9 KpEnter KpPlus KpMinus KpMultiply KpDivide KpPeriod KpComma KpEqual é É 世 \\u{a0}";
    let keys = named.into_keys().unwrap().into_iter().map(KeyPress::key);
    let keys = keys.chain((1..=24).map(Key::F)).chain(('!'..='~').map(Key::Char));
    let all = [Modifiers::SHIFT, Modifiers::ALT, Modifiers::CTRL, Modifiers::SUPER];
    let held = move |bits: u8| {
        (0..4).filter(|bit| bits >> bit & 1 == 1).fold(Modifiers::NONE, |m, bit| m | all[bit])
    };
    keys.flat_map(|key| (0..16).map(move |bits| KeyPress::new(key, held(bits)))).collect()
}

#[test]
fn every_key_survives_printing_and_parsing() {
    for press in every_press() {
        assert_eq!(KeyPress::list(&[press; 3]).into_keys().unwrap(), [press; 3]);
        assert_eq!(press.to_string().into_keys().unwrap(), [press]);
    }
}

#[test]
fn every_encoded_key_decodes_to_one_with_the_same_bytes() {
    for set_by in ["", "\x1b[?1h\x1b=", "\x1b[>4;2m", "\x1b[>1u", "\x1b[>29u"] {
        let modes = modes(set_by);
        for press in every_press() {
            let bytes = modes.encode_key(press);
            // Ctrl+Backspace keeps its BS, which reads as Ctrl+H.
            if modes.modify_other_keys == 2 && press == Key::Backspace.ctrl() {
                continue;
            }
            let Some((Decoded::Key(decoded), length)) = decode(&bytes, true) else {
                panic!("{press} {bytes:?}")
            };
            assert_eq!(
                (modes.encode_key(decoded), length),
                (bytes.clone(), bytes.len()),
                "{press} {set_by:?}"
            );
        }
    }
}

#[test]
fn wrong_keys_get_a_suggestion_and_a_place() {
    for (keys, offset, advice) in [
        ("Up Entr", 3, "`Enter`"),
        ("Crtl+c", 0, "`Ctrl`"),
        ("Ctrl-c", 0, "`Ctrl+C`"),
        ("Alt+Lfet", 4, "`Left`"),
        ("F25", 0, "F24"),
        ("+a", 0, "unknown key `+a`"),
        ("x*100001", 0, "100000"),
        ("", 0, "expected a key"),
    ] {
        let error = keys.into_keys().unwrap_err();
        assert!(error.offset() == offset && error.to_string().contains(advice), "{keys}: {error}");
    }
}

#[test]
fn the_mouse_is_written_in_each_encoding() {
    use MouseAction::{Move, Press, Release};
    let encode = |set_by: &str, action, col| {
        let event =
            MouseEvent { action, position: Position { row: 1, col }, modifiers: Modifiers::NONE };
        modes(set_by).encode_mouse(event).map_err(|error| error.to_string())
    };
    for (set_by, action, col, expected) in [
        ("\x1b[?1000h", Press(Button::Left), 2, &b"\x1b[M #\""[..]),
        ("\x1b[?1000h", Release(Button::Right), 200, b"\x1b[M#\xe9\""),
        ("\x1b[?1000;1005h", Press(Button::Middle), 200, b"\x1b[M!\xc3\xa9\""),
        ("\x1b[?1000;1006h", Release(Button::Right), 300, b"\x1b[<2;301;2m"),
        ("\x1b[?1000;1015h", Press(Button::WheelDown), 2, b"\x1b[97;3;2M"),
        ("\x1b[?1000;1016h", Press(Button::Left), 2, b"\x1b[<0;20;24M"),
        ("\x1b[?1002;1006h", Move(Some(Button::Left)), 2, b"\x1b[<32;3;2M"),
        ("\x1b[?1003;1006h", Move(None), 2, b"\x1b[<35;3;2M"),
        ("\x1b[?1000;1006h", Move(Some(Button::Left)), 2, b""),
        ("\x1b[?9h", Release(Button::Left), 2, b""),
        ("\x1b[?1049;1007h", Press(Button::WheelUp), 2, b"\x1b[A\x1b[A\x1b[A\x1b[A\x1b[A"),
    ] {
        assert_eq!(encode(set_by, action, col).as_deref(), Ok(expected), "{set_by:?} {action:?}");
    }
    assert!(encode("", Press(Button::Left), 2).unwrap_err().contains("not asked for the mouse"));
    assert!(encode("\x1b[?1000h", Press(Button::Left), 223).unwrap_err().contains("223"));
}

#[test]
fn pastes_and_focus_follow_the_modes() {
    assert_eq!(modes("").encode_paste("a\r\nb\n"), b"a\rb\r");
    assert_eq!(modes("\x1b[?2004h").encode_paste("a\x1b[201~"), b"\x1b[200~a [201~\x1b[201~");
    assert_eq!(modes("\x1b[?1004h").encode_focus(false).unwrap(), b"\x1b[O");
    assert!(modes("").encode_focus(true).is_err());
}
