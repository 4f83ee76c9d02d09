//! Extracts hints from a screen: the keys, words and example commands that it names.

use ttyproof_vterm::{Key, KeyPress, Position, Screen};

const SEPARATORS: &str = ",/|()[]<>{}:;=\"'`·•│";
const LONGEST_WORD: usize = 30;
/// In words.
const LONGEST_EXAMPLE: usize = 4;
/// How a sandbox's name starts. The rest differs in each run.
pub(crate) const SANDBOX_NAME: &str = "ttyproof-";

#[derive(Default)]
pub(crate) struct Hints {
    pub(crate) keys: Vec<KeyPress>,
    pub(crate) vocabulary: Vocabulary,
    /// The words of the cursor's row and the one above, where a question is.
    pub(crate) near: Vec<String>,
    /// Where words and marks start.
    pub(crate) spots: Vec<Position>,
}

#[derive(Clone, Default)]
pub(crate) struct Vocabulary {
    /// With a sign that may belong to them, as in `:help`.
    pub(crate) words: Vec<String>,
    /// What looks like a command's usage, or like an example of a value.
    pub(crate) phrases: Vec<String>,
}

impl Vocabulary {
    pub(crate) fn of(rows: &[String]) -> Self {
        let mut phrases: Vec<_> = rows.iter().flat_map(|row| phrases(row)).collect();
        phrases.sort_unstable();
        phrases.dedup();
        Self { words: words(&rows.join(" ")), phrases }
    }
}

impl Hints {
    /// Of the rows from `first_row` on.
    pub(crate) fn of(screen: &Screen, first_row: u16) -> Self {
        let rows: Vec<_> = screen.rows().skip(first_row.into()).collect();
        let mut hints =
            Self { keys: keys(&rows), vocabulary: Vocabulary::of(&rows), ..Self::default() };
        let row = screen.cursor().position.row;
        hints.near = words(&format!("{} {}", screen.row(row.saturating_sub(1)), screen.row(row)));
        let size = screen.size();
        for row in 0..size.rows() {
            let is_filled =
                |col| screen.cell(Position { row, col }).is_some_and(|it| !it.is_blank());
            let starts = (0..size.cols())
                .filter(|col| is_filled(*col) && (*col == 0 || !is_filled(col - 1)));
            hints.spots.extend(starts.map(|col| Position { row, col }));
        }
        hints
    }
}

pub(crate) fn keys(rows: &[String]) -> Vec<KeyPress> {
    let mut keys = Vec::new();
    for chunk in rows.iter().flat_map(|row| row.split_whitespace()) {
        let pieces = chunk.split(|c| SEPARATORS.contains(c));
        let numbered = chunk.strip_suffix('.');
        for key in pieces.chain([chunk]).chain(numbered).filter_map(key) {
            keys.extend((!keys.contains(&key)).then_some(key));
        }
    }
    keys
}

fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for chunk in text.split_whitespace() {
        let pieces = chunk.split(|c| SEPARATORS.contains(c)).chain([bare(chunk)]);
        words.extend(pieces.filter(|it| is_word(it)).map(str::to_owned));
    }
    words.sort_unstable();
    words.dedup();
    words
}

/// Without the punctuation of the sentence around it.
fn bare(chunk: &str) -> &str {
    chunk.trim_end_matches(['.', ':']).trim_matches(|c| ",;()[]<>\"'`".contains(c))
}

/// As usages write them: `NAME`, `<name>`, `[name]`.
pub(crate) fn is_placeholder(word: &str) -> bool {
    let name = word.trim_matches(|c| "<>[].,".contains(c));
    let is_bracketed = word.starts_with(['<', '[']) && name.len() > 1;
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphabetic() || "_-|".contains(c))
        && (is_bracketed || name == name.to_ascii_uppercase())
}

/// A word's leading sign, if it has one before a placeholder, as `!N` does; and the rest.
pub(crate) fn signed(word: &str) -> (&str, &str) {
    let parts = word.split_at_checked(1).filter(|(sign, _)| ":!/#@".contains(sign));
    parts.filter(|(_, name)| is_placeholder(name)).unwrap_or(("", word))
}

fn phrases(row: &str) -> Vec<String> {
    let is_example = |text: &str| {
        let is_sign = |c: char| c.is_ascii_punctuation() || c == ' ';
        let has_value = text.contains(|c: char| c.is_ascii_digit() || "@=".contains(c));
        (has_value && text.contains(is_sign) || !signed(text).0.is_empty()) && is_word(text)
    };
    let mut phrases = Vec::new();
    // Wide gaps and quotes set the parts of a row apart.
    for part in row.split("  ").flat_map(|it| it.split(['`', '"', '\'', '│', ';'])) {
        let words: Vec<_> = part.split_whitespace().collect();
        for (at, word) in words.iter().enumerate() {
            let values = words[at + 1..].iter().take_while(|it| is_placeholder(it)).count();
            if values > 0 && !is_placeholder(word) && bare(word).contains(char::is_alphabetic) {
                phrases.push([&[bare(word)], &words[at + 1..=at + values]].concat().join(" "));
            }
            phrases.extend(is_example(bare(word)).then(|| bare(word).to_owned()));
        }
        let whole = words.join(" ");
        phrases.extend((words.len() <= LONGEST_EXAMPLE && is_example(&whole)).then_some(whole));
    }
    phrases
}

fn is_word(text: &str) -> bool {
    (2..=LONGEST_WORD).contains(&text.chars().count())
        && text.contains(char::is_alphanumeric)
        && !text.contains('▒')
}

/// As help lines write them: `q`, `^X`, `C-x`, `M-U`, `Ctrl-D`, `F1`, `↑`.
fn key(text: &str) -> Option<KeyPress> {
    const PICTURES: [(char, Key); 7] = [
        ('↑', Key::Up),
        ('↓', Key::Down),
        ('←', Key::Left),
        ('→', Key::Right),
        ('⏎', Key::Enter),
        ('↵', Key::Enter),
        ('⇥', Key::Tab),
    ];
    const MODIFIERS: [(&str, &str); 7] = [
        ("^", "ctrl+"),
        ("⌃", "ctrl+"),
        ("c-", "ctrl+"),
        ("ctrl-", "ctrl+"),
        ("m-", "alt+"),
        ("alt-", "alt+"),
        ("shift-", "shift+"),
    ];
    const NAMES: &str =
        "enter return esc escape tab space del delete backspace up down left right home end";
    const LONGEST_NAME: usize = "ctrl+shift+pagedown".len();
    let mut chars = text.chars();
    if let (Some(c), None) = (chars.next(), chars.next()) {
        let pictured =
            PICTURES.iter().find(|(picture, _)| *picture == c).map(|(_, key)| (*key).into());
        return pictured.or(c.is_ascii_graphic().then(|| c.into()));
    }
    let text = Some(text).filter(|it| it.len() <= LONGEST_NAME)?.to_ascii_lowercase();
    let respelled =
        MODIFIERS.iter().find_map(|(short, long)| Some([long, text.strip_prefix(short)?].concat()));
    let name = respelled.unwrap_or(text);
    // Any other name is among the keys that are pressed anyway, and refusing a word is slow.
    let is_function_key = name.strip_prefix('f').is_some_and(|it| it.parse::<u8>().is_ok());
    let is_name = NAMES.split(' ').any(|it| it == name);
    (name.contains('+') || is_function_key || is_name).then(|| name.parse().ok())?
}

#[test]
fn help_lines_name_keys_and_commands() {
    let mut terminal = ttyproof_vterm::Terminal::new(Default::default(), Default::default());
    terminal.feed("[q]uit / find ^X Exit (y/N) ctrl+r M-U <F5> ↑ esc, try :help.".as_bytes());
    let hints = Hints::of(&terminal.screen().unwrap(), 0);
    assert_eq!(
        hints.keys,
        KeyPress::parse_list("q / Ctrl+x y N Ctrl+r Alt+u F5 Up Esc", "").unwrap()
    );
    let words = hints.vocabulary.words;
    assert!(words.contains(&":help".to_owned()) && words.contains(&"find".to_owned()));
}

#[test]
fn usages_and_examples_are_phrases() {
    let rows = ["usage: move FROM <to> [count]", "a date (as 3/14), or 'add 2 eggs'  q quit"];
    let phrases = Vocabulary::of(&rows.map(String::from)).phrases;
    assert_eq!(phrases, ["3/14", "add 2 eggs", "move FROM <to> [count]"]);
}
