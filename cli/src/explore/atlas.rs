//! The kinds of screen that have been reached, and the way to each.
//!
//! A screen is of a new kind if it has a word that none had, or a detail that none had beside
//! those words. Otherwise it is of the latest kind that it has something of. So the kinds grow
//! with what a program can show, and not with the combinations of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use ttyproof_vterm::Screen;

use super::experience::Experience;
use super::inputs::{self, Move, hash};
use super::pages::Pages;
use super::route::{Place, Route, Step};
use super::sight::Sight;

const MAX_KINDS: usize = 4000;
const MAX_FEATURES: usize = 50_000;
/// One move can bring new words for ever, as in a pager. It may open this many kinds.
const MAX_KINDS_BY_ONE_MOVE: u32 = 300;
/// The most inputs on the way to a kind.
const LONGEST_WAY: usize = 1000;
/// The most screens that are kept for a report, and the most cells of one.
pub(super) const MAX_PICTURES: usize = 200;
const LARGEST_PICTURE: usize = 20_000;

#[derive(Clone, Default)]
pub(super) struct Atlas {
    pub(super) kinds: Vec<Arc<Kind>>,
    features: Features,
    kinds_by_move: BTreeMap<u64, u32>,
    pictures: usize,
    pub(super) experience: Experience,
}

/// The kind that has brought each word and each detail.
#[derive(Clone, Default)]
struct Features {
    owners: Pages<Vec<(u64, usize)>>,
    count: usize,
}

impl Features {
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
pub(super) struct Kind {
    /// The shortest that is known to lead there.
    pub(super) way: Arc<[Move]>,
    length: usize,
    /// A shorter one, which has not been tried.
    pub(super) shortcut: Option<Arc<[Move]>>,
    /// It has new words, so a person would call it another screen.
    pub(super) is_view: bool,
    pub(super) picture: Option<Arc<Screen>>,
    opened_by: u64,
    visits: u32,
    /// How often it has been the scene.
    scene_visits: u32,
    returns: u32,
}

impl Atlas {
    pub(super) fn knows(&self, word: u64) -> bool {
        self.features.owner(word).is_some()
    }

    pub(super) fn wants_a_picture(&self, sight: &Sight, screen: &Screen) -> bool {
        let cells = usize::from(screen.size().cols()) * usize::from(screen.size().rows());
        let is_new = self.kinds.is_empty() || sight.words.iter().any(|it| !self.knows(*it));
        is_new && self.pictures < MAX_PICTURES && cells <= LARGEST_PICTURE
    }

    /// The latest kind that has brought one of its words.
    pub(super) fn view_of(&self, sight: &Sight) -> usize {
        sight.words.iter().filter_map(|word| self.features.owner(*word)).max().unwrap_or_default()
    }

    /// Learns from the next step of a run. The first has no inputs.
    pub(super) fn follow(&mut self, route: &mut Route, step: &Step) {
        let (action, before, kinds) =
            (inputs::identity(&step.made), route.places.last().copied(), self.kinds.len());
        route.moves.extend(before.map(|_| step.made.clone()));
        route.length += inputs::count(&step.made);
        let place = step.sight.as_ref().map(|sight| self.arrive(route, sight, action, step));
        if let Some(before) = before {
            self.experience.learn(before, step, place, self.kinds.len() > kinds);
        }
    }

    fn arrive(&mut self, route: &mut Route, sight: &Sight, action: u64, step: &Step) -> Place {
        let next = self.kinds.len();
        let has_room = self.features.count < MAX_FEATURES && route.length <= LONGEST_WAY;
        let opened = self.kinds_by_move.get(&action).copied().unwrap_or_default();
        let may_open = next == 0 || has_room && next < MAX_KINDS && opened < MAX_KINDS_BY_ONE_MOVE;
        let owner = if may_open { next } else { route.place().kind };
        let mut enter = |feature, owner| match self.features.owner(feature) {
            None if has_room => self.features.add(feature, owner),
            known => known.unwrap_or_default(),
        };
        sight.pairs.iter().for_each(|pair| _ = enter(*pair, 0));
        let view = sight.words.iter().map(|word| enter(*word, owner)).max().unwrap_or_default();
        let by_details = sight.details.iter().map(|it| enter(hash((view, it)), owner)).max();
        let kind = view.max(by_details.unwrap_or_default());
        let owners = route.latest_of(&sight.words).filter_map(|word| self.features.owner(word));
        let scene = owners.max().unwrap_or_default();
        let place = Place { kind, scene, state: sight.state, picture: sight.picture };
        route.places.push(place);
        if kind == next {
            *self.kinds_by_move.entry(action).or_default() += 1;
            let is_view = view == next;
            self.experience.lore.read(next, &sight.news);
            let picture = step.screen.clone().filter(|_| is_view && self.pictures < MAX_PICTURES);
            self.pictures += usize::from(picture.is_some());
            let (way, length, shortcut) = (Arc::default(), usize::MAX, None);
            let (opened_by, visits, returns) = (action, 0, 0);
            self.kinds.push(Arc::new(Kind {
                way,
                length,
                shortcut,
                is_view,
                picture,
                opened_by,
                visits,
                scene_visits: 0,
                returns,
            }));
        }
        let visits = &mut self.kind_mut(scene).scene_visits;
        *visits = visits.saturating_add(1);
        let known = self.kind_mut(kind);
        known.visits = known.visits.saturating_add(1);
        if route.length < known.length {
            let shortcut = Some(route.without_loops()).filter(|it| it.len() < route.moves.len());
            (known.way, known.length) = (route.moves.as_slice().into(), route.length);
            known.shortcut = shortcut.map(Into::into);
        }
        place
    }

    pub(super) fn kind_mut(&mut self, kind: usize) -> &mut Kind {
        Arc::make_mut(&mut self.kinds[kind])
    }

    /// A run has set out for this kind, by its shortcut if it had one.
    pub(super) fn note_return(&mut self, kind: usize) {
        let kind = self.kind_mut(kind);
        (kind.returns, kind.shortcut) = (kind.returns.saturating_add(1), None);
    }

    /// How much a kind deserves another run: a rare one, a near one, and one like no other.
    pub(super) fn appeal(&self, kind: &Kind) -> f32 {
        let siblings = self.kinds_by_move.get(&kind.opened_by).copied().unwrap_or(1);
        let spent = match kind.is_view {
            true => (1.0 + kind.returns as f32) * (1.0 + kind.scene_visits as f32).sqrt() / 8.0,
            false => (1.0 + kind.returns as f32).powi(2) * (1.0 + kind.visits as f32).sqrt(),
        };
        1.0 / spent / (siblings as f32 * (1.0 + kind.length as f32 / 20.0)).sqrt()
    }

    pub(super) fn rarity(&self, view: usize) -> f32 {
        self.kinds.get(view).map_or(0.0, |it| 1.0 / (50.0 + it.scene_visits as f32).sqrt())
    }

    /// Ways that may end as this route does, and are shorter.
    pub(super) fn shortcuts(&self, route: &Route) -> Vec<Vec<Move>> {
        const ENDINGS: [usize; 8] = [1, 2, 3, 4, 6, 9, 14, 24];
        let by_known_way = ENDINGS.iter().filter_map(|length| {
            let cut = route.moves.len().checked_sub(*length)?;
            Some([&self.kinds[route.places.get(cut)?.kind].way, &route.moves[cut..]].concat())
        });
        by_known_way.chain([route.without_loops()]).collect()
    }

    pub(super) fn views(&self) -> impl Iterator<Item = (usize, &Kind)> {
        self.kinds.iter().map(Arc::as_ref).enumerate().filter(|(_, kind)| kind.is_view)
    }
}
