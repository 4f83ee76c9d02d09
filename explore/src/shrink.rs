//! Shrinking, or test-case minimization: the fewest and simplest inputs that give the same result.

use std::collections::HashSet;

use ttyproof_vterm::Size;

use crate::input::Input;
use crate::inputs;
use crate::parallel;
use crate::reductions::{
    Edit, SHORT, apply, double_removals, removals, shortcuts, simplifications,
};

pub(crate) struct Shrinker<'a> {
    pub(crate) best: Vec<Input>,
    /// How many of these inputs it takes to get there, if they do.
    reproduces: &'a (dyn Fn(&[Input]) -> Option<usize> + Sync),
    /// Told of the present length.
    may_go_on: &'a dyn Fn(usize) -> bool,
    jobs: usize,
    tried: HashSet<u64>,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(
        inputs: Vec<Input>,
        jobs: usize,
        reproduces: &'a (dyn Fn(&[Input]) -> Option<usize> + Sync),
        may_go_on: &'a dyn Fn(usize) -> bool,
    ) -> Self {
        Self { best: inputs, reproduces, may_go_on, jobs, tried: HashSet::new() }
    }

    /// Takes the shortest of these that leads there. False if none does.
    pub(crate) fn try_each(&mut self, mut guesses: Vec<Vec<Input>>) -> bool {
        guesses.sort_by_key(Vec::len);
        let whole = 0..self.best.len();
        self.first_of(&mut guesses.into_iter().map(|it| vec![(whole.clone(), it)])).is_some()
    }

    /// Leaves inputs out, until none can be.
    pub(crate) fn shorten(&mut self) {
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
    pub(crate) fn minimize(&mut self, size: Size) {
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
            let reproduces = self.reproduces;
            let lengths = parallel::map(&batch, self.jobs, |(_, inputs)| reproduces(inputs));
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

#[test]
fn noise_goes_and_the_number_of_cores_plays_no_part() {
    // Three more deletions than additions, and then any character beyond ASCII.
    let reproduces = |inputs: &[Input]| {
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
            let mut shrinker = Shrinker::new(inputs.clone(), jobs, &reproduces, &|_| true);
            shrinker.minimize(Size::default());
            assert_eq!(inputs::text(&shrinker.best), "---é");
        }
    }
}

#[test]
fn a_name_gets_shorter_in_all_its_places_and_steps_become_a_leap() {
    use ttyproof_vterm::Key::{Down, End};
    // A word twice, and the end of a list of five.
    let reproduces = |inputs: &[Input]| {
        let downs = inputs.iter().filter(|it| **it == inputs::press(Down)).count();
        let is_twice =
            inputs::text(inputs).split_once(' ').is_some_and(|(a, b)| a == b && !a.is_empty());
        (is_twice && (downs >= 4 || inputs.contains(&inputs::press(End)))).then_some(inputs.len())
    };
    let typed = "something something".chars().map(|c| Input::Type(c.into()));
    let inputs = typed.chain(vec![inputs::press(Down); 6]).collect();
    let mut shrinker = Shrinker::new(inputs, 2, &reproduces, &|_| true);
    shrinker.minimize(Size::default());
    assert_eq!(inputs::lines(&shrinker.best), "type \"a a\"\npress End\n");
}
