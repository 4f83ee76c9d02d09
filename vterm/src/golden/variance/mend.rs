//! Picks masks value by value, and tries each on the screens.

use std::ops::Range;
use std::slice;

use super::fields::{Passage, shared_length};
use super::propose::{FEW_LETTERS, Reach, Site};
use super::{Variance, all_equal, rows};
use crate::golden::Golden;
use crate::golden::coverage::{has_text, text_length};
use crate::golden::rebuild::screens_of;
use crate::screen::{MASK, masked_ranges};
use crate::{Pattern, Screen};

pub(super) fn masks(
    showings: &[Golden],
    earlier: &[Pattern],
    others: &[Golden],
) -> Option<Vec<Pattern>> {
    let screens = screens_of(showings)?;
    // A written golden may state what no screen can show.
    if rows::moved(showings) || !showings.iter().zip(&screens).all(|(it, own)| it.matches(own)) {
        return None;
    }
    let like = showings.first()?;
    let start = Trial::new(like, screens.iter().map(|it| with_masks(it, earlier)).collect())?;
    if start.places() > Variance::MAX_PLACES {
        return None;
    }
    let other = |golden: &Golden| {
        let screen = screens_of(slice::from_ref(golden))?.pop()?;
        Some((with_masks(&screen, earlier), golden.styled))
    };
    let others: Vec<_> = others.iter().filter_map(other).collect();
    // Padding keeps more in sight, but only a `rest` mask hides where styles and the cursor end.
    start.mend(&others, |_| true).or_else(|| start.mend(&others, |it| *it != Reach::Padding))
}

fn with_masks(screen: &Screen, masks: &[Pattern]) -> Screen {
    masks.iter().fold(screen.clone(), |screen, mask| screen.mask(mask))
}

/// The showings, with the masks so far.
struct Trial<'a> {
    /// Has the kinds of line that are compared.
    like: &'a Golden,
    screens: Vec<Screen>,
    passages: Vec<Passage>,
}

impl<'a> Trial<'a> {
    fn new(like: &'a Golden, screens: Vec<Screen>) -> Option<Self> {
        Some(Self { like, passages: Passage::all(&screens, like.styled)?, screens })
    }

    fn with(&self, mask: &Pattern) -> Option<Self> {
        Self::new(self.like, self.screens.iter().map(|screen| screen.mask(mask)).collect())
    }

    fn places(&self) -> usize {
        self.passages.iter().map(|passage| passage.fields.len()).sum()
    }

    /// `others` are the script's screens, each with whether it is styled.
    fn mend(&self, others: &[(Screen, bool)], allows: fn(&Reach) -> bool) -> Option<Vec<Pattern>> {
        let (mut masks, mut others) = (Vec::new(), others.to_vec());
        let mut now = Self::new(self.like, self.screens.clone())?;
        while let Some(site) = now.passages.iter().find_map(Site::new) {
            let attempt = |reach| {
                let mask = site.masks(reach).find(|mask| {
                    now.is_hit_only_in_values(mask)
                        && others.iter().all(|(other, styled)| now.spares(other, *styled, mask))
                })?;
                let next = now.with(&mask)?;
                (next.places() < now.places() && next.masks_line_up()).then_some((mask, next))
            };
            let (mask, next) = site.reaches().into_iter().filter(allows).find_map(attempt)?;
            others.iter_mut().for_each(|(other, _)| *other = other.mask(&mask));
            masks.push(mask);
            now = next;
        }
        let is_mended = all_equal(now.screens.iter().map(|it| self.like.with_lines_of(it)));
        (is_mended && (masks.is_empty() || self.keeps_its_text(&now.screens[0]))).then_some(masks)
    }

    /// Whether the mask finds the first value in every showing, and nothing that stays.
    fn is_hit_only_in_values(&self, mask: &Pattern) -> bool {
        let first = self.passages.iter().position(|passage| !passage.fields.is_empty());
        self.passages.iter().enumerate().all(|(index, passage)| {
            passage.texts.iter().enumerate().all(|(showing, text)| {
                let hits = masked_ranges(mask, text);
                let values = || passage.fields.iter().map(|field| &field.ranges[showing]);
                let holds = |hit: &Range<usize>, value: &Range<usize>| {
                    hit.start <= value.start && value.end <= hit.end
                };
                let is_hit = |value| hits.iter().any(|hit| holds(hit, value));
                hits.iter().all(|hit| values().any(|value| holds(hit, value)))
                    && (Some(index) != first || values().take(1).all(is_hit))
            })
        })
    }

    /// Whether all that the mask finds on another screen is the value that it finds here: it has
    /// the same label, the same line around it, or the same cell.
    fn spares(&self, other: &Screen, with_links: bool, mask: &Pattern) -> bool {
        let Some(passages) = Passage::all(slice::from_ref(other), with_links) else { return false };
        let own: Vec<_> = self.passages.iter().flat_map(|it| sides(&it.texts[0], mask)).collect();
        let is_known = |(before, after): (&str, &str)| {
            own.iter().any(|own| own.0 == before && (has_text(before) || own.1 == after))
        };
        let stands_alike = |index: usize| {
            let starts = |screen: &Screen| {
                screen.cells_under(|text| {
                    masked_ranges(mask, text).iter().map(|hit| hit.start..hit.start + 1).collect()
                })
            };
            starts(other).get(index).is_some_and(|at| starts(&self.screens[0]).contains(at))
        };
        passages.iter().all(|passage| {
            let mut hits = sides(&passage.texts[0], mask).into_iter().enumerate();
            hits.all(|(index, hit)| is_known(hit) || !passage.is_address && stands_alike(index))
        })
    }

    /// Whether the first difference that is left lies past the masks.
    fn masks_line_up(&self) -> bool {
        let texts = &self.passages[0].texts;
        let shared = shared_length(texts);
        !texts.iter().any(|text| text[shared..].starts_with(MASK))
    }

    fn keeps_its_text(&self, masked: &Screen) -> bool {
        let rows = &self.passages[0];
        let varying: usize = rows.fields.iter().map(|it| text_length(rows.samples(it)[0])).sum();
        let kept = text_length(&masked.text());
        let lost = text_length(&rows.texts[0]).saturating_sub(varying + kept);
        lost <= kept.max(FEW_LETTERS) && !masked.plain().is_mostly_mask()
    }
}

/// For each hit of the mask, what stands before it and after it on its line.
fn sides<'t>(text: &'t str, mask: &Pattern) -> Vec<(&'t str, &'t str)> {
    let around = |hit: Range<usize>| {
        let before = text[..hit.start].rsplit('\n').next().unwrap_or_default();
        (before.trim(), text[hit.end..].split('\n').next().unwrap_or_default().trim())
    };
    masked_ranges(mask, text).into_iter().map(around).collect()
}
