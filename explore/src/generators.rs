//! The input generators, and their weights.

use std::time::Duration;

use fastrand::Rng;
use ttyproof_expect::{Mouse, Scroll};
use ttyproof_vterm::{Button, Key, KeyPress, MouseTracking, Position, Size};

use crate::alphabet::PASTES;
use crate::context::{Context, LONGEST_BURST};
use crate::input::Input;
use crate::inputs::{self, Action, press};
use crate::stats::weighted_index;
use crate::text_generator::{TextGenerator, edge_case};

type Generator = fn(&Context<'_>, &mut Rng) -> Option<Vec<Input>>;

/// Each with its weight where the program reads keys, and where it waits for a line.
const GENERATORS: [(f32, f32, Generator); 20] = [
    (30.0, 10.0, |it, rng| one_of(&it.dictionary().keys(it.location.scene)?.effective, rng)),
    (15.0, 5.0, |it, rng| one_of(&it.dictionary().keys(it.location.scene)?.offered, rng)),
    (20.0, 3.0, |it, rng| one_of(&it.hints.keys, rng)),
    (26.0, 5.0, |it, rng| one_of(&it.alphabet.common, rng)),
    (18.0, 3.0, |it, rng| one_of(&it.alphabet.others, rng)),
    (15.0, 15.0, |it, rng| one_of(&it.alphabet.wanted, rng)),
    (3.0, 3.0, |it, rng| Some(vec![Input::Type(it.text_generator().line(rng)?)])),
    (6.0, 50.0, |it, rng| {
        Some(vec![Input::Type(it.text_generator().line(rng)?), press(Key::Enter)])
    }),
    (12.0, 20.0, |it, rng| Some(it.transition(true, rng)?.to_vec())),
    (2.0, 10.0, |it, rng| Some(it.transition(false, rng)?.to_vec())),
    (2.0, 20.0, |it, rng| it.mutated_transition(rng)),
    (10.0, 5.0, |it, rng| it.second_answer(rng)),
    (10.0, 15.0, |it, rng| {
        Some(vec![Input::Type(it.text_generator().example(rng)?), press(Key::Enter)])
    }),
    (4.0, 6.0, |_, rng| Some(vec![Input::Type(edge_case(rng)), press(Key::Backspace)])),
    (1.5, 1.0, |it, rng| Some(vec![Input::Paste(it.pasted(rng)?)])),
    (3.5, 2.0, |it, rng| Some(vec![Input::Resize(it.size(rng)?)])),
    (5.0, 4.0, |it, rng| it.burst(rng)),
    (25.0, 0.0, |it, rng| Some(vec![Input::Mouse(it.mouse(rng)?)])),
    (1.0, 0.5, |it, rng| it.screen.modes().focus_reports.then(|| vec![Input::Focus(rng.bool())])),
    (1.5, 1.5, |it, rng| {
        let time = Duration::from_secs(if rng.u8(..12) == 0 { 30 } else { 2 });
        it.has_timers.then(|| vec![Input::Advance(time)])
    }),
];

/// A random factor for each generator, as in swarm testing. With even weights, one generator keeps
/// undoing what another builds up.
#[derive(Clone, Copy)]
pub(crate) struct GeneratorWeights([f32; GENERATORS.len()]);

impl GeneratorWeights {
    pub(crate) const EVEN: Self = Self([1.0; GENERATORS.len()]);

    pub(crate) fn draw(rng: &mut Rng) -> Self {
        Self(GENERATORS.map(|_| [0.1, 1.0, 1.0, 3.0][rng.usize(..4)]))
    }

    /// Draws a generator by its weight, and runs it. `None` if it has nothing for this context.
    pub(crate) fn generate(
        self,
        context: &Context<'_>,
        wants_a_line: bool,
        rng: &mut Rng,
    ) -> Option<Vec<Input>> {
        let weights: [f32; GENERATORS.len()] = std::array::from_fn(|at| {
            let (for_keys, for_lines, _) = GENERATORS[at];
            self.0[at] * if wants_a_line { for_lines } else { for_keys }
        });
        GENERATORS[weighted_index(&weights, rng)?].2(context, rng)
    }
}

fn one_of(keys: &[KeyPress], rng: &mut Rng) -> Option<Vec<Input>> {
    rng.choice(keys).map(|key| vec![press(*key)])
}

impl Context<'_> {
    fn text_generator(&self) -> TextGenerator<'_> {
        TextGenerator {
            hints: self.hints,
            known: &self.dictionary().vocabulary,
            earlier: self.lines,
        }
    }

    fn transition(&self, is_from_here: bool, rng: &mut Rng) -> Option<&Action> {
        self.dictionary().transition(
            is_from_here.then_some(self.location.scene),
            |it| self.corpus.rarity(it),
            rng,
        )
    }

    /// The action that has led to a question, and another answer than the last.
    fn second_answer(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let [.., question, answer] = self.actions else { return None };
        let [Input::Type(_), enter] = &**answer else { return None };
        let answer = [Input::Type(self.text_generator().line(rng)?), enter.clone()];
        (question.len() <= 2).then(|| [question, &answer[..]].concat())
    }

    fn mutated_transition(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let [Input::Type(line), rest @ ..] = &**self.transition(rng.bool(), rng)? else {
            return None;
        };
        Some([&[Input::Type(self.text_generator().mutated(line, rng)?)], rest].concat())
    }

    fn pasted(&self, rng: &mut Rng) -> Option<String> {
        if rng.bool() {
            rng.choice(PASTES).map(|it| (*it).to_owned())
        } else {
            self.text_generator().line(rng)
        }
    }

    fn size(&self, rng: &mut Rng) -> Option<Size> {
        let (cols, rows) = (self.first_size.cols(), self.first_size.rows());
        let cols = rng.choice([Size::MIN.cols(), 5, 9, 20, 41, cols, cols, cols, 200])?;
        let rows = rng.choice([Size::MIN.rows(), 2, 3, 6, rows, rows, rows, 60])?;
        Size::new(cols, rows).ok().filter(|it| *it != self.screen.size())
    }

    /// The last few actions, several times more: to the end of a list, or to a full one.
    fn burst(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let last =
            &self.actions[self.actions.len().checked_sub(rng.choice([1, 1, 1, 2, 2, 3, 4])?)?..];
        let (once, times) = (last.concat(), rng.choice([1, 1, 2, 3, 5, 12, 30])?);
        let is_plain =
            once.iter().all(|it| matches!(it, Input::Press(_) | Input::Type(_) | Input::Mouse(_)));
        (is_plain && inputs::count(&once) * times <= LONGEST_BURST)
            .then(|| vec![once; times].concat())
    }

    fn mouse(&self, rng: &mut Rng) -> Option<Mouse> {
        let (tracking, size) = (self.screen.modes().mouse_tracking, self.screen.size());
        let spot = |rng: &mut Rng| match rng.u8(..6) {
            0 => Some(Position { row: rng.u16(..size.rows()), col: rng.u16(..size.cols()) }),
            1 => Some(Position {
                row: rng.choice([0, size.rows() - 1])?,
                col: rng.choice([0, size.cols() - 1])?,
            }),
            _ => rng.choice(&self.hints.spots).copied(),
        };
        let at = Some(tracking).filter(|it| *it != MouseTracking::Off).and_then(|_| spot(rng))?;
        Some(match rng.u8(..10) {
            0 => Mouse::click(at).button(rng.choice([Button::Right, Button::Middle])?),
            1 | 2 => {
                Mouse::scroll_at(rng.choice([Scroll::Up, Scroll::Down])?, rng.choice([1, 5])?, at)
            }
            3 | 5 => Mouse::drag(at, spot(rng)?),
            4 if tracking == MouseTracking::Motion => Mouse::move_to(at),
            _ => Mouse::click(at),
        })
    }
}
