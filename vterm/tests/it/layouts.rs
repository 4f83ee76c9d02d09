//! On a random layout, each title leads to the inside of its own frame.

use std::collections::BTreeMap;

use fastrand::Rng;
use ttyproof_vterm::{Golden, Scope};

/// Each is indexed by a cell's arms: 1 up, 2 down, 4 left and 8 right.
const LINES: [&str; 5] = [
    "   │ ┘┐┤ └┌├─┴┬┼",
    "   │ ╯╮┤ ╰╭├─┴┬┼",
    "   ┃ ┛┓┫ ┗┏┣━┻┳╋",
    "   ║ ╝╗╣ ╚╔╠═╩╦╬",
    "   | +++ +++-+++",
];

/// A frame's border, with both ends.
#[derive(Clone, Copy, Debug)]
struct Rect {
    top: usize,
    left: usize,
    bottom: usize,
    right: usize,
}

impl Rect {
    fn has(self, row: usize, col: usize) -> bool {
        (self.top..=self.bottom).contains(&row) && (self.left..=self.right).contains(&col)
    }

    fn shrunk(self, by: usize) -> Self {
        let Self { top, left, bottom, right } = self;
        Self { top: top + by, left: left + by, bottom: bottom - by, right: right - by }
    }

    fn border(self) -> impl Iterator<Item = ((usize, usize), usize)> {
        let Self { top, left, bottom, right } = self;
        let across = (left..right)
            .flat_map(move |col| [top, bottom].map(|row| [((row, col), 8), ((row, col + 1), 4)]));
        let down = (top..bottom)
            .flat_map(move |row| [left, right].map(|col| [((row, col), 2), ((row + 1, col), 1)]));
        across.chain(down).flatten()
    }
}

/// `gap` is 0 where neighbours share a border.
fn split(rng: &mut Rng, area: Rect, gap: usize, frames: &mut Vec<Rect>) {
    let (height, width) = (area.bottom - area.top, area.right - area.left);
    let (mut first, mut second) = (area, area);
    match rng.u8(..7) {
        0..3 if width >= 24 => {
            first.right = area.left + rng.usize(11..=width - 13);
            second.left = first.right + gap;
        }
        3..6 if height >= 6 => {
            first.bottom = area.top + rng.usize(2..=height - 4);
            second.top = first.bottom + gap;
        }
        _ => {
            frames.push(area);
            if height >= 6 && width >= 15 && rng.bool() {
                let (inner, gap) = (area.shrunk(rng.usize(1..3)), rng.usize(..3));
                split(rng, inner, gap, frames);
            }
            return;
        }
    }
    split(rng, first, gap, frames);
    split(rng, second, gap, frames);
}

struct Canvas(Vec<Vec<String>>);

impl Canvas {
    fn write(&mut self, row: usize, col: usize, text: &str) {
        for (cell, text) in self.0[row][col..].iter_mut().zip(Golden::columns(text)) {
            *cell = text.to_owned();
        }
    }

    fn draw(&mut self, rng: &mut Rng, frames: &[Rect], lines: &str) {
        let mut arms = BTreeMap::new();
        for frame in frames {
            let inside = frame.shrunk(1);
            for row in inside.top..=inside.bottom {
                let text = |_| rng.choice(['a', 'b', ' ', ' ', ' ', '.', '>']).unwrap();
                self.write(
                    row,
                    inside.left,
                    &(inside.left..=inside.right).map(text).collect::<String>(),
                );
            }
            frame.border().for_each(|(at, arm)| *arms.entry(at).or_insert(0) |= arm);
        }
        for (&(row, col), &arms) in &arms {
            self.0[row][col] = lines.chars().nth(arms).unwrap().into();
        }
        for frame in frames {
            let thumb = rng.choice(["", "", "▐", "█"]).unwrap();
            for row in frame.top + 1..rng.usize(frame.top..=frame.bottom) {
                if arms[&(row, frame.right)] == 3 {
                    self.write(row, frame.right, thumb);
                }
            }
        }
    }

    /// Writes a title where the top edge has no junction, if there is room.
    fn title(&mut self, rng: &mut Rng, frame: Rect, number: usize, line: char) -> Option<String> {
        let title = format!("{}{number:02}", rng.choice(["T", "世"]).unwrap());
        let shown = match rng.u8(..3) {
            0 => format!(" {title} "),
            1 if line != '-' => format!("┤{title}├"),
            _ => title.clone(),
        };
        let (width, margin) = (Golden::columns(&shown).len(), usize::from(line == '-'));
        let col = rng.usize(frame.left + 1 + margin..=frame.right - width - margin);
        let is_free = self.0[frame.top][col..col + width].iter().all(|it| it.starts_with(line));
        is_free.then(|| self.write(frame.top, col, &shown)).map(|()| title)
    }
}

/// One whose edge lies on a line or right beside it would leave it open what is on top.
fn place_popup(rng: &mut Rng, frames: &[Rect], canvas: &Canvas) -> Option<Rect> {
    let (top, left) = (rng.usize(1..canvas.0.len() - 5), rng.usize(1..canvas.0[0].len() - 14));
    let popup = Rect { top, left, bottom: top + rng.usize(2..5), right: left + 12 };
    let are_apart =
        |a: [usize; 2], b: [usize; 2]| a.iter().all(|a| b.iter().all(|b| a.abs_diff(*b) > 1));
    let is_clear = |it: &Rect| {
        are_apart([it.top, it.bottom], [popup.top, popup.bottom])
            && are_apart([it.left, it.right], [popup.left, popup.right])
    };
    let cuts_no_character =
        |row: &Vec<String>| !row[popup.left].is_empty() && !row[popup.right + 1].is_empty();
    (frames.iter().all(is_clear) && canvas.0.iter().all(cuts_no_character)).then_some(popup)
}

#[test]
fn each_title_leads_to_its_frame() {
    let (mut checked, mut covered) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (cols, rows, gap) = (rng.usize(30..70), rng.usize(10..24), rng.usize(..3));
        let (mut frames, mut canvas) = (Vec::new(), Canvas(vec![vec![" ".to_owned(); cols]; rows]));
        split(rng, Rect { top: 0, left: 0, bottom: rows - 1, right: cols - 1 }, gap, &mut frames);
        let lines = rng.choice(LINES).unwrap();
        let line = lines.chars().nth(12).unwrap();
        canvas.draw(rng, &frames, lines);
        let titled = frames
            .iter()
            .zip(1..)
            .filter_map(|(it, number)| Some((*it, canvas.title(rng, *it, number, line)?)));
        let mut titled: Vec<_> = titled.collect();

        let popup = (0..20).find_map(|_| place_popup(rng, &frames, &canvas));
        if let Some(popup) = popup {
            canvas.draw(rng, &[popup], lines);
            titled.extend(canvas.title(rng, popup, 0, line).map(|title| (popup, title)));
        }

        let picture: Vec<_> = canvas.0.iter().map(|row| row.concat()).collect();
        let screen = crate::screen(&format!("{cols}x{rows}"), picture.join("\r\n"));
        for (frame, title) in titled.iter().filter(|(_, title)| screen.contains(title)) {
            let is_hidden =
                |row, col| !title.ends_with("00") && popup.is_some_and(|it| it.has(row, col));
            let corners = [frame.top, frame.bottom]
                .map(|row| [frame.left, frame.right].map(|col| is_hidden(row, col)));
            // With a whole side hidden, a frame's extent is a guess.
            if corners.as_flattened().iter().filter(|it| **it).count() > 1 {
                continue;
            }
            let is_crossed = frame.border().any(|((row, col), _)| is_hidden(row, col));
            let inside = frame.shrunk(1);
            let row = |row: usize| {
                let cell = |col: usize| {
                    if is_crossed && is_hidden(row, col) { " " } else { &canvas.0[row][col] }
                };
                (inside.left..=inside.right).map(cell).collect::<String>().trim_end().to_owned()
            };
            let expected: Vec<_> = (inside.top..=inside.bottom).map(row).collect();
            let pane = screen.scoped(&Scope::new().pane(title)).map(|it| it.rows().collect());
            assert_eq!(pane, Ok(expected), "seed {seed}, {title} in\n{screen}");
            (checked, covered) = (checked + 1, covered + usize::from(is_crossed));
        }
    }
    assert!(checked > 1000 && covered > 50, "{checked} {covered}");
}
