//! What xterm 379 sends, from the tables that `tests/xterm-input/ask.py` writes.

use ttyproof_vterm::{
    Button, Engine, KeyPress, Modifiers, MouseAction, MouseEvent, Position, Terminal,
};

fn bytes(field: &str) -> Vec<u8> {
    let mut pieces = field.strip_prefix('-').unwrap_or(field).split('\\');
    let mut bytes = pieces.next().unwrap().as_bytes().to_vec();
    for piece in pieces {
        let (byte, rest) = match piece.strip_prefix('e') {
            Some(rest) => (0x1b, rest),
            None => (u8::from_str_radix(&piece[1..3], 16).unwrap(), &piece[3..]),
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    bytes
}

/// The number of answers in a table, and the setup, row and column of each that `ours` differs on.
fn compare(
    table: &str,
    ours: impl Fn(&mut Terminal, &str, usize) -> Vec<u8>,
) -> (usize, Vec<(&str, &str, usize)>) {
    let (mut count, mut differences, mut setup) = (0, Vec::new(), "");
    for line in table.lines() {
        let (name, answers) = line.split_once('\t').unwrap();
        if name == "after" {
            setup = answers;
            continue;
        }
        let mut terminal = crate::terminal(Engine::default(), "9x2", bytes(setup));
        for (column, answer) in answers.split('\t').enumerate() {
            count += 1;
            if ours(&mut terminal, name, column) != bytes(answer) {
                differences.push((setup, name, column));
            }
        }
    }
    (count, differences)
}

fn held(bits: usize) -> Modifiers {
    let all = [Modifiers::SHIFT, Modifiers::ALT, Modifiers::CTRL];
    (0..3).filter(|bit| bits >> bit & 1 == 1).fold(Modifiers::NONE, |held, bit| held | all[bit])
}

#[test]
fn keys_are_sent_as_xterm_sends_them() {
    let compared = compare(include_str!("../xterm-input/keys.txt"), |terminal, name, column| {
        let key = name.parse::<KeyPress>().unwrap().key();
        terminal.modes().encode_key(KeyPress::new(key, held(column)))
    });
    assert_eq!(compared, (4984, vec![]));
}

#[test]
fn the_mouse_is_reported_as_xterm_reports_it() {
    let table = include_str!("../xterm-input/mouse.txt");
    let (count, differences) = compare(table, |terminal, name, column| {
        let button: Button = name.parse().unwrap();
        let (from, to) = (Position { row: 1, col: 2 }, Position { row: 3, col: 99 });
        let mut actions = vec![(MouseAction::Press(button), from)];
        if !button.is_wheel() {
            actions.extend([
                (MouseAction::Move(Some(button)), to),
                (MouseAction::Release(button), to),
            ]);
        }
        let encode = |(action, position)| {
            let event = MouseEvent { action, position, modifiers: held(2 * column) };
            terminal.modes().encode_mouse(event).unwrap_or_default()
        };
        actions.into_iter().flat_map(encode).collect()
    });
    // With Ctrl, xterm sends arrows for half a screen.
    let is_known =
        |(setup, _, column): &(&str, &str, usize)| setup.contains("1007") && *column >= 2;
    assert!(differences.iter().all(is_known), "{differences:?}");
    assert_eq!((count, differences.len()), (624, 8));
}

#[test]
fn key_options_are_set_and_reset_as_in_xterm() {
    let table = include_str!("../xterm-input/replies.txt");
    let (count, differences) = compare(table, |terminal, query, _| {
        terminal.feed(&bytes(query));
        terminal.take_replies()
    });
    let last = differences.iter().map(|(setup, ..)| setup.rsplit(r"\e[").next().unwrap());
    // The parser reads an omitted number as 0. `CSI > m` resets all, as xterm's manual has it.
    assert_eq!((count, last.collect()), (22, vec![">m", ">n", ">1;m", ">;2m", ">0m"]));
}
