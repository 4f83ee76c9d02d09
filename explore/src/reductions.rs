//! The edits that the shrinker tries, to make a sequence of inputs shorter or simpler.

use std::ops::Range;

use ttyproof_script::Answer;
use ttyproof_vterm::{Key, Size};

use crate::input::Input;
use crate::inputs::{self, press};

/// Up to this length, stretches are omitted at every place, and two at a time.
pub(crate) const SHORT: usize = 12;

/// Stretches and what takes their places, the last one first.
pub(crate) type Edit = Vec<(Range<usize>, Vec<Input>)>;

pub(crate) fn apply(inputs: &[Input], edit: Edit) -> Vec<Input> {
    let mut inputs = inputs.to_vec();
    edit.into_iter().for_each(|(range, new)| drop(inputs.splice(range, new)));
    inputs
}

pub(crate) fn removals(total: usize, length: usize) -> Vec<Edit> {
    let starts = (0..total).step_by(if total <= 2 * SHORT { 1 } else { length });
    starts.map(|start| vec![(start..total.min(start + length), Vec::new())]).collect()
}

/// For an input that only undoes another, as a deletion does an addition.
pub(crate) fn double_removals(total: usize) -> Vec<Edit> {
    let stretches = || (1..=3).flat_map(move |length| (0..total).map(move |at| at..at + length));
    let pairs =
        stretches().flat_map(|first| stretches().map(move |second| (first.clone(), second)));
    // The last input is the one that shows the bug.
    let fitting = pairs.filter(|(first, second)| {
        first.end < second.start && second.end < total && first.len().min(second.len()) == 1
    });
    fitting.map(|(first, second)| vec![(second, Vec::new()), (first, Vec::new())]).collect()
}

/// Edits that save inputs only by bringing in others.
pub(crate) fn shortcuts(inputs: &[Input]) -> Vec<Edit> {
    [jumps(inputs), renamings(inputs)].concat()
}

/// One key for a row of steps.
fn jumps(inputs: &[Input]) -> Vec<Edit> {
    const STEPS: [Key; 7] =
        [Key::Up, Key::Down, Key::Left, Key::Right, Key::Tab, Key::Char('j'), Key::Char('k')];
    const JUMPS: [Key; 9] = [
        Key::End,
        Key::Home,
        Key::PageDown,
        Key::PageUp,
        Key::Up,
        Key::Down,
        Key::Left,
        Key::Right,
        Key::Char('G'),
    ];
    let rows = stretches(inputs, |it| STEPS.iter().any(|key| *it == press(*key)));
    let leap = |row: Range<usize>| JUMPS.map(|key| vec![(row.clone(), vec![press(key)])]);
    rows.into_iter().filter(|row| row.len() > 1).flat_map(leap).collect()
}

/// A shorter word in all the places of one.
fn renamings(inputs: &[Input]) -> Vec<Edit> {
    let text = |range: &Range<usize>| inputs::text(&inputs[range.clone()]);
    let words =
        stretches(inputs, |it| inputs::text(std::slice::from_ref(it)).contains(|c| c != ' '));
    let rename = |word: &Range<usize>, name: &str| {
        let locations = words.iter().rev().filter(|it| text(it) == text(word));
        locations.map(|it| (it.clone(), vec![Input::Type(name.into())])).collect()
    };
    let long = words.iter().filter(|it| it.len() > 1);
    long.flat_map(|word| ["a", "0", "1", "é"].map(|name| rename(word, name))).collect()
}

/// The longest ranges in which all inputs are of a sort.
fn stretches(inputs: &[Input], is_of_it: impl Fn(&Input) -> bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let range = |run: &[Input]| {
        end += run.len();
        is_of_it(&run[0]).then_some(end - run.len()..end)
    };
    inputs.chunk_by(|a, b| is_of_it(a) && is_of_it(b)).filter_map(range).collect()
}

pub(crate) fn simplifications(inputs: &[Input], size: Size) -> Vec<Edit> {
    let of = |(at, input)| plainer(input, size).into_iter().map(move |new| vec![(at..at + 1, new)]);
    inputs.iter().enumerate().flat_map(of).collect()
}

/// The plainest first. None leads back to the input.
fn plainer(input: &Input, size: Size) -> Vec<Vec<Input>> {
    let typed = |c: char| Input::Type(c.into());
    let characters = |own: char| match own {
        'a' => &[][..],
        _ if own.is_ascii_alphanumeric() => &['a'],
        _ if own.is_ascii() || own == 'é' => &['a', 'x'],
        _ => &['a', 'x', 'é'],
    };
    match input {
        Input::Type(text) => text.chars().flat_map(characters).map(|c| vec![typed(*c)]).collect(),
        Input::Press(keys) => {
            let own =
                keys.iter().filter_map(|key| key.text()).filter(|c| !c.is_ascii_alphanumeric());
            own.flat_map(characters).map(|c| vec![press(*c)]).collect()
        }
        Input::Paste(text) => {
            let chars: Vec<_> = text.chars().collect();
            let without = |cut: Range<usize>| {
                vec![Input::Paste(chars[..cut.start].iter().chain(&chars[cut.end..]).collect())]
            };
            let (total, half) = (chars.len(), chars.len() / 2);
            let cuts = [0..half, half..total].into_iter().chain((0..total).map(|at| at..at + 1));
            let shorter = cuts.filter(|_| total > 1).map(without);
            [chars.iter().copied().map(typed).collect()].into_iter().chain(shorter).collect()
        }
        Input::Resize(own) => {
            let half_way = [Size::new(own.cols(), size.rows()), Size::new(size.cols(), own.rows())];
            let others = half_way.into_iter().flatten().filter(|it| it != own && *it != size);
            others.map(|it| vec![Input::Resize(it)]).collect()
        }
        Input::Route(route) => {
            let (endpoint, own) = &**route;
            let answers = [
                Answer { is_once: true, ..own.clone() },
                Answer { text: None, ..own.clone() },
                Answer { headers: Vec::new(), ..own.clone() },
            ];
            let others = answers.into_iter().filter(|it| it != own);
            others.map(|it| vec![Input::Route((endpoint.clone(), it).into())]).collect()
        }
        _ => Vec::new(),
    }
}
