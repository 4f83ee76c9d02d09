//! The corpus: an entry for each kind of screen that has been reached, with the shortest known
//! sequence of actions that leads there.
//!
//! A screen makes a new entry if it has a word that none had, or a detail that none had beside
//! those words. Otherwise it counts as the latest entry that it shares a feature with. So the corpus
//! grows with what a program can show, and not with the combinations of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use ttyproof_vterm::Screen;

use crate::cow_table::CowTable;
use crate::features::{ScreenFeatures, all_words};
use crate::feedback::Feedback;
use crate::history::{History, Location, Step};
use crate::inputs::{self, Action, hash};

const MAX_ENTRIES: usize = 4000;
const MAX_FEATURES: usize = 50_000;
/// One action can bring new words for ever, as in a pager. It may open this many entries.
const MAX_ENTRIES_BY_ONE_ACTION: u32 = 300;
/// The most inputs of an entry's sequence.
const LONGEST_SEQUENCE: usize = 1000;
/// The most screens that are kept for a report, and the most cells of one.
pub(crate) const MAX_SCREENSHOTS: usize = 200;
const LARGEST_SCREENSHOT: usize = 20_000;

#[derive(Clone, Default)]
pub(crate) struct Corpus {
    pub(crate) entries: Vec<Arc<Entry>>,
    coverage: CoverageMap,
    entries_by_action: BTreeMap<u64, u32>,
    screenshots: usize,
    pub(crate) feedback: Feedback,
}

/// The entry that has brought each word and each detail.
#[derive(Clone, Default)]
struct CoverageMap {
    owners: CowTable<Vec<(u64, usize)>>,
    count: usize,
}

impl CoverageMap {
    fn owner(&self, feature: u64) -> Option<usize> {
        self.owners.get(feature).iter().find(|it| it.0 == feature).map(|it| it.1)
    }

    fn add(&mut self, feature: u64, owner: usize) -> usize {
        self.owners.get_mut(feature).push((feature, owner));
        self.count += 1;
        owner
    }
}

#[derive(Clone)]
pub(crate) struct Entry {
    /// The shortest that is known to lead there.
    pub(crate) sequence: Arc<[Action]>,
    length: usize,
    /// A shorter one, which has not been tried.
    pub(crate) shortcut: Option<Arc<[Action]>>,
    /// It has new words, so a person would call it another screen.
    pub(crate) is_view: bool,
    pub(crate) screenshot: Option<Screenshot>,
    /// The words of its screenshot that no earlier screen had.
    pub(crate) new_words: Arc<[u64]>,
    /// The scene from which it was first reached.
    pub(crate) origin: usize,
    opened_by: u64,
    visits: u32,
    /// How often it has been the scene.
    scene_visits: u32,
    picks: u32,
}

/// A screen, and the very sequence that has led to it. An entry's other sequences lead only to
/// screens of the same kind.
#[derive(Clone)]
pub(crate) struct Screenshot {
    pub(crate) screen: Arc<Screen>,
    pub(crate) sequence: Arc<[Action]>,
}

impl Corpus {
    pub(crate) fn knows(&self, word: u64) -> bool {
        self.coverage.owner(word).is_some()
    }

    pub(crate) fn wants_a_screenshot(&self, features: &ScreenFeatures, screen: &Screen) -> bool {
        let cells = usize::from(screen.size().cols()) * usize::from(screen.size().rows());
        let is_new = self.entries.is_empty() || features.words.iter().any(|it| !self.knows(*it));
        is_new && self.screenshots < MAX_SCREENSHOTS && cells <= LARGEST_SCREENSHOT
    }

    /// The latest entry that has brought one of its words.
    pub(crate) fn view_of(&self, features: &ScreenFeatures) -> usize {
        features
            .words
            .iter()
            .filter_map(|word| self.coverage.owner(*word))
            .max()
            .unwrap_or_default()
    }

    /// Learns from the next step of a run. The first has no inputs.
    pub(crate) fn follow(&mut self, history: &mut History, step: &Step) {
        let (action_id, before, entries) =
            (inputs::identity(&step.action), history.locations.last().copied(), self.entries.len());
        history.actions.extend(before.map(|_| step.action.clone()));
        history.length += inputs::count(&step.action);
        let location =
            step.features.as_ref().map(|features| self.arrive(history, features, action_id, step));
        if let Some(before) = before {
            self.feedback.learn(before, step, location, self.entries.len() > entries);
        }
    }

    fn arrive(
        &mut self,
        history: &mut History,
        features: &ScreenFeatures,
        action_id: u64,
        step: &Step,
    ) -> Location {
        let next = self.entries.len();
        let has_room = self.coverage.count < MAX_FEATURES && history.length <= LONGEST_SEQUENCE;
        let opened = self.entries_by_action.get(&action_id).copied().unwrap_or_default();
        let may_open =
            next == 0 || has_room && next < MAX_ENTRIES && opened < MAX_ENTRIES_BY_ONE_ACTION;
        let owner = if may_open { next } else { history.location().entry };
        let mut enter = |feature, owner| match self.coverage.owner(feature) {
            None if has_room => self.coverage.add(feature, owner),
            known => known.unwrap_or_default(),
        };
        features.pairs.iter().for_each(|pair| _ = enter(*pair, 0));
        let view = features.words.iter().map(|word| enter(*word, owner)).max().unwrap_or_default();
        let by_details = features.details.iter().map(|it| enter(hash((view, it)), owner)).max();
        let entry = view.max(by_details.unwrap_or_default());
        let owners =
            history.latest_of(&features.words).filter_map(|word| self.coverage.owner(word));
        let scene = owners.max().unwrap_or_default();
        let location =
            Location { entry, scene, state: features.state, text_hash: features.text_hash };
        let origin = history.location().scene;
        history.locations.push(location);
        if entry == next {
            *self.entries_by_action.entry(action_id).or_default() += 1;
            let is_view = view == next;
            self.feedback.dictionary.read(next, &features.new_rows);
            let screen =
                step.screen.clone().filter(|_| is_view && self.screenshots < MAX_SCREENSHOTS);
            let words = screen.iter().flat_map(|it| all_words(it));
            let new_words = words.filter(|it| self.coverage.owner(*it) == Some(next)).collect();
            let screenshot = screen
                .map(|screen| Screenshot { screen, sequence: history.actions.as_slice().into() });
            self.screenshots += usize::from(screenshot.is_some());
            let (sequence, length, shortcut) = (Arc::default(), usize::MAX, None);
            let (opened_by, visits, picks) = (action_id, 0, 0);
            self.entries.push(Arc::new(Entry {
                sequence,
                length,
                shortcut,
                is_view,
                screenshot,
                new_words,
                origin,
                opened_by,
                visits,
                scene_visits: 0,
                picks,
            }));
        }
        let visits = &mut self.entry_mut(scene).scene_visits;
        *visits = visits.saturating_add(1);
        let known = self.entry_mut(entry);
        known.visits = known.visits.saturating_add(1);
        if history.length < known.length {
            let shortcut =
                Some(history.without_loops()).filter(|it| it.len() < history.actions.len());
            (known.sequence, known.length) = (history.actions.as_slice().into(), history.length);
            known.shortcut = shortcut.map(Into::into);
        }
        location
    }

    pub(crate) fn entry_mut(&mut self, entry: usize) -> &mut Entry {
        Arc::make_mut(&mut self.entries[entry])
    }

    /// A run has picked this entry, by its shortcut if it had one.
    pub(crate) fn note_pick(&mut self, entry: usize) {
        let entry = self.entry_mut(entry);
        (entry.picks, entry.shortcut) = (entry.picks.saturating_add(1), None);
    }

    /// How much an entry deserves another run: a rare one, a near one, and one like no other.
    pub(crate) fn energy(&self, entry: &Entry) -> f32 {
        let siblings = self.entries_by_action.get(&entry.opened_by).copied().unwrap_or(1);
        let spent = match entry.is_view {
            true => (1.0 + entry.picks as f32) * (1.0 + entry.scene_visits as f32).sqrt() / 8.0,
            false => (1.0 + entry.picks as f32).powi(2) * (1.0 + entry.visits as f32).sqrt(),
        };
        1.0 / spent / (siblings as f32 * (1.0 + entry.length as f32 / 20.0)).sqrt()
    }

    pub(crate) fn rarity(&self, view: usize) -> f32 {
        self.entries.get(view).map_or(0.0, |it| 1.0 / (50.0 + it.scene_visits as f32).sqrt())
    }

    /// Sequences that may end as this history does, and are shorter.
    pub(crate) fn shortcuts(&self, history: &History) -> Vec<Vec<Action>> {
        const ENDINGS: [usize; 8] = [1, 2, 3, 4, 6, 9, 14, 24];
        let by_known_sequence = ENDINGS.iter().filter_map(|length| {
            let cut = history.actions.len().checked_sub(*length)?;
            Some(
                [
                    &self.entries[history.locations.get(cut)?.entry].sequence,
                    &history.actions[cut..],
                ]
                .concat(),
            )
        });
        by_known_sequence.chain([history.without_loops()]).collect()
    }

    pub(crate) fn views(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().map(Arc::as_ref).enumerate().filter(|(_, entry)| entry.is_view)
    }
}
