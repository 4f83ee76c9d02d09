//! Finds the fewest and plainest inputs that still lead to something.

use std::collections::HashSet;
use std::ops::Range;

use ttyproof_script::Input;
use ttyproof_vterm::{Key, Size};

use super::inputs::{self, press};
use super::parallel;

/// Up to this length, stretches are left out at every place, and two at a time.
const SHORT: usize = 12;

/// Stretches and what takes their places, the last one first.
type Edit = Vec<(Range<usize>, Vec<Input>)>;

pub(super) struct Shrinker<'a> {
    pub(super) best: Vec<Input>,
    /// How many of these inputs it takes to get there, if they do.
    leads_there: &'a (dyn Fn(&[Input]) -> Option<usize> + Sync),
    /// Told of the present length.
    may_go_on: &'a dyn Fn(usize) -> bool,
    jobs: usize,
    tried: HashSet<u64>,
}

impl<'a> Shrinker<'a> {
    pub(super) fn new(
        inputs: Vec<Input>,
        jobs: usize,
        leads_there: &'a (dyn Fn(&[Input]) -> Option<usize> + Sync),
        may_go_on: &'a dyn Fn(usize) -> bool,
    ) -> Self {
        Self { best: inputs, leads_there, may_go_on, jobs, tried: HashSet::new() }
    }

    /// Takes the shortest of these that leads there. False if none does.
    pub(super) fn try_each(&mut self, mut guesses: Vec<Vec<Input>>) -> bool {
        guesses.sort_by_key(Vec::len);
        let whole = 0..self.best.len();
        self.first_of(&mut guesses.into_iter().map(|it| vec![(whole.clone(), it)])).is_some()
    }

    /// Leaves inputs out, until none can be.
    pub(super) fn shorten(&mut self) {
        loop {
            let (before, mut length) =
                (self.best.len(), self.best.len().div_ceil(2).max(4).min(self.best.len()));
            while length > 0 {
                self.sweep(|best| removals(best.len(), length));
                length =
                    if length > 4 { (length / 2).max(4) } else { length - 1 }.min(self.best.len());
            }
            if self.best.len() == before {
                return;
            }
        }
    }

    /// The same, and makes them plain. The program has started at `size`.
    pub(super) fn minimise(&mut self, size: Size) {
        loop {
            self.shorten();
            let before = self.best.clone();
            self.sweep(|best| simplifications(best, size));
            if self.best == before && self.best.len() <= SHORT {
                self.sweep(|best| double_removals(best.len()));
            }
            if self.best == before && self.best.len() <= 3 * SHORT {
                self.sweep(shortcuts);
            }
            if self.best == before {
                return;
            }
        }
    }

    /// Goes through the edits once. After a success they are listed anew, and it goes on there.
    fn sweep(&mut self, edits: impl Fn(&[Input]) -> Vec<Edit>) {
        let mut passed = 0;
        while let Some(index) = self.first_of(&mut edits(&self.best).into_iter().skip(passed)) {
            passed += index;
        }
    }

    /// Makes the first edit that works, and gives its index. The number of cores plays no part.
    fn first_of(&mut self, edits: &mut dyn Iterator<Item = Edit>) -> Option<usize> {
        let mut edits = edits.enumerate();
        while (self.may_go_on)(self.best.len()) {
            let edited = edits.by_ref().map(|(index, edit)| (index, apply(&self.best, edit)));
            let untried = edited.filter(|(_, it)| !self.tried.contains(&inputs::identity(it)));
            let batch: Vec<_> = untried.take(self.jobs).collect();
            if batch.is_empty() {
                break;
            }
            let leads_there = self.leads_there;
            let lengths = parallel::map(&batch, self.jobs, |(_, inputs)| leads_there(inputs));
            for ((index, mut inputs), length) in batch.into_iter().zip(lengths) {
                self.tried.insert(inputs::identity(&inputs));
                if let Some(length) = length {
                    inputs.truncate(length);
                    self.best = inputs;
                    return Some(index);
                }
            }
        }
        None
    }
}

fn apply(inputs: &[Input], edit: Edit) -> Vec<Input> {
    let mut inputs = inputs.to_vec();
    edit.into_iter().for_each(|(range, new)| drop(inputs.splice(range, new)));
    inputs
}

fn removals(total: usize, length: usize) -> Vec<Edit> {
    let starts = (0..total).step_by(if total <= 2 * SHORT { 1 } else { length });
    starts.map(|start| vec![(start..total.min(start + length), Vec::new())]).collect()
}

/// For an input that only undoes another, as a deletion does an addition.
fn double_removals(total: usize) -> Vec<Edit> {
    let stretches = || (1..=3).flat_map(move |length| (0..total).map(move |at| at..at + length));
    let pairs =
        stretches().flat_map(|first| stretches().map(move |second| (first.clone(), second)));
    // The last input is the one that shows the fault.
    let fitting = pairs.filter(|(first, second)| {
        first.end < second.start && second.end < total && first.len().min(second.len()) == 1
    });
    fitting.map(|(first, second)| vec![(second, Vec::new()), (first, Vec::new())]).collect()
}

/// Edits that save inputs only by bringing in others.
fn shortcuts(inputs: &[Input]) -> Vec<Edit> {
    [leaps(inputs), renamings(inputs)].concat()
}

/// One key for a row of steps.
fn leaps(inputs: &[Input]) -> Vec<Edit> {
    const STEPS: [Key; 7] =
        [Key::Up, Key::Down, Key::Left, Key::Right, Key::Tab, Key::Char('j'), Key::Char('k')];
    const LEAPS: [Key; 9] = [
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
    let leap = |row: Range<usize>| LEAPS.map(|key| vec![(row.clone(), vec![press(key)])]);
    rows.into_iter().filter(|row| row.len() > 1).flat_map(leap).collect()
}

/// A shorter word in all the places of one.
fn renamings(inputs: &[Input]) -> Vec<Edit> {
    let text = |range: &Range<usize>| inputs::text(&inputs[range.clone()]);
    let words =
        stretches(inputs, |it| inputs::text(std::slice::from_ref(it)).contains(|c| c != ' '));
    let rename = |word: &Range<usize>, name: &str| {
        let places = words.iter().rev().filter(|it| text(it) == text(word));
        places.map(|it| (it.clone(), vec![Input::Type(name.into())])).collect()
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

fn simplifications(inputs: &[Input], size: Size) -> Vec<Edit> {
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
        _ => Vec::new(),
    }
}

#[test]
fn noise_goes_and_the_number_of_cores_plays_no_part() {
    // Three more deletions than additions, and then any character beyond ASCII.
    let leads_there = |inputs: &[Input]| {
        let mut items = 3;
        let at = inputs::text(inputs).chars().position(|c| {
            items += i32::from(c == '+') - i32::from(c == '-');
            items == 0 && !c.is_ascii()
        });
        at.map(|at| at + 1)
    };
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let noise = |_| rng.choice(["", "b", "+-", "+q-", "%"]).unwrap();
        let [a, b, c, d] = [(); 4].map(noise);
        let inputs: Vec<_> =
            format!("{a}-{b}-{c}-{d}世").chars().map(|c| Input::Type(c.into())).collect();
        for jobs in [1, 3] {
            let mut shrinker = Shrinker::new(inputs.clone(), jobs, &leads_there, &|_| true);
            shrinker.minimise(Size::default());
            assert_eq!(inputs::text(&shrinker.best), "---é");
        }
    }
}
