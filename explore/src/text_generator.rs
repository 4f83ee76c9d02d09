//! Generates and mutates text to type: the program's words, its examples, and edge cases.

use fastrand::Rng;

use crate::alphabet::{EDGE_CASES, MIXTURES, NUMBERS};
use crate::hints::{Hints, Vocabulary, is_placeholder, signed};

const OPERATORS: [char; 4] = ['+', '-', '*', '/'];

pub(crate) struct TextGenerator<'a> {
    pub(crate) hints: &'a Hints,
    /// From earlier screens.
    pub(crate) known: &'a Vocabulary,
    /// The lines of this run, whose names may stand for something now.
    pub(crate) earlier: &'a [String],
}

pub(crate) fn edge_case(rng: &mut Rng) -> String {
    match rng.u8(..40) {
        0 => "a".repeat(300),
        1 => "a".repeat(90),
        2 => "世".repeat(45),
        3..6 => " ".to_owned(),
        6..8 => "é".to_owned(),
        8..16 => MIXTURES[rng.usize(..MIXTURES.len())].to_owned(),
        16..18 => number(rng),
        _ => EDGE_CASES[rng.usize(..EDGE_CASES.len())].to_owned(),
    }
}

fn number(rng: &mut Rng) -> String {
    NUMBERS[rng.usize(..NUMBERS.len())].to_owned()
}

impl TextGenerator<'_> {
    /// An answer, or a command with its arguments.
    pub(crate) fn line(&self, rng: &mut Rng) -> Option<String> {
        Some(match rng.u8(..13) {
            0..2 => rng.choice(&self.hints.keys)?.text()?.into(),
            2..6 => self.word(rng)?,
            6..8 => self.value(rng)?,
            8..11 => edge_case(rng),
            _ => {
                let (command, count) = (self.word(rng)?, rng.choice([1, 1, 2, 3])?);
                (0..count).try_fold(command, |line, _| Some(line + " " + &self.value(rng)?))?
            }
        })
    }

    fn word(&self, rng: &mut Rng) -> Option<String> {
        let sources = [&self.hints.near, &self.hints.vocabulary.words, &self.known.words];
        let words = rng.choice(sources)?;
        rng.choice(words).cloned()
    }

    fn value(&self, rng: &mut Rng) -> Option<String> {
        Some(match rng.u8(..16) {
            0..2 => self.shown_number(rng).unwrap_or_else(|| number(rng)),
            2..7 => number(rng),
            7..9 => "a".to_owned(),
            9..12 => self.word(rng)?,
            12..14 => {
                let words: Vec<_> = rng.choice(self.earlier)?.split(' ').collect();
                rng.choice(words)?.into()
            }
            _ => edge_case(rng),
        })
    }

    /// A limit or an amount on the screen, or its neighbour.
    fn shown_number(&self, rng: &mut Rng) -> Option<String> {
        let texts = self
            .hints
            .vocabulary
            .words
            .iter()
            .flat_map(|it| it.split(|c: char| !c.is_ascii_digit()));
        let numbers: Vec<u32> = texts.filter_map(|it| it.parse().ok()).collect();
        Some((i64::from(rng.choice(numbers)?) + rng.choice([-1, 0, 0, 1])?).to_string())
    }

    /// A phrase of the program's, with values for its placeholders or else perhaps with a change.
    pub(crate) fn example(&self, rng: &mut Rng) -> Option<String> {
        let phrases = &rng.choice([&self.hints.vocabulary, self.known, self.known])?.phrases;
        // Later ones are more often figures, or made of what was typed.
        let phrase = phrases.get(rng.choice(0..phrases.len())?.min(rng.usize(..phrases.len())))?;
        if !phrase.split(' ').any(|word| is_placeholder(signed(word).1)) {
            return if rng.u8(..4) == 0 { Some(phrase.clone()) } else { self.mutated(phrase, rng) };
        }
        let fill = |word| match signed(word) {
            (sign, name) if is_placeholder(name) => Some(sign.to_owned() + &self.value(rng)?),
            _ => Some(word.to_owned()),
        };
        Some(phrase.split(' ').map(fill).collect::<Option<Vec<String>>>()?.join(" "))
    }

    /// The line with one or two changes.
    pub(crate) fn mutated(&self, line: &str, rng: &mut Rng) -> Option<String> {
        let changed = self.changed(line, rng)?;
        if rng.u8(..3) == 0 { self.changed(&changed, rng) } else { Some(changed) }
    }

    fn changed(&self, line: &str, rng: &mut Rng) -> Option<String> {
        let chars: Vec<_> = line.chars().collect();
        let runs = chars.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let mut pieces: Vec<String> = runs.map(|it| it.iter().collect()).collect();
        let is_variable =
            |piece: &str| piece.starts_with(|c: char| c.is_ascii_digit() || OPERATORS.contains(&c));
        let variable: Vec<_> = pieces.iter_mut().filter(|it| is_variable(it)).collect();
        if let Some(piece) = rng.choice(variable).filter(|_| rng.u8(..4) > 0) {
            *piece = match piece.starts_with(OPERATORS) {
                true => rng.choice(OPERATORS)?.into(),
                false => number(rng),
            };
            return Some(pieces.concat());
        }
        let mut words: Vec<_> = line.split(' ').map(str::to_owned).collect();
        let at = rng.usize(1..=words.len());
        match rng.u8(..6) {
            0 if at < words.len() => drop(words.remove(at)),
            1 => words.push(words.last()?.clone()),
            _ => drop(words.splice(at..words.len().min(at + 1), [self.value(rng)?])),
        }
        Some(words.join(" "))
    }
}

#[test]
fn examples_get_other_values() {
    let known = Vocabulary::of(&["give NAME <count>   :set ts=4   like 3/14   !N".to_owned()]);
    let text_generator =
        TextGenerator { hints: &Hints::default(), known: &known, earlier: &["new cat".into()] };
    let mut rng = Rng::with_seed(1);
    let lines: Vec<_> = (0..20_000).filter_map(|_| text_generator.example(&mut rng)).collect();
    for line in ["give a 0", "give cat -1", ":set ts=0", "3/0", "3*14", "!1"] {
        assert!(lines.contains(&line.to_owned()), "{line}");
    }
}
