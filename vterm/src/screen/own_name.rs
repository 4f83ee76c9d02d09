//! Names that ttyproof makes up for a run, which goldens leave out with no mask from the user.

use std::ops::Range;

use super::cell::MASK;
use crate::wrapped::find_wrapped;

/// A wrapped part of this length, with what stands before the name, is no coincidence.
const TELLING_PART: usize = 8;
/// What programs put in place of the start of a text that is too long.
const ELLIPSES: [&str; 4] = ["…", "..", "<", "~"];

/// An ASCII name that differs in each run, such as the random part of a sandbox's path.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct OwnName {
    /// The fixed text before it.
    pub before: String,
    /// What is masked.
    pub name: String,
    /// The fixed texts that may follow it.
    pub after: &'static [&'static str],
}

impl OwnName {
    /// Replaces each character of the names with `▒`.
    pub fn mask_text(names: &[Self], text: &str) -> String {
        let mut is_hidden = vec![false; text.len()];
        Self::find_all(names, text).into_iter().for_each(|range| is_hidden[range].fill(true));
        text.char_indices().map(|(at, c)| if is_hidden[at] { MASK } else { c }).collect()
    }

    pub(crate) fn find_all(names: &[Self], text: &str) -> Vec<Range<usize>> {
        let names = names.iter().filter(|it| !it.name.is_empty() && it.name.is_ascii());
        let find = |it: &Self| [it.whole(text), it.starts(text), it.ends(text), it.wrapped(text)];
        names.flat_map(find).flatten().collect()
    }

    /// In any letter case, since titles change it.
    fn whole(&self, text: &str) -> Vec<Range<usize>> {
        let lower = text.to_ascii_lowercase();
        let name = self.name.to_ascii_lowercase();
        let found = lower.match_indices(&name).map(|(at, _)| at..at + name.len());
        found.filter(|it| starts_word(text, it.start) && ends_word(text, it.end)).collect()
    }

    /// Where the end is cut off, or a user's mask has covered some of it. A few characters are
    /// known only by what stands beside them: a match by chance would fail a run now and then.
    fn starts(&self, text: &str) -> Vec<Range<usize>> {
        let start = |(at, _)| {
            let start = at + self.before.len();
            let pairs = text[start..].chars().zip(self.name.chars());
            let same = pairs.take_while(|(c, own)| c == own || *c == MASK);
            let (count, end) =
                same.fold((0, start), |(count, end), (c, _)| (count + 1, end + c.len_utf8()));
            (count == self.name.len() || count > 0 && ends_word(text, end)).then_some(start..end)
        };
        text.match_indices(&self.before).filter_map(start).collect()
    }

    /// Where the start is cut off.
    fn ends(&self, text: &str) -> Vec<Range<usize>> {
        // A few digits, as in `1..20`, are too common to be told for the end of a port.
        if self.name.bytes().all(|it| it.is_ascii_digit()) && self.after.is_empty() {
            return Vec::new();
        }
        let is_end = |it: &Range<usize>| {
            let (before, after) = (&text[..it.start], &text[it.end..]);
            let is_followed = self.after.iter().any(|known| after.starts_with(known));
            let is_elided = ELLIPSES.iter().any(|mark| before.ends_with(mark));
            // A shell's prompt shortens other directories to one letter, as in `/t/t/work`.
            is_followed && starts_word(text, it.start) && !before.ends_with('/')
                || is_elided && it.len() > 1 && ends_word(text, it.end)
        };
        let ends = (1..self.name.len()).flat_map(|from| text.match_indices(&self.name[from..]));
        ends.map(|(at, end)| at..at + end.len()).filter(is_end).collect()
    }

    fn wrapped(&self, text: &str) -> Vec<Range<usize>> {
        let value: Vec<_> = self.before.chars().chain(self.name.chars()).collect();
        let start = value.len() - self.name.len();
        let counts = |part: Range<usize>| {
            part.len() >= TELLING_PART || part.start <= start && part.end == value.len()
        };
        let found = find_wrapped(&value, text, counts).into_iter();
        found.filter(|(place, _)| *place >= start).map(|(_, bytes)| bytes).collect()
    }
}

fn starts_word(text: &str, at: usize) -> bool {
    !text[..at].ends_with(|c: char| c.is_ascii_alphanumeric())
}

fn ends_word(text: &str, at: usize) -> bool {
    !text[at..].starts_with(|c: char| c.is_ascii_alphanumeric())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_masked_as_far_as_it_can_be_told() {
        let names =
            [OwnName { before: "ttyproof-".into(), name: "eb3dEt".into(), after: &["/work"] }];
        for (text, masked) in [
            ("/tmp/ttyproof-eb3dEt/work", "/tmp/ttyproof-▒▒▒▒▒▒/work"),
            ("[EB3DET]", "[▒▒▒▒▒▒]"),
            ("/tmp/ttyproof-e…", "/tmp/ttyproof-▒…"),
            ("ttyproof-eb▒dEt", "ttyproof-▒▒▒▒▒▒"),
            ("/tmp/tt…t/work <dEt", "/tmp/tt…▒/work <▒▒▒"),
            ("a │ttyproof-eb│ c\nb │3dEt/work  │ d", "a │ttyproof-▒▒│ c\nb │▒▒▒▒/work  │ d"),
            ("|ttypr|\n|oof-e|\n|b3dEt|", "|ttypr|\n|oof-▒|\n|▒▒▒▒▒|"),
            ("ttyproof-eb3dE\nt", "ttyproof-▒▒▒▒▒\n▒"),
            ("s |ttyproof-eb3dE| s\nt |t| t", "s |ttyproof-▒▒▒▒▒| s\nt |▒| t"),
            ("ttyproof-eb3dEt\nt", "ttyproof-▒▒▒▒▒▒\nt"),
        ] {
            assert_eq!(OwnName::mask_text(&names, text), masked);
        }
        let other = "ttyproof-expect /t/t/work net/work web3d …t";
        assert_eq!(OwnName::mask_text(&names, other), other);
    }

    #[test]
    fn a_wrapped_path_is_masked_alike_whatever_the_name() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for width in 2..26 {
            let framed = |name: &str| {
                let path: Vec<_> = format!("/tmp/ttyproof-{name}/work").chars().collect();
                let row = |it| format!("7 |{:width$}| a\n", String::from_iter(it));
                path.chunks(width).map(row).collect::<String>()
            };
            for _ in 0..200 {
                let name: String = (0..6).map(|_| rng.alphanumeric()).collect();
                let text = framed(&name);
                let names = [OwnName { before: "ttyproof-".into(), name, after: &["/work"] }];
                assert_eq!(OwnName::mask_text(&names, &text), framed("▒▒▒▒▒▒"), "{text}");
            }
        }
    }
}
