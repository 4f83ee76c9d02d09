//! Finds the frames on a screen, by following lines from each top corner.
//!
//! Whole frames are found first. In each later pass, a border may go on under the popups among
//! the frames so far. What is left is tried once with gaps in its sides.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::area::Area;
use super::lines::{
    Arms, DOWN, Grid, HORIZONTAL, LEFT, RIGHT, UP, VERTICAL, is_block, may_be_corner,
};
use crate::Screen;

/// Popups that lie on each other deeper than this hide what is under them.
const MAX_LAYERS: usize = 4;
/// On a screen with more frames than this, which is a table, only whole ones are found.
pub(super) const MAX_POPUPS: usize = 256;
/// The most junctions of a top edge that are tried as its other corner.
const MAX_JUNCTIONS: usize = 64;

/// The smallest rectangle of lines at one corner.
pub(super) struct Frame {
    pub(super) inside: Area,
    /// The pass that found it. Where two frames cross, the one of the earlier pass is on top.
    layer: usize,
    /// Lines run under it. Those of a neighbour meet its border in a junction.
    is_popup: OnceCell<bool>,
}

impl Frame {
    /// Whether it hides a part of the other, and is not merely nested in it.
    pub(super) fn covers(&self, other: &Self) -> bool {
        let own = self.inside.grown(1);
        self.layer < other.layer
            && own.overlaps(&other.inside)
            && !other.inside.encloses(&self.inside)
            && !self.inside.encloses(&other.inside)
    }
}

/// A top corner, and the direction in which its edge leaves it: 1 to the right, -1 to the left.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    row: i32,
    col: i32,
    step: i32,
}

pub(super) fn find(screen: &Screen) -> Vec<Frame> {
    let grid = Grid(screen);
    let (mut frames, mut corners) = (Vec::<Frame>::new(), corners(grid));
    let mut taken = HashSet::new();
    let (mut allows_gaps, mut has_tried_gaps) = (false, false);
    for layer in 0..MAX_LAYERS + 2 {
        let known = frames.len();
        for &corner in &corners {
            if taken.contains(&corner) {
                continue;
            }
            let is_around = |it: &&Frame| it.inside.has(corner.row + 1, corner.col + corner.step);
            let is_popup = |it: &&Frame| {
                *it.is_popup.get_or_init(|| interrupts_a_line(grid, &it.inside.grown(1)))
            };
            let reaches_down = |it: &&Frame| it.inside.rows.end >= corner.row;
            let popups = frames[..known]
                .iter()
                .filter(|it| reaches_down(it) && !is_around(it) && is_popup(it));
            let popups = popups.map(|it| it.inside.grown(1)).collect();
            let tracer = Tracer { grid, corner, popups, allows_gaps };
            let Some(inside) = tracer.trace() else { continue };
            let row = corner.row;
            let ends = [(inside.cols.start - 1, 1), (inside.cols.end, -1)];
            let ends = ends.map(|(col, step)| Corner { row, col, step });
            // A corner that shows belongs to one frame.
            let is_hidden = |it: &Corner| tracer.is_hidden(it.row, it.col);
            if ends.iter().any(|it| taken.contains(it) && !is_hidden(it)) {
                continue;
            }
            taken.extend(ends.into_iter().filter(|it| !is_hidden(it)));
            frames.push(Frame { is_popup: OnceCell::new(), inside, layer });
        }
        corners.retain(|it| !taken.contains(it));
        let is_stuck = frames.len() == known;
        if corners.is_empty() || frames.len() > MAX_POPUPS || is_stuck && has_tried_gaps {
            break;
        }
        allows_gaps = is_stuck;
        has_tried_gaps |= is_stuck;
    }
    frames
}

fn interrupts_a_line(grid: Grid<'_>, Area { rows, cols }: &Area) -> bool {
    let is_cut = |(row, col), (down, right), inwards, outwards| {
        let is_line = grid.char(row + down, col + right) != '+';
        is_line
            && has(grid.arms(row + down, col + right), inwards)
            && !has(grid.line(row, col), outwards)
    };
    cols.clone().any(|col| {
        is_cut((rows.start, col), (-1, 0), DOWN, UP)
            || is_cut((rows.end - 1, col), (1, 0), UP, DOWN)
    }) || rows.clone().any(|row| {
        is_cut((row, cols.start), (0, -1), RIGHT, LEFT)
            || is_cut((row, cols.end - 1), (0, 1), LEFT, RIGHT)
    })
}

/// Left corners come first, since titles usually stand there.
fn corners(grid: Grid<'_>) -> Vec<Corner> {
    let mut corners = Vec::new();
    for (cells, row) in grid.0.rows.iter().zip(0..) {
        for (_, col) in cells.cells.iter().zip(0..).filter(|it| may_be_corner(it.0.base)) {
            let arms = grid.arms(row, col);
            for (step, arm) in [(1, RIGHT), (-1, LEFT)] {
                // A thumb beside a thin line is no place to start from, although a frame may end in it.
                let is_thumb = || is_block(grid.char(row, col)) && grid.char(row, col + step) < '▀';
                if has(arms, DOWN | arm) && !is_thumb() && !grid.sets_off_title(row, col) {
                    corners.push(Corner { row, col, step });
                }
            }
        }
    }
    corners.sort_by_key(|it| -it.step);
    corners
}

fn has(arms: Arms, wanted: Arms) -> bool {
    arms & wanted == wanted
}

/// How a frame's sides end.
enum Bottom {
    /// In this row.
    Seen(i32),
    /// Under a popup, in this row at the earliest.
    Hidden(i32),
}

struct Tracer<'a> {
    grid: Grid<'a>,
    corner: Corner,
    popups: Vec<Area>,
    /// A row may lack one of its sides or have both shifted, as when a program has misjudged an emoji's width.
    allows_gaps: bool,
}

impl Tracer<'_> {
    /// The inside of the corner's frame.
    fn trace(&self) -> Option<Area> {
        let Corner { row: top, col: near, step } = self.corner;
        let starts_side = self.is_hidden(top + 1, near) || self.grid.arms(top + 1, near) & UP != 0;
        if !starts_side && !self.allows_gaps {
            return None;
        }
        let (mut guess, mut junctions) = (None, 0);
        let columns = 0..i32::from(self.grid.0.size.cols);
        for far in (1..).map(|it| near + it * step).take_while(|it| columns.contains(it)) {
            let is_corner = has(self.grid.arms(top, far), DOWN | self.arms().1)
                && !self.grid.sets_off_title(top, far)
                && (!self.is_hidden(top, far) || self.is_hidden(top + 1, far));
            if is_corner || self.is_hidden(top, far) {
                junctions += usize::from(is_corner);
                match self.bottom(far) {
                    Some(Bottom::Seen(bottom)) => return self.inside(bottom, far),
                    Some(Bottom::Hidden(bottom)) => {
                        // A corner that shows is a better guess than one that does not.
                        let found = self.inside(bottom, far);
                        if found.is_some() && !self.is_hidden(top, far) {
                            return found;
                        }
                        guess = guess.or(found);
                    }
                    None => {}
                }
            }
            // A divider that leads nowhere may lead under a popup, so only the last try passes it.
            // Between two ASCII frames, `+ text +` is no edge, and what lies beyond it is none either.
            let leads_down = has(self.grid.arms(top + 1, far), UP)
                || has(self.grid.line(top, far), HORIZONTAL)
                    && (self.grid.line(top + 1, far) != 0 || self.grid.is_certain(top, far));
            let is_divider = is_corner
                && !self.is_hidden(top, far)
                && self.grid.line(top, far) != 0
                && leads_down;
            let stops = is_divider && (!self.allows_gaps || !self.is_edge(top, far, false));
            if junctions > MAX_JUNCTIONS || stops || self.ends_edge(top, far, 1) {
                break;
            }
        }
        guess
    }

    /// The arms that lead into the frame from its near side, and from its far side.
    fn arms(&self) -> (Arms, Arms) {
        if self.corner.step == 1 { (RIGHT, LEFT) } else { (LEFT, RIGHT) }
    }

    fn inside(&self, bottom: i32, far: i32) -> Option<Area> {
        let Corner { row: top, col: near, .. } = self.corner;
        let inside = Area { rows: top + 1..bottom, cols: near.min(far) + 1..near.max(far) };
        Some(inside).filter(|it| it.cells() > 0)
    }

    /// A popup's own border hides nothing where it only runs along the frame's, as a neighbour's does.
    fn is_hidden(&self, row: i32, col: i32) -> bool {
        let Corner { row: top, col: near, .. } = self.corner;
        let is_neighbour = |it: &Area| it.has(top, near);
        self.popups.iter().any(|it| it.has(row, col) && !is_neighbour(it))
    }

    /// Follows both sides down.
    fn bottom(&self, far: i32) -> Option<Bottom> {
        let (Corner { row: top, col: near, .. }, grid) = (self.corner, self.grid);
        let are_certain = |row| grid.is_certain(row, near) && grid.is_certain(row, far);
        if !self.is_edge(top, far, false) {
            return None;
        }
        let (mut hidden, mut shows_far, mut has_gaps) = (None, !self.is_hidden(top, far), false);
        let mut near_gaps = 0;
        for row in top + 1..i32::from(grid.0.size.rows) {
            let side = |col| (!self.is_hidden(row, col)).then(|| grid.arms(row, col));
            let (sides, (ahead, behind)) = ([side(near), side(far)], self.arms());
            shows_far |= sides[1].is_some();
            let closes = |side: Option<Arms>, arm| side.is_none_or(|it| has(it, UP | arm));
            if closes(sides[0], ahead) && closes(sides[1], behind) {
                let is_crossed = |col| self.ends_edge(row, col, -1);
                let is_edge = self.is_edge(row, far, true);
                let is_bottom = is_edge && !(near.min(far) + 1..near.max(far)).any(is_crossed);
                if is_edge && !is_bottom && !self.allows_gaps {
                    // What crosses it may be a popup that has yet to be found.
                    break;
                }
                let are_lines = || [near, far].iter().all(|col| grid.line(row, *col) != 0);
                if is_bottom && sides == [None, None] {
                    hidden = hidden.or((row > top + 1).then_some(row));
                } else if is_bottom
                    && 2 * near_gaps < row - top
                    && (!has_gaps || are_certain(top) || are_lines())
                {
                    return Some(if shows_far { Bottom::Seen(row) } else { Bottom::Hidden(row) });
                }
            }
            let is_gap = |side: &&Option<Arms>| side.is_some_and(|it| !has(it, VERTICAL));
            let is_corner = |it: Arms| it & VERTICAL != 0 && it & HORIZONTAL != 0;
            let gaps: Vec<_> = sides.iter().filter(is_gap).flatten().collect();
            has_gaps |= !gaps.is_empty();
            near_gaps += i32::from(is_gap(&&sides[0]));
            let is_shifted =
                |by| [near, far].iter().all(|col| grid.line(row, col + by) == VERTICAL);
            match gaps[..] {
                [] => {}
                [gap] if self.allows_gaps && !is_corner(*gap) && !sides.contains(&None) => {}
                [_, _] if self.allows_gaps && [-2, -1, 1, 2].into_iter().any(is_shifted) => {}
                _ => break,
            }
        }
        hidden.map(Bottom::Hidden)
    }

    /// Between corners that are certain, an edge may be all title. Otherwise it needs some line,
    /// and a bottom edge needs more than a hyphen in a row of text.
    fn is_edge(&self, row: i32, far: i32, is_bottom: bool) -> bool {
        let (near, grid) = (self.corner.col, self.grid);
        let is_doubtful = |col| !self.is_hidden(row, col) && !grid.is_certain(row, col);
        let (first, last) = (near.min(far) + 1, near.max(far) - 1);
        if first > last || !is_doubtful(near) && !is_doubtful(far) {
            return true;
        }
        let is_line = |col| has(grid.line(row, col), HORIZONTAL) || is_block(grid.char(row, col));
        let ends = [first, last].map(|col| (!self.is_hidden(row, col)).then(|| is_line(col)));
        let has_run = || (first..last).any(|col| is_line(col) && is_line(col + 1));
        !ends.contains(&Some(false)) || ends.contains(&Some(true)) && (!is_bottom || has_run())
    }

    /// Whether another frame's corner or side stands in an edge. `inwards` is 1 for a top edge and
    /// -1 for a bottom one. A corner with no side on it only sets off a title, as in `─┐cpu┌─`.
    fn ends_edge(&self, row: i32, col: i32, inwards: i32) -> bool {
        let (inner, outer) = if inwards == 1 { (DOWN, UP) } else { (UP, DOWN) };
        let own = self.grid.line(row, col);
        has(own, inner)
            && !has(own, HORIZONTAL)
            && has(self.grid.line(row + inwards, col), outer)
            && !self.grid.sets_off_title(row, col)
            && !self.is_hidden(row, col)
    }
}
