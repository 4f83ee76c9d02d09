//! The next move: a few are drawn by habit, and one of them is taken by what it has led to.

use std::time::Duration;

use fastrand::Rng;
use ttyproof_expect::{Mouse, Scroll};
use ttyproof_script::Input;
use ttyproof_vterm::{Button, Key, KeyPress, MouseTracking, Position, Screen, Size};

use super::atlas::{ANYWHERE, Atlas, ERASING, FILLING, Place};
use super::inputs::{self, Move, press};
use super::lore::EXIT;
use super::offers::Offers;
use super::repertoire::{PASTES, Repertoire};
use super::writer::{Writer, awkward};

/// How many moves are weighed, and how many draws may be needed to get them.
const WEIGHED: usize = 8;
const MAX_DRAWS: usize = 400;
/// The most inputs of a repetition.
const LONGEST_BURST: usize = 200;

/// All that a choice depends on.
pub(super) struct Situation<'a> {
    pub(super) repertoire: &'a Repertoire,
    pub(super) atlas: &'a Atlas,
    pub(super) place: Place,
    pub(super) is_guided: bool,
    pub(super) mood: Mood,
    pub(super) screen: &'a Screen,
    pub(super) first_size: Size,
    pub(super) offers: &'a Offers,
    pub(super) moves: &'a [Move],
    pub(super) lines: &'a [String],
    pub(super) typed: &'a str,
    pub(super) field_length: Option<usize>,
    pub(super) reads_lines: bool,
    pub(super) has_timers: bool,
}

type Habit = fn(&Situation<'_>, &mut Rng) -> Option<Vec<Input>>;

/// Each with its weight where the program reads keys, and where it waits for a line.
const HABITS: [(f32, f32, Habit); 20] = [
    (30.0, 10.0, |it, rng| one_of(&it.atlas.lore.keys(it.place.scene)?.live, rng)),
    (15.0, 5.0, |it, rng| one_of(&it.atlas.lore.keys(it.place.scene)?.offered, rng)),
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
}

fn one_of(keys: &[KeyPress], rng: &mut Rng) -> Option<Vec<Input>> {
    rng.choice(keys).map(|key| vec![press(*key)])
}

/// The keys that end most programs, each by a way of its own.
fn endings() -> [Input; 2] {
    ['c', 'd'].map(|c| press(Key::Char(c).ctrl()))
}

/// The index of one of the weights.
pub(super) fn roulette(weights: &[f32], rng: &mut Rng) -> Option<usize> {
    let mut left = rng.f32() * weights.iter().sum::<f32>();
    let hit = weights.iter().position(|weight| {
        left -= weight;
        left < 0.0
    });
    hit.or(weights.len().checked_sub(1))
}

impl Situation<'_> {
    /// Without guidance, the first that is drawn. `None` if nothing is allowed.
    pub(super) fn choose(&self, rng: &mut Rng) -> Option<Move> {
        // A tiny window hides what there is to do.
        if self.is_guided && self.screen.size() != self.first_size && rng.u8(..6) == 0 {
            return Some([Input::Resize(self.first_size)].into());
        }
        if rng.u8(..4) == 0
            && let Some(untried) = self.untried(rng)
        {
            return Some(untried);
        }
        let is_answering = self.is_answering(rng);
        if let Some(clearing) = self.clearing(rng).filter(|_| is_answering) {
            return Some(clearing);
        }
        let wants_a_line = self.reads_lines || is_answering;
        let weights: Vec<_> = (HABITS.iter().zip(self.mood.0))
            .map(|((keys, lines, _), factor)| factor * if wants_a_line { lines } else { keys })
            .collect();
        let draws = (0..MAX_DRAWS).filter_map(|_| HABITS[roulette(&weights, rng)?].2(self, rng));
        let allowed =
            draws.map(|it| self.entered(it)).filter(|it| self.repertoire.allows(it, self.typed));
        let mut drawn: Vec<_> = allowed.take(if self.is_guided { WEIGHED } else { 1 }).collect();
        let usual_length = if wants_a_line { 16.0 } else { 5.0 };
        let cost = |made: &[Input]| 1.0 + inputs::count(made) as f32 / usual_length;
        let weights: Vec<_> =
            drawn.iter().map(|it| promise(self.atlas, self.place, it) / cost(it)).collect();
        roulette(&weights, rng).map(|index| drawn.swap_remove(index).into())
    }

    /// An offered key or an ending that has never been tried in this scene.
    fn untried(&self, rng: &mut Rng) -> Option<Move> {
        let offered =
            self.offers.keys.iter().map(|key| Move::from(self.entered(vec![press(*key)])));
        let is_untried = |made: &Move| {
            self.atlas.tallies.get(self.place.scene_scope(), inputs::identity(made)).tries == 0.0
                && self.repertoire.allows(made, self.typed)
        };
        let untried: Vec<_> = offered.chain(self.ending(rng)).filter(is_untried).collect();
        rng.choice(untried)
    }

    /// A move that may end the program.
    pub(super) fn ending(&self, rng: &mut Rng) -> Option<Move> {
        let from = rng.bool().then_some(self.place.scene);
        let known = self.atlas.lore.door(from, |goal| f32::from(goal == EXIT), rng);
        let made = match known.filter(|_| rng.u8(..3) > 0) {
            Some(known) => known.clone(),
            None => [rng.choice(endings())?].into(),
        };
        (self.is_guided && self.repertoire.allows(&made, self.typed)).then_some(made)
    }

    /// Whether to treat a field as a question. Not always, since it has its own keys too.
    fn is_answering(&self, rng: &mut Rng) -> bool {
        let filling = self.atlas.tallies.get(self.place.scene_scope(), FILLING);
        let share = if self.is_field_empty() { 0.8 } else { 0.35 };
        !self.reads_lines && rng.f32() < share * filling.gain / (filling.tries + 0.5)
    }

    fn is_field_empty(&self) -> bool {
        let erasing = self.atlas.tallies.get(self.place.state, ERASING);
        self.field_length.is_none_or(|it| it == 0)
            && erasing.tries > 0.0
            && erasing.gain < 0.1 * erasing.tries
    }

    /// What stray keys have left in a field would spoil any answer.
    fn clearing(&self, rng: &mut Rng) -> Option<Move> {
        let length = self.field_length.filter(|it| *it > 0).or(rng.choice([2, 6, 20]))?;
        let made = vec![press(Key::Backspace); length.min(LONGEST_BURST)];
        (!self.is_field_empty() && self.repertoire.allows(&made, "")).then(|| made.into())
    }

    /// A program that reads lines sees nothing of a move before Enter, and the rest of a line would
    /// spoil the next.
    fn entered(&self, mut made: Vec<Input>) -> Vec<Input> {
        let enter = press(Key::Enter);
        let is_left_over = self.reads_lines
            && made.last() != Some(&enter)
            && !inputs::echo(&made).is_empty()
            && !endings().contains(&made[0])
            && self.repertoire.allows(std::slice::from_ref(&enter), "");
        made.extend(is_left_over.then_some(enter));
        made
    }

    fn writer(&self) -> Writer<'_> {
        Writer { offers: self.offers, known: &self.atlas.lore.wording, earlier: self.lines }
    }

    fn door(&self, is_from_here: bool, rng: &mut Rng) -> Option<&Move> {
        self.atlas.lore.door(
            is_from_here.then_some(self.place.scene),
            |it| self.atlas.rarity(it),
            rng,
        )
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

/// High for a move that is untried here, and has changed such screens or found new ones.
fn promise(atlas: &Atlas, place: Place, made: &[Input]) -> f32 {
    let action = inputs::identity(made);
    let [here, alike, anywhere] =
        [place.state, place.scene_scope(), ANYWHERE].map(|scope| atlas.tallies.get(scope, action));
    let freshness = 1.0 / (1.0 + here.tries).sqrt();
    let effect = ((alike.gain + 0.4) / (alike.tries + 1.0)).max(0.03);
    let discovery = 1.0 + 6.0 * anywhere.gain / (anywhere.tries + 3.0);
    // An exit costs a start, but it is also where some faults are.
    let survival = if here.ends > 0.0 || alike.ends > 2.0 && alike.ends > alike.tries / 2.0 {
        0.3
    } else {
        1.0
    };
    freshness * effect * discovery * survival
}
