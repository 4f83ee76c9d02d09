//! The widths of glibc's `wcwidth`, by which terminals move the cursor. The `unicode-width` crate
//! differs from it on spacing vowel signs and more. The table is a link to `ttyproof-vterm`'s.

mod table;

use unicode_width::UnicodeWidthChar;

use self::table::RUNS;

/// The width of controls, and of code points that are newer than the table.
const UNKNOWN: u8 = u8::MAX;

/// Columns, counted character by character as most terminals do.
pub(crate) fn width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

fn char_width(c: char) -> usize {
    if matches!(c, ' '..='~') {
        return 1;
    }
    match RUNS[RUNS.partition_point(|(start, _)| *start <= c.into()) - 1].1 {
        UNKNOWN => c.width().unwrap_or(0).min(2),
        width => width.into(),
    }
}

#[cfg(test)]
mod tests {
    use ttyproof::{Engine, Terminal};

    #[test]
    fn every_character_is_as_wide_as_the_terminal_draws_it() {
        let mut terminal = Terminal::new("4x1".parse().unwrap(), Engine::default());
        let mut differs = |c: &char| {
            let text = format!("a{c}");
            terminal.feed(format!("\r{text}").as_bytes());
            usize::from(terminal.screen().unwrap().cursor().position.col) != super::width(&text)
        };
        // The other planes are empty or private.
        let characters = (' '..='\u{3ffff}').chain('\u{e0000}'..='\u{e0fff}');
        let wrong: Vec<_> = characters.filter(|c| !c.is_control() && differs(c)).collect();
        assert!(wrong.is_empty(), "these differ: {wrong:?}");
    }
}
