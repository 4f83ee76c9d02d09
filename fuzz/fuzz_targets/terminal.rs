//! Any output, with resizes, on either engine and in each profile: no panic, the same screen however it is cut, and
//! a screen that survives the screen format.
#![no_main]

use ttyproof_vterm::{Engine, Golden, Profile, Scope, Size, Terminal, decode};

libfuzzer_sys::fuzz_target!(
    // The fuzzer's own hook aborts even on the engine panics that become errors.
    init: std::panic::set_hook(Box::new(|panic| eprintln!("{panic}"))),
    |data: &[u8]| {
        let Some((&choice, data)) = data.split_first() else { return };
        let engine = if choice & 1 == 0 { Engine::Alacritty } else { Engine::Vt100 };
        let size = |byte: u8| Size::new(2 + u16::from(byte % 16), 1 + u16::from(byte / 16 % 8)).unwrap();
        let [mut whole, mut cut] = [(); 2].map(|()| Terminal::new(size(choice / 2), engine));
        let profile = [Profile::Default, Profile::Basic, Profile::Modern][data.len() % 3];
        for terminal in [&mut whole, &mut cut] {
            terminal.set_profile(profile);
            terminal.feed(b"\x1b[?2027h");
        }
        for part in data.split(|byte| *byte == 0xfe) {
            decode(part, true);
            whole.feed(part);
            part.chunks(1 + usize::from(choice % 3)).for_each(|piece| _ = cut.feed(piece));
            for terminal in [&mut whole, &mut cut] {
                let _ = terminal.end_frame();
                terminal.resize(size(part.last().copied().unwrap_or(choice)));
            }
        }
        match whole.screen() {
            Ok(screen) => {
                assert_eq!(Ok(&screen), cut.screen().as_ref());
                let golden: Golden = screen.styled().to_string().parse().unwrap();
                assert!(golden.with_styles().matches(&screen));
                screen.mask("a").find_all(" ");
                let _ = screen.scoped(&Scope::new().pane("a").from_last("b").rows(-1..));
            }
            Err(error) => assert_eq!(engine, Engine::Vt100, "{error}"),
        }
    }
);
