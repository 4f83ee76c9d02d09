//! The sorts of move that are drawn.

use std::time::Duration;

use fastrand::Rng;
use ttyproof_expect::{Mouse, Scroll};
use ttyproof_script::Input;
use ttyproof_vterm::{Button, Key, KeyPress, MouseTracking, Position, Size};

use super::choice::{LONGEST_BURST, Situation, roulette};
use super::inputs::{self, Move, press};
use super::repertoire::PASTES;
use super::writer::{Writer, awkward};

type Habit = fn(&Situation<'_>, &mut Rng) -> Option<Vec<Input>>;

/// Each with its weight where the program reads keys, and where it waits for a line.
const HABITS: [(f32, f32, Habit); 20] = [
    (30.0, 10.0, |it, rng| one_of(&it.lore().keys(it.place.scene)?.live, rng)),
    (15.0, 5.0, |it, rng| one_of(&it.lore().keys(it.place.scene)?.offered, rng)),
    (20.0, 3.0, |it, rng| one_of(&it.offers.keys, rng)),
    (26.0, 5.0, |it, rng| one_of(&it.repertoire.common, rng)),
    (18.0, 3.0, |it, rng| one_of(&it.repertoire.others, rng)),
    (15.0, 15.0, |it, rng| one_of(&it.repertoire.wanted, rng)),
    (3.0, 3.0, |it, rng| Some(vec![Input::Type(it.writer().line(rng)?)])),
    (6.0, 50.0, |it, rng| Some(vec![Input::Type(it.writer().line(rng)?), press(Key::Enter)])),
    (12.0, 20.0, |it, rng| Some(it.door(true, rng)?.to_vec())),
    (2.0, 10.0, |it, rng| Some(it.door(false, rng)?.to_vec())),
    (2.0, 20.0, |it, rng| it.varied_door(rng)),
    (10.0, 5.0, |it, rng| it.second_answer(rng)),
    (10.0, 15.0, |it, rng| Some(vec![Input::Type(it.writer().example(rng)?), press(Key::Enter)])),
    (4.0, 6.0, |_, rng| Some(vec![Input::Type(awkward(rng)), press(Key::Backspace)])),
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

/// A factor for each habit. With all at once, one habit keeps undoing what another builds up.
#[derive(Clone, Copy)]
pub(super) struct Mood([f32; HABITS.len()]);

impl Mood {
    pub(super) const EVEN: Self = Self([1.0; HABITS.len()]);

    pub(super) fn draw(rng: &mut Rng) -> Self {
        Self(HABITS.map(|_| [0.1, 1.0, 1.0, 3.0][rng.usize(..4)]))
    }

    /// What a habit that is drawn by its weight makes, if it fits the situation.
    pub(super) fn act(
        self,
        situation: &Situation<'_>,
        wants_a_line: bool,
        rng: &mut Rng,
    ) -> Option<Vec<Input>> {
        let weights: [f32; HABITS.len()] = std::array::from_fn(|at| {
            let (for_keys, for_lines, _) = HABITS[at];
            self.0[at] * if wants_a_line { for_lines } else { for_keys }
        });
        HABITS[roulette(&weights, rng)?].2(situation, rng)
    }
}

fn one_of(keys: &[KeyPress], rng: &mut Rng) -> Option<Vec<Input>> {
    rng.choice(keys).map(|key| vec![press(*key)])
}

impl Situation<'_> {
    fn writer(&self) -> Writer<'_> {
        Writer { offers: self.offers, known: &self.lore().wording, earlier: self.lines }
    }

    fn door(&self, is_from_here: bool, rng: &mut Rng) -> Option<&Move> {
        self.lore().door(is_from_here.then_some(self.place.scene), |it| self.atlas.rarity(it), rng)
    }

    /// The move that has led to a question, and another answer than the last.
    fn second_answer(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let [.., opening, answer] = self.moves else { return None };
        let [Input::Type(_), enter] = &**answer else { return None };
        let answer = [Input::Type(self.writer().line(rng)?), enter.clone()];
        (opening.len() <= 2).then(|| [opening, &answer[..]].concat())
    }

    fn varied_door(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let [Input::Type(line), rest @ ..] = &**self.door(rng.bool(), rng)? else { return None };
        Some([&[Input::Type(self.writer().varied(line, rng)?)], rest].concat())
    }

    fn pasted(&self, rng: &mut Rng) -> Option<String> {
        if rng.bool() {
            rng.choice(PASTES).map(|it| (*it).to_owned())
        } else {
            self.writer().line(rng)
        }
    }

    fn size(&self, rng: &mut Rng) -> Option<Size> {
        let (cols, rows) = (self.first_size.cols(), self.first_size.rows());
        let cols = rng.choice([Size::MIN.cols(), 5, 9, 20, 41, cols, cols, cols, 200])?;
        let rows = rng.choice([Size::MIN.rows(), 2, 3, 6, rows, rows, rows, 60])?;
        Size::new(cols, rows).ok().filter(|it| *it != self.screen.size())
    }

    /// The last few moves, several times more: to the end of a list, or to a full one.
    fn burst(&self, rng: &mut Rng) -> Option<Vec<Input>> {
        let last =
            &self.moves[self.moves.len().checked_sub(rng.choice([1, 1, 1, 2, 2, 3, 4])?)?..];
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
            _ => rng.choice(&self.offers.spots).copied(),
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
