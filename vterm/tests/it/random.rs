//! Seeded property tests over random output.

use fastrand::Rng;
use ttyproof_vterm::{Engine, Golden, Profile, Size};

use crate::{ENGINES, profiled};

#[rustfmt::skip]
const PIECES: [&[u8]; 38] = [
    b"text ", b"0123456789", "caf\u{e9} \u{395}x".as_bytes(), "日本".as_bytes(), "😀".as_bytes(), "\u{301}".as_bytes(),
    b"\xff", b"\xe2\x82", b"\r\n", b"\x08", b"\t", b"\x07", b"\x18", b"\x1b", b"\x1b[", b"\x1b7", b"\x1b8", b"\x1bM",
    b"\x1b(0", b"\x1b(B", "\x1b]2;tïtle\x07".as_bytes(), b"\x1b]8;;uri\x1b\\", b"\x1bP+q436f\x1b\\", b"\x1b[6n",
    b"\x1b[1;38;5;99m", b"\x1b[7;44m", b"\x1b[m", b"\x1b[?1049h", b"\x1b[?1049l", b"\x1b[?69h",
    b"\x1b[?2027h", b"\x1b[?2027h", b"\x1b[?2048h", "\u{200d}".as_bytes(), "\u{fe0f}".as_bytes(), "❤".as_bytes(),
    "🇩".as_bytes(), "\u{600}".as_bytes(),
];

fn terminal(engine: Engine, seed: u64) -> ttyproof_vterm::Terminal {
    let profiles = [Profile::Default, Profile::Modern, Profile::Modern, Profile::Basic];
    profiled(profiles[seed as usize % profiles.len()], engine, "12x5", "")
}

fn output(rng: &mut Rng) -> Vec<u8> {
    let piece = |rng: &mut Rng| match rng.u8(..10) {
        0..7 => rng.choice(PIECES).unwrap().to_vec(),
        7 => format!(
            "\x1b[{}{}",
            rng.choice(["4", "?6", "?7", "?45", "?47"]).unwrap(),
            rng.choice(['h', 'l']).unwrap()
        )
        .into(),
        _ => format!(
            "\x1b[{};{}{}",
            rng.u8(..9),
            rng.u8(..9),
            rng.choice(b"ABCDHJKLMPSX@brs").map_or('H', |b| *b as char)
        )
        .into(),
    };
    (0..60).flat_map(|_| piece(rng)).collect()
}

#[test]
fn the_screen_does_not_depend_on_where_reads_are_cut() {
    for (seed, engine) in (0..400).flat_map(|seed| ENGINES.map(|engine| (seed, engine))) {
        let mut rng = Rng::with_seed(seed);
        let bytes = output(&mut rng);
        let (mut whole, mut cut) = (terminal(engine, seed), terminal(engine, seed));
        let whole_text = whole.feed(&bytes).to_owned();
        let (mut rest, mut cut_text) = (&bytes[..], String::new());
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rng.usize(1..=rest.len().min(6)));
            cut_text += cut.feed(piece);
            let _ = cut.screen();
            rest = later;
        }
        assert_eq!(whole.screen(), cut.screen(), "{engine}, seed {seed}");
        if whole.fault().is_none() {
            assert_eq!(
                (whole_text, whole.take_replies()),
                (cut_text, cut.take_replies()),
                "{engine}, seed {seed}"
            );
        }
    }
}

#[test]
fn any_screen_survives_resizes_and_the_screen_format() {
    for (seed, engine) in (0..300).flat_map(|seed| ENGINES.map(|engine| (seed, engine))) {
        let mut rng = Rng::with_seed(seed);
        let mut terminal = terminal(engine, seed);
        for _ in 0..4 {
            terminal.feed(&output(&mut rng));
            terminal.resize(Size::new(rng.u16(2..16), rng.u16(1..8)).unwrap());
        }
        match terminal.screen() {
            Ok(screen) => {
                let parsed: Golden = screen.styled().to_string().parse().unwrap();
                assert!(parsed.with_styles().matches(&screen), "{engine}, seed {seed}");
            }
            // The vt100 crate has panics of its own, which have to come out as errors.
            Err(error) => assert!(
                engine == Engine::Vt100 && error.to_string().contains("vt100"),
                "{seed}: {error}"
            ),
        }
    }
}
