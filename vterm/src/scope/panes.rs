//! Chooses a frame by its title.

use super::area::Area;
use super::frames::{self, Frame};
use super::lines::labels;
use super::region::{Region, Unresolved};
use crate::syntax::quote;
use crate::{Pattern, Screen};

/// A message lists no more titles than this.
const TITLES_SHOWN: usize = 40;

/// The frames of a screen.
pub(super) struct Panes<'a> {
    screen: &'a Screen,
    frames: Vec<Frame>,
}

impl<'a> Panes<'a> {
    pub(super) fn of(screen: &'a Screen) -> Self {
        Self { screen, frames: frames::find(screen) }
    }

    /// The inside of the smallest frame in `area` that has this title.
    pub(super) fn choose(
        &self,
        title: &Pattern,
        area: &Area,
        is_pane: bool,
    ) -> Result<Region, Unresolved> {
        let is_within = |it: &&Frame| area.encloses(&it.inside) && !(is_pane && it.inside == *area);
        let within: Vec<_> = self.frames.iter().filter(is_within).collect();
        // An anchor in a regex may stand for the end of a label.
        let is_in_label =
            |text: &str| title.as_regex().is_some() && labels(text).any(|it| title.is_in(it));
        let holds = |text: &String| title.is_in(text) || is_in_label(text);
        let is_exact = |text: &String| labels(text).any(|it| it == title.as_str());
        let rank = |texts_of: fn(&Self, &Frame) -> Vec<String>| -> Vec<_> {
            let rank = |frame: &&'_ Frame| {
                let texts = texts_of(self, frame);
                texts.iter().any(holds).then(|| (frame.inside.cells(), !texts.iter().any(is_exact)))
            };
            within.iter().filter_map(|frame| Some((rank(frame)?, *frame))).collect()
        };
        let mut fits = rank(Self::edges);
        if fits.is_empty() {
            fits = rank(Self::heading);
        }
        let best = fits.iter().map(|it| it.0).min();
        fits.retain(|it| Some(it.0) == best);
        match fits[..] {
            [] => Err(self.missing(title, &within)),
            [(_, frame)] => Ok(Region { area: frame.inside.clone(), popups: self.popups(frame) }),
            _ => {
                let areas: Vec<_> = fits.iter().map(|it| it.1.inside.clone()).collect();
                let places: Vec<_> = areas.iter().take(TITLES_SHOWN).map(Area::to_string).collect();
                let message = format!(
                    "{} frames fit {title} equally well, at {}; give more of the title, or put `rows=` or `cols=` before `in`",
                    areas.len(),
                    places.join(" and at ")
                );
                Err(Unresolved { message, candidates: areas })
            }
        }
    }

    fn popups(&self, frame: &Frame) -> Vec<Area> {
        let direct: Vec<_> = self.frames.iter().filter(|it| it.covers(frame)).collect();
        let is_above =
            |it: &&Frame| it.covers(frame) || direct.iter().any(|popup| it.covers(popup));
        self.frames.iter().filter(is_above).map(|it| it.inside.grown(1)).collect()
    }

    /// A row of the frame, with a line in place of each cell that is not its own.
    fn text(&self, frame: &Frame, row: i32, others: &[Area]) -> String {
        let mut text = String::new();
        for col in frame.inside.cols.clone() {
            match others.iter().any(|it| it.has(row, col)) {
                true => text.push('─'),
                false => self.screen.rows[row as usize].cell(col as usize).push_text(&mut text),
            }
        }
        text
    }

    /// Its top and bottom edge. Text on a shared line is the title of the frame below.
    fn edges(&self, frame: &Frame) -> Vec<String> {
        let (rows, mut others) = (&frame.inside.rows, Vec::new());
        if self.frames.len() <= frames::MAX_POPUPS {
            others = self.popups(frame);
        }
        let top = self.text(frame, rows.start - 1, &others);
        if self.frames.len() <= frames::MAX_POPUPS {
            let below = self.frames.iter().filter(|it| it.inside.rows.start == rows.end + 1);
            others.extend(below.map(|it| it.inside.grown(1)));
        }
        vec![top, self.text(frame, rows.end, &others)]
    }

    /// The first row with text, if the top edge has none. Some libraries cannot write in a border.
    fn heading(&self, frame: &Frame) -> Vec<String> {
        let has_text = |text: &String| labels(text).next().is_some();
        if has_text(&self.edges(frame)[0]) {
            return Vec::new();
        }
        let rows = frame.inside.rows.clone().map(|row| self.text(frame, row, &[]));
        rows.filter(has_text).take(1).collect()
    }

    fn missing(&self, title: &Pattern, within: &[&Frame]) -> Unresolved {
        let mut titles = Vec::<String>::new();
        for frame in within.iter().take(frames::MAX_POPUPS) {
            for text in [self.edges(frame), self.heading(frame)].concat() {
                for label in labels(&text) {
                    if !titles.iter().any(|it| it == label) {
                        titles.push(label.to_owned());
                    }
                }
            }
        }
        let wanted = title.as_str().to_lowercase();
        let likeness = |label: &&String| {
            let label = label.to_lowercase();
            let parts = label.split(' ').chain([label.as_str()]);
            let likeness = parts.map(|it| strsim::normalized_damerau_levenshtein(it, &wanted));
            (likeness.fold(0.0, f64::max) * 1000.0) as u32
        };
        let others = match titles.iter().rev().max_by_key(likeness) {
            Some(nearest) => {
                let all: Vec<_> = titles.iter().take(TITLES_SHOWN).map(quote).collect();
                format!("the nearest is {}. The titles are {}", quote(nearest), all.join(", "))
            }
            None if within.len() < self.frames.len() => {
                "no frame lies within the rest of the scope".into()
            }
            None if within.is_empty() => {
                "the screen has no frames; select rows or columns instead".into()
            }
            None => "the frames have no text".into(),
        };
        Unresolved::new(format!("no frame has the title {title}; {others}"))
    }
}
