//! The keys and the words that a screen offers.

use ttyproof_vterm::{Key, KeyPress, Position, Screen};

const SEPARATORS: &str = ",/|()[]<>{}:;=\"'`·•│";
const LONGEST_WORD: usize = 30;
/// How a sandbox's name starts. The rest differs in each run.
pub(super) const SANDBOX_NAME: &str = "ttyproof-";

#[derive(Default)]
pub(super) struct Offers {
    pub(super) keys: Vec<KeyPress>,
    /// With a sign that may belong to them, as in `:help`.
    pub(super) words: Vec<String>,
    /// Those of the cursor's row and the one above, where a question is.
    pub(super) near: Vec<String>,
    /// Where words and marks start.
    pub(super) spots: Vec<Position>,
}

impl Offers {
    pub(super) fn of(screen: &Screen) -> Self {
        let mut offers = Self::default();
        for chunk in screen.text().split_whitespace() {
            let pieces = chunk.split(|c| SEPARATORS.contains(c));
            for key in pieces.clone().chain([chunk]).filter_map(key) {
                offers.keys.extend((!offers.keys.contains(&key)).then_some(key));
            }
        }
        let row = screen.cursor().position.row;
        offers.words = words(&screen.text());
        offers.near = words(&format!("{} {}", screen.row(row.saturating_sub(1)), screen.row(row)));
        let size = screen.size();
        for row in 0..size.rows() {
            let is_filled =
                |col| screen.cell(Position { row, col }).is_some_and(|it| !it.is_blank());
            let starts = (0..size.cols())
                .filter(|col| is_filled(*col) && (*col == 0 || !is_filled(col - 1)));
            offers.spots.extend(starts.map(|col| Position { row, col }));
        }
        offers
    }
}

fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for chunk in text.split_whitespace() {
        let command =
            chunk.trim_matches(|c| ",;()[]<>\"'`".contains(c)).trim_end_matches(['.', ':']);
        let pieces = chunk.split(|c| SEPARATORS.contains(c)).chain([command]);
        words.extend(pieces.filter(|it| is_word(it)).map(str::to_owned));
    }
    words.sort_unstable();
    words.dedup();
    words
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
    let is_name = ["enter", "return", "esc", "escape", "tab", "space", "del"].contains(&&*name);
    (name.contains('+') || is_function_key || is_name).then(|| name.parse().ok())?
}

#[test]
fn help_lines_name_keys_and_commands() {
    let mut terminal = ttyproof_vterm::Terminal::new(Default::default(), Default::default());
    terminal.feed("[q]uit / find ^X Exit (y/N) ctrl+r M-U <F5> ↑ esc, try :help.".as_bytes());
    let offers = Offers::of(&terminal.screen().unwrap());
    assert_eq!(
        offers.keys,
        KeyPress::parse_list("q / Ctrl+x y N Ctrl+r Alt+u F5 Up Esc", "").unwrap()
    );
    assert!(
        offers.words.contains(&":help".to_owned()) && offers.words.contains(&"find".to_owned())
    );
}
