//! The terminal's side of the question whether a program awaits a reply.

use std::time::Instant;

use ttyproof_vterm::{Position, Screen};

use crate::waiting::{TerminalClues, is_command};

/// No more of an input is kept. The echo of a longer one counts as an answer.
const MAX_TYPED: usize = 4096;

/// What has happened on the terminal since the last input.
#[derive(Default)]
pub(crate) struct Turn {
    input: Option<Instant>,
    is_command: bool,
    /// The end of the input, to know its echo by.
    typed: Vec<u8>,
    last_output: Option<Instant>,
    /// The position in the output stream at the input.
    pub(crate) stream_start: u64,
    /// An assertion has matched text that is new since the input.
    pub(crate) is_answer_asserted: bool,
}

impl Turn {
    pub(super) fn note_input(&mut self, bytes: &[u8], stream_start: u64) {
        (self.input, self.is_command) = (Some(Instant::now()), is_command(bytes));
        (self.stream_start, self.is_answer_asserted) = (stream_start, false);
        self.typed.clear();
        self.typed.extend(&bytes[bytes.len().saturating_sub(MAX_TYPED)..]);
    }

    pub(super) fn note_output(&mut self) {
        self.last_output = Some(Instant::now());
    }

    /// `before` is the screen at the input.
    pub(super) fn clues(
        &self,
        before: Option<&Screen>,
        now: &Screen,
        line_mode: bool,
    ) -> TerminalClues {
        let before = before.filter(|_| self.is_command);
        TerminalClues {
            last_input: self.input,
            last_output: self.last_output,
            line_mode,
            is_unanswered: before.is_some_and(|before| self.shows_only_echo(before, now)),
            stops_mid_line: before.is_some_and(|before| stops_mid_line(before, now)),
            is_answer_asserted: self.is_answer_asserted,
        }
    }

    fn shows_only_echo(&self, before: &Screen, now: &Screen) -> bool {
        let visible = |text: &str| text.replace(|c: char| c.is_whitespace() || c.is_control(), "");
        let (before, now) = (visible(&before.text()), visible(&now.text()));
        let echoed = before.clone() + &visible(&String::from_utf8_lossy(&self.typed));
        // Enter on the last row scrolls the screen.
        before == now || !now.is_empty() && (before.ends_with(&now) || echoed.ends_with(&now))
    }
}

fn stops_mid_line(before: &Screen, now: &Screen) -> bool {
    let left_of_cursor = |screen: &Screen| -> String {
        let Position { row, col } = screen.cursor().position;
        let cells = (0..col).filter_map(|col| screen.cell(Position { row, col }));
        cells.map(|cell| cell.text()).collect()
    };
    let line = left_of_cursor(now);
    let line = line.trim_end();
    // A prompt that ends in a word is known by its having been there before.
    !now.modes().alternate_screen
        && line.ends_with(|c: char| c.is_alphanumeric() || matches!(c, ',' | '.'))
        && !line.ends_with("...")
        && !left_of_cursor(before).starts_with(line)
}
