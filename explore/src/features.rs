//! Coverage features: what a screen shows, less the echo of typed text.

use ttyproof_vterm::{Position, Screen, Size, Style};

use crate::echo_filter::EchoFilter;
use crate::inputs::hash;

/// Where such a key puts itself in the place of a status line, it counts as a word.
const PROMPTS: [&str; 5] = [":", "/", "?", ">", "$"];
/// Up to this, each number and each count of rows is another one.
const LARGEST_COUNT: usize = 32;

/// A screen, as hashes.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScreenFeatures {
    /// The program's own words.
    pub(crate) words: Vec<u64>,
    /// Each with the one before it. A word that has been typed is the program's only in such a place.
    pub(crate) pairs: Vec<u64>,
    /// What tells screens with the same words apart: marks, highlights, numbers, lengths.
    pub(crate) details: Vec<u64>,
    /// Of the words and the details.
    pub(crate) state: u64,
    /// Of all the text.
    pub(crate) text_hash: u64,
    /// The rows that have a word of its own that is not known.
    pub(crate) new_rows: Vec<String>,
}

/// Reads the screens of one run.
#[derive(Default)]
pub(crate) struct FeatureExtractor {
    first_size: Option<Size>,
    last_size: Option<Size>,
    echoes: EchoFilter,
    /// Those of the last screen that had a word of the program's.
    worded_rows: Vec<u16>,
}

#[derive(PartialEq)]
enum Token {
    Word,
    Number,
    Mark,
}

impl FeatureExtractor {
    /// Reads from `first_row` on. `text` was typed since the last screen.
    pub(crate) fn read(
        &mut self,
        (screen, first_row): (&Screen, u16),
        text: &str,
        is_known: impl Fn(u64) -> bool,
    ) -> ScreenFeatures {
        self.echoes.note_typing(text);
        // Another size cuts and moves everything, which is no news but for a message about it.
        let (modes, size) = (screen.modes(), screen.size());
        let is_resized = *self.first_size.get_or_insert(size) != size;
        let is_cut = self.last_size.replace(size) == Some(size) && is_resized;
        let (mut features, mut whole, mut worded_rows) =
            (ScreenFeatures::default(), String::new(), Vec::new());
        let (mut filled_rows, mut longest_echo, mut echoes) = (0, 0usize, Vec::new());
        for row in first_row..screen.size().rows() {
            // The marks before a row's first word say whether it is chosen or ticked.
            let (mut lead, mut last_word, tokens) = (0, None, tokens(screen, row));
            let has_cursor = screen.cursor().visible && screen.cursor().position.row == row;
            filled_rows += usize::from(!tokens.is_empty());
            let words_above = features.words.len();
            let is_full = screen.row(row).chars().count() + 2 >= usize::from(size.cols());
            let last_whole = tokens.len().saturating_sub(usize::from(is_resized && is_full) * 2);
            if let [(_, mark, _)] = &tokens[..]
                && PROMPTS.contains(&mark.as_str())
                && !is_resized
                && (is_known(hash(mark)) || mark == text && self.worded_rows.contains(&row))
            {
                features.words.push(hash(mark));
            }
            for (index, (kind, token, style)) in tokens.into_iter().enumerate() {
                let id = hash(&token);
                let pair = hash(("pair", last_word, id));
                let mut is_own = || match is_known(id) {
                    true => is_known(pair) || !self.echoes.was_typed(&token),
                    false => !is_cut && index < last_whole && !self.echoes.is_echo(id, &token),
                };
                match kind {
                    Token::Word if is_own() => {
                        features.words.push(id);
                        // A mode's name in a status line may be old news from the help line.
                        match last_word.is_none() && !is_resized {
                            true => features.words.push(pair),
                            false => features.pairs.push(pair),
                        }
                        features.details.extend((style != Style::PLAIN).then(|| hash((id, style))));
                        features
                            .details
                            .extend(last_word.is_none().then(|| hash((id, lead, has_cursor))));
                        last_word = Some(id);
                    }
                    Token::Word => {
                        longest_echo = longest_echo.max(token.len());
                        echoes.push(token.clone());
                    }
                    Token::Number => {
                        features.details.push(hash((last_word, self.magnitude(&token))))
                    }
                    Token::Mark if self.echoes.is_own_mark(&token) => {
                        lead = hash((lead, id));
                        features.details.push(id);
                    }
                    Token::Mark => longest_echo = longest_echo.max(1),
                }
                features.details.extend((!token.is_ascii()).then(|| hash("beyond ASCII")));
                whole.extend([&token, " "]);
            }
            worded_rows.extend(last_word.map(|_| row));
            let is_news = features.words[words_above..].iter().any(|word| !is_known(*word));
            features.new_rows.extend(is_news.then(|| screen.row(row)));
            features.text_hash = hash((features.text_hash, screen.row(row)));
        }
        features.details.extend([
            hash(("rows", filled_rows.min(LARGEST_COUNT))),
            hash(("echo", longest_echo.checked_ilog(4))),
            hash(("modes", modes.alternate_screen, screen.cursor().visible)),
        ]);
        features.words.sort_unstable();
        features.words.dedup();
        features.details.sort_unstable();
        features.details.dedup();
        features.state = hash((&features.words, &features.details, size));
        let Position { row, col } = screen.cursor().position;
        features.text_hash =
            hash((features.text_hash, features.state, row.saturating_sub(first_row), col));
        if is_resized {
            features.details = vec![hash(("size", size.cols() < 20, size.rows() < 5))];
        }
        self.echoes.note_screen(whole, echoes);
        self.worded_rows = worded_rows;
        features
    }

    /// Small numbers as they are, and others by their length.
    fn magnitude(&self, digits: &str) -> usize {
        match digits.parse() {
            Ok(number @ ..=LARGEST_COUNT) if number < 2 || !self.echoes.was_typed(digits) => number,
            _ => LARGEST_COUNT + digits.len().min(4),
        }
    }
}

/// The hashes of what may count as the screen's words, whoever has typed them.
pub(crate) fn all_words(screen: &Screen) -> impl Iterator<Item = u64> {
    (0..screen.size().rows()).flat_map(|row| {
        let words = tokens(screen, row).into_iter().filter(|it| it.0 == Token::Word);
        let mut ids: Vec<_> = words.map(|(_, word, _)| hash(&word)).collect();
        ids.extend(ids.first().map(|id| hash(("pair", None::<u64>, id))));
        ids
    })
}

/// In lower case. A lone letter is a mark only in brackets, as in `[x]`.
fn tokens(screen: &Screen, row: u16) -> Vec<(Token, String, Style)> {
    let (mut tokens, mut is_open) = (Vec::<(Token, String, Style)>::new(), false);
    for cell in (0..screen.size().cols()).filter_map(|col| screen.cell(Position { row, col })) {
        if cell.width() == 0 {
            continue;
        } else if cell.is_blank() {
            is_open = false;
            continue;
        }
        let text = cell.text().to_lowercase();
        let kind = match text.chars().next() {
            Some(c) if c.is_alphabetic() => Token::Word,
            Some('0'..='9') => Token::Number,
            _ => Token::Mark,
        };
        match tokens.last_mut().filter(|last| is_open && last.0 == kind) {
            Some((Token::Mark, last, _)) if *last == text => {}
            Some((Token::Word | Token::Number, last, _)) => *last += &text,
            _ => tokens.push((kind, text, cell.style())),
        }
        is_open = true;
    }
    for index in 0..tokens.len() {
        if tokens[index].0 == Token::Word && tokens[index].1.chars().count() == 1 {
            let is_boxed = index > 0 && matches!(&*tokens[index - 1].1, "[" | "(");
            if is_boxed {
                (tokens[index].0, tokens[index].1) = (Token::Mark, "☒".to_owned());
            } else {
                tokens[index].0 = Token::Mark;
            }
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use ttyproof_vterm::{Engine, Terminal};

    use super::*;

    /// For each step after the first: whether its screen has a word that is new.
    fn new_rows(steps: &[(&str, &str)]) -> Vec<bool> {
        let (mut extractor, mut known) = (FeatureExtractor::default(), BTreeSet::new());
        let read = |(typed, shown): &(&str, &str)| {
            let mut terminal = Terminal::new(Size::default(), Engine::default());
            terminal.feed(shown.as_bytes());
            let features =
                extractor.read((&terminal.screen().unwrap(), 0), typed, |id| known.contains(&id));
            let before = known.len();
            known.extend(features.words);
            known.len() > before
        };
        steps.iter().map(read).skip(1).collect()
    }

    #[test]
    fn what_is_typed_edited_or_cut_is_no_new_word() {
        let steps = [
            ("", "name: bread"),
            ("q", "name: breadq"),
            ("zu ko", "name: breadqzu ko"),
            ("", "name: bradqzu ko"),
            ("", "name: bra"),
            ("xéxé", "name: braxx"),
            ("t", "Tools: export"),
            ("", "name: zuxéxé"),
        ];
        assert_eq!(new_rows(&steps), [false, false, false, false, false, true, false]);
    }

    #[test]
    fn a_mode_is_new_though_the_help_has_named_it() {
        let steps = [
            ("", "normal\r\nkeys: insert"),
            ("i", "insert\r\nkeys: insert"),
            (":", ":"),
            ("?", ":\r\n\n?"),
        ];
        assert_eq!(new_rows(&steps), [true, true, false]);
    }
}
