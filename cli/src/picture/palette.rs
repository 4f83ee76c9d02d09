//! The colours of one GIF frame.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::canvas::{CLEAR, Pixel, channels};

/// The first of a GIF's 256 is for what is transparent.
const MAX_COLORS: usize = 255;

/// A colour, and the number of its pixels.
type ColorCount = (Pixel, u64);

/// The palette as red, green and blue bytes, and an index for each pixel. `CLEAR` has the index 0.
/// Up to 255 colours are exact. Of more, each group of close ones becomes its commonest, so that
/// backgrounds stay what they are.
pub(super) fn index(pixels: &[Pixel]) -> (Vec<u8>, Vec<u8>) {
    let runs = || pixels.chunk_by(|a, b| a == b);
    let mut counts = HashMap::<Pixel, u64>::new();
    runs().for_each(|run| *counts.entry(run[0]).or_default() += run.len() as u64);
    let mut uses: Vec<ColorCount> =
        counts.into_iter().filter(|(color, _)| *color != CLEAR).collect();
    uses.sort_unstable();

    let (mut palette, mut indexes) = (vec![0; 3], HashMap::from([(CLEAR, 0)]));
    for (group, index) in groups(&mut uses).into_iter().zip(1..=u8::MAX) {
        let commonest = group.iter().max_by_key(|(_, count)| *count).map_or(0, |it| it.0);
        palette.extend(channels(commonest));
        indexes.extend(group.iter().map(|(color, _)| (*color, index)));
    }
    let mut indexed = Vec::with_capacity(pixels.len());
    runs().for_each(|run| indexed.resize(indexed.len() + run.len(), indexes[&run[0]]));
    (palette, indexed)
}

/// Halves the group that is furthest from one colour, again and again.
fn groups(uses: &mut [ColorCount]) -> Vec<&mut [ColorCount]> {
    if uses.len() <= MAX_COLORS {
        return uses.chunks_mut(1).collect();
    }
    let mut groups = vec![(Spread::of(uses), uses)];
    while groups.len() < MAX_COLORS {
        let worst = (0..groups.len()).min_by_key(|at| Reverse(groups[*at].0.error)).unwrap_or(0);
        let (Spread { channel, mean, .. }, group) = groups.swap_remove(worst);
        group.sort_by_key(|(color, _)| channels(*color)[channel]);
        let middle = group.partition_point(|(color, _)| channels(*color)[channel] <= mean);
        let (low, high) = group.split_at_mut(middle);
        groups.extend([low, high].map(|half| (Spread::of(half), half)));
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// Along the channel in which a group varies most.
struct Spread {
    channel: usize,
    mean: u8,
    error: u64,
}

impl Spread {
    fn of(group: &[ColorCount]) -> Self {
        let along = |channel: usize| {
            let values =
                || group.iter().map(|(it, count)| (u64::from(channels(*it)[channel]), count));
            let total: u64 = values().map(|(_, count)| count).sum();
            let mean = values().map(|(value, count)| value * count).sum::<u64>() / total.max(1);
            let error = values().map(|(value, count)| value.abs_diff(mean).pow(2) * count).sum();
            Self { channel, mean: mean as u8, error }
        };
        [1, 2].map(along).into_iter().fold(along(0), |a, b| if b.error > a.error { b } else { a })
    }
}
