//! The input alphabet: the keys and edge-case values that may be tried, less those that are banned.

use ttyproof_script::{Assertion, Statement};
use ttyproof_vterm::syntax::visible;
use ttyproof_vterm::{Key, KeyPress, Modes, Pattern};

use crate::input::Input;
use crate::inputs;
use ttyproof_script::output::Problem;

const COMMON: &str = "Enter Enter Enter Down Down Up Up Left Right Tab Space Backspace Backspace Esc \
    Delete Home End PageDown PageUp Shift+Tab";
const RARE: &str = "Insert F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12 Ctrl+Left Ctrl+Right Shift+Left \
    Shift+Right Shift+Up Shift+Down Alt+b Alt+f Alt+d Alt+Enter Alt+Backspace Ctrl+Space Ctrl+c Ctrl+d";
/// With these the kernel quits, stops or blocks a program. On macOS and the BSDs, Ctrl+Y stops it too.
const SIGNAL_KEYS: &str = if cfg!(target_os = "linux") {
    "Ctrl+\\ Ctrl+z Ctrl+s"
} else {
    "Ctrl+\\ Ctrl+z Ctrl+s Ctrl+y"
};
const KINDS: [&str; 6] = ["text", "paste", "resize", "mouse", "focus", "replies"];

pub(crate) const EDGE_CASES: &[&str] = &[
    "é",
    "世界",
    "😀",
    "e\u{301}",
    "👩‍💻",
    "ß",
    "İ",
    "שלום",
    "\u{200b}",
    " ",
    "  a ",
    "a b",
    "1.5",
    "1e999",
    "99999999999999999999",
    "²",
    "0x",
    "-",
    ".",
    "..",
    "/",
    "a/b",
    "~",
    "*",
    "?",
    "(",
    "[",
    "]",
    "{}",
    "{0",
    "%s",
    "%",
    "'",
    "\"",
    "\\",
    "<a>",
    "[/]",
    "a=b",
    "=",
    ",",
    "a,b",
    ":",
    ";",
    "$x",
    "#",
    "1/0",
    "2030-02-30",
    "a@b.c",
    "null",
];
/// Each upsets several kinds of parser at once. Shrinking finds the character that did it.
pub(crate) const MIXTURES: [&str; 4] =
    ["a@@b..c::1//2,,==--", "(['\"{%\\", "*)]}%s$[/]", "é世😀e\u{301}ß"];
/// The likelier ones are there several times.
pub(crate) const NUMBERS: [&str; 22] = [
    "0", "0", "0", "0", "1", "1", "1", "1", "2", "2", "3", "4", "-1", "-1", "7", "10", "31", "100",
    "256", "65536", "99999", "1000",
];
pub(crate) const PASTES: &[&str] = &["a\nb\n", "\n", "a\tb", "one two", "é世😀", "1\n2\n3\n4\n5"];

pub(crate) struct Alphabet {
    pub(crate) common: Vec<KeyPress>,
    pub(crate) others: Vec<KeyPress>,
    /// The user's.
    pub(crate) wanted: Vec<KeyPress>,
    /// As bytes, since Ctrl+M is Enter too.
    banned_keys: Vec<Vec<u8>>,
    banned_kinds: Vec<&'static str>,
    /// Text that a rule forbids on the screen is no finding when it is only an echo.
    banned_text: Vec<Pattern>,
}

fn bytes(key: KeyPress) -> Vec<u8> {
    let bytes = Modes::default().encode_key(key);
    if bytes == b"\n" { b"\r".to_vec() } else { bytes }
}

fn keys(option: &str, list: &str) -> Result<Vec<KeyPress>, Problem> {
    let keys = KeyPress::parse_list(list, "--keys 'a b c'");
    keys.map_err(|error| format!("{option} '{}': {error}", visible(list)).into())
}

/// Commas separate keys too, unless one is the key.
fn names(lists: &[String]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|it| it.split_whitespace()).flat_map(|word| match word {
        _ if word == "," || word.ends_with("+,") => vec![word],
        _ => word.split(',').filter(|it| !it.is_empty()).collect(),
    })
}

impl Alphabet {
    pub(crate) fn new(wanted: &[String], never: &[String]) -> Result<Self, Problem> {
        let wanted =
            names(wanted).map(|it| keys("--keys", it)).collect::<Result<Vec<_>, _>>()?.concat();
        let (mut banned, mut banned_kinds) = (keys("", SIGNAL_KEYS)?, Vec::new());
        banned.retain(|key| !wanted.iter().any(|it| bytes(*it) == bytes(*key)));
        for name in names(never) {
            match KINDS.iter().find(|kind| kind.eq_ignore_ascii_case(name)) {
                Some(kind) => banned_kinds.push(*kind),
                None => banned.extend(keys("--never", name)?),
            }
        }
        // Lower-case letters are the likeliest commands.
        let characters =
            ('a'..='z').chain('a'..='z').chain('0'..='9').chain('!'..='~').map(KeyPress::from);
        let controls = ('a'..='z').chain(['\\']).map(|c| Key::Char(c).ctrl());
        Ok(Self {
            common: keys("", COMMON)?,
            others: characters.chain(controls).chain(keys("", RARE)?).collect(),
            wanted,
            banned_keys: banned.into_iter().map(bytes).collect(),
            banned_kinds,
            banned_text: Vec::new(),
        })
    }

    pub(crate) fn avoid(&mut self, rules: &[Statement]) {
        for rule in rules {
            if let Statement::Assertion(Assertion::SeeNo(pattern, _)) = rule.innermost() {
                self.banned_text.push(pattern.clone());
            }
        }
    }

    /// `typed` is the end of what has been typed in this run.
    pub(crate) fn allows(&self, action: &[Input], typed: &str) -> bool {
        let is_free = |key: KeyPress| !self.banned_keys.contains(&bytes(key));
        let may = |kind| !self.banned_kinds.contains(&kind);
        let is_allowed = |input: &Input| match input {
            Input::Press(keys) => keys.iter().copied().all(is_free),
            Input::Type(text) => may("text") && text.chars().map(KeyPress::from).all(is_free),
            Input::Paste(text) => may("paste") && text.chars().map(KeyPress::from).all(is_free),
            Input::Resize(_) => may("resize"),
            Input::Mouse(_) => may("mouse"),
            Input::Focus(_) => may("focus"),
            Input::Route(_) => may("replies"),
            _ => true,
        };
        let spells = |pattern: &Pattern| {
            let text = inputs::text(action);
            !text.is_empty() && (pattern.is_in(&text) || pattern.is_in(&[typed, &text].concat()))
        };
        action.iter().all(is_allowed) && !self.banned_text.iter().any(spells)
    }
}

#[test]
fn a_key_that_is_left_out_comes_in_no_other_form() {
    let [wanted, never] = ["Ctrl+Z", "q,Enter resize"].map(|it| [it.to_owned()]);
    let alphabet = Alphabet::new(&wanted, &never).unwrap();
    let allows = |input: Input| alphabet.allows(&[input], "");
    let key = |name: &str| inputs::press(name.parse::<KeyPress>().unwrap());
    for input in [key("q"), key("Ctrl+m"), key("Ctrl+j"), key("Ctrl+s"), Input::Type("quit".into())]
    {
        assert!(!allows(input.clone()), "{input}");
    }
    assert!(!allows(Input::Paste("a\nb".into())) && !allows(Input::Resize(Default::default())));
    assert!(allows(key("Ctrl+z")) && allows(key("Q")));
}
