//! Box, block, braille and Powerline characters as shapes. A font's own leave gaps between rows.

use std::fmt::Write;

use ttyproof_vterm::Rgb;

use super::figure::{Brush, Figure, Metrics};

/// For each character from U+2500 on, its left, right, upper and lower arm as a hex digit:
/// 1 is light, 2 heavy and 3 double.
#[rustfmt::skip]
const ARMS: [u16; 128] = [
    0x1100, 0x2200, 0x0011, 0x0022, 0x1100, 0x2200, 0x0011, 0x0022, // ─━│┃┄┅┆┇
    0x1100, 0x2200, 0x0011, 0x0022, 0x0101, 0x0201, 0x0102, 0x0202, // ┈┉┊┋┌┍┎┏
    0x1001, 0x2001, 0x1002, 0x2002, 0x0110, 0x0210, 0x0120, 0x0220, // ┐┑┒┓└┕┖┗
    0x1010, 0x2010, 0x1020, 0x2020, 0x0111, 0x0211, 0x0121, 0x0112, // ┘┙┚┛├┝┞┟
    0x0122, 0x0221, 0x0212, 0x0222, 0x1011, 0x2011, 0x1021, 0x1012, // ┠┡┢┣┤┥┦┧
    0x1022, 0x2021, 0x2012, 0x2022, 0x1101, 0x2101, 0x1201, 0x2201, // ┨┩┪┫┬┭┮┯
    0x1102, 0x2102, 0x1202, 0x2202, 0x1110, 0x2110, 0x1210, 0x2210, // ┰┱┲┳┴┵┶┷
    0x1120, 0x2120, 0x1220, 0x2220, 0x1111, 0x2111, 0x1211, 0x2211, // ┸┹┺┻┼┽┾┿
    0x1121, 0x1112, 0x1122, 0x2121, 0x1221, 0x2112, 0x1212, 0x2221, // ╀╁╂╃╄╅╆╇
    0x2212, 0x2122, 0x1222, 0x2222, 0x1100, 0x2200, 0x0011, 0x0022, // ╈╉╊╋╌╍╎╏
    0x3300, 0x0033, 0x0301, 0x0103, 0x0303, 0x3001, 0x1003, 0x3003, // ═║╒╓╔╕╖╗
    0x0310, 0x0130, 0x0330, 0x3010, 0x1030, 0x3030, 0x0311, 0x0133, // ╘╙╚╛╜╝╞╟
    0x0333, 0x3011, 0x1033, 0x3033, 0x3301, 0x1103, 0x3303, 0x3310, // ╠╡╢╣╤╥╦╧
    0x1130, 0x3330, 0x3311, 0x1133, 0x3333, 0x0101, 0x1001, 0x1010, // ╨╩╪╫╬╭╮╯
    0x0110, 0x0000, 0x0000, 0x0000, 0x1000, 0x0010, 0x0100, 0x0001, // ╰╱╲╳╴╵╶╷
    0x2000, 0x0020, 0x0200, 0x0002, 0x1200, 0x0012, 0x2100, 0x0021, // ╸╹╺╻╼╽╾╿
];

/// For each character from U+2596 on, its quadrants as bits: upper left, upper right, lower left,
/// lower right.
const QUADRANTS: [u8; 10] = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];

/// For each bit of a braille character, the column and the row of its dot.
const DOTS: [(u8, u8); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
/// A row of one of these is a single wide one.
const EVEN: &str = "─━═▀▁▂▃▄▅▆▇█░▒▓▔";

const SOLID: usize = 0;
/// Inside double lines, and between dashes.
const GAPS: usize = 1;
const LIGHT_SHADE: usize = 2;
const ROUND: usize = 5;
const STROKES: usize = 6;

/// Whether a cell with this text is drawn as shapes, and not from a font.
pub fn is_drawn(cell: &str) -> bool {
    let mut chars = cell.chars();
    matches!(
        (chars.next(), chars.next()),
        (Some('\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}' | '\u{e0b0}'..='\u{e0b3}'), None)
    )
}

/// The shapes of neighbouring characters that are [drawn](is_drawn), from a point.
pub fn shapes(
    text: &str,
    (x, y): (u32, u32),
    (ink, paper): (Rgb, Rgb),
    metrics: Metrics,
) -> Vec<Figure> {
    let [x, y, step, height, line] =
        [x, y, metrics.width, metrics.height, metrics.line].map(|it| it as f32);
    let mut paths = Paths { x, y, width: step, height, line, layers: Default::default() };
    let chars: Vec<_> = text.chars().collect();
    for run in chars.chunk_by(|a, b| a == b && EVEN.contains(*a)) {
        paths.width = step * run.len() as f32;
        paths.add(run[0]);
        paths.x += paths.width;
    }
    let shade = |opacity| (ink, Brush::Sharp, opacity);
    let paints = [
        shade(1.0),
        (paper, Brush::Sharp, 1.0),
        shade(0.25),
        shade(0.5),
        shade(0.75),
        (ink, Brush::Smooth, 1.0),
        (ink, Brush::Line(metrics.line), 1.0),
    ];
    let layers = paths.layers.into_iter().zip(paints).filter(|(path, _)| !path.is_empty());
    layers.map(|(path, (color, brush, opacity))| Figure { path, color, brush, opacity }).collect()
}

/// The paths so far, and the cell that is next.
struct Paths {
    x: f32,
    y: f32,
    width: f32,
    height: f32,
    /// The thickness of a light line.
    line: f32,
    layers: [String; 7],
}

impl Paths {
    fn add(&mut self, c: char) {
        let (code, width, height) = (c as usize, self.width, self.height);
        match c {
            '╭'..='╰' => self.arc(ARMS[code - 0x2500]),
            '╱' => self.polyline(STROKES, &[(width, 0.0), (0.0, height)]),
            '╲' => self.polyline(STROKES, &[(0.0, 0.0), (width, height)]),
            '╳' => "╱╲".chars().for_each(|c| self.add(c)),
            '┄'..='┇' => self.dashes(ARMS[code - 0x2500], 3),
            '┈'..='┋' => self.dashes(ARMS[code - 0x2500], 4),
            '╌'..='╏' => self.dashes(ARMS[code - 0x2500], 2),
            '─'..='╿' => self.arms(ARMS[code - 0x2500]),
            '▀'..='▟' => self.block(code - 0x2580),
            '\u{2800}'..='\u{28ff}' => self.braille(code),
            '\u{e0b0}'..='\u{e0b3}' => {
                let (base, tip) = if code & 2 == 0 { (0.0, width) } else { (width, 0.0) };
                let layer = if code & 1 == 0 { ROUND } else { STROKES };
                self.polyline(layer, &[(base, 0.0), (tip, height / 2.0), (base, height)]);
            }
            _ => {}
        }
    }

    /// Its edges lie between pixels, which keeps it sharp.
    fn rectangle(&mut self, layer: usize, across: [f32; 2], down: [f32; 2]) {
        let [left, right] = across.map(|edge| self.x + edge.round());
        let [top, bottom] = down.map(|edge| self.y + edge.round());
        let _ = write!(self.layers[layer], "M{left} {top}H{right}V{bottom}H{left}z");
    }

    fn polyline(&mut self, layer: usize, points: &[(f32, f32)]) {
        for (index, (x, y)) in points.iter().enumerate() {
            let verb = if index == 0 { 'M' } else { 'L' };
            let _ = write!(self.layers[layer], "{verb}{} {}", self.x + x, self.y + y);
        }
    }

    /// Where light lines cross, so that they cover whole pixels.
    fn centre(&self) -> (f32, f32) {
        let half = self.line / 2.0;
        ((self.width / 2.0 - half).floor() + half, (self.height / 2.0 - half).ceil() + half)
    }

    fn arms(&mut self, arms: u16) {
        let (x, y) = self.centre();
        for (arm, shift) in [12, 8, 4, 0].into_iter().enumerate() {
            // A double line is a thick one with a gap drawn inside it.
            let strokes: &[(usize, f32)] = match arms >> shift & 3 {
                0 => &[],
                1 => &[(SOLID, 0.5)],
                2 => &[(SOLID, 1.5)],
                _ => &[(SOLID, 1.5), (GAPS, 0.5)],
            };
            for &(layer, half) in strokes {
                let half = half * self.line;
                let (mut across, mut down) = ([x - half, x + half], [y - half, y + half]);
                match arm {
                    0 => across[0] = 0.0,
                    1 => across[1] = self.width,
                    2 => down[0] = 0.0,
                    _ => down[1] = self.height,
                }
                self.rectangle(layer, across, down);
            }
        }
    }

    fn dashes(&mut self, arms: u16, count: u8) {
        self.arms(arms);
        let is_upright = arms & 0x3000 == 0;
        let length = if is_upright { self.height } else { self.width } / f32::from(count);
        for dash in 1..=count {
            let end = (length * f32::from(dash)).round();
            let gap = [end - (length / 3.0).max(1.0), end];
            match is_upright {
                true => self.rectangle(GAPS, [0.0, self.width], gap),
                false => self.rectangle(GAPS, gap, [0.0, self.height]),
            }
        }
    }

    fn arc(&mut self, arms: u16) {
        let (Self { x, y, width, height, .. }, (centre, middle)) = (&*self, self.centre());
        let side = if arms & 0x1000 != 0 { *x } else { x + width };
        let (end, bend) = if arms & 0x10 != 0 { (*y, -centre) } else { (y + height, centre) };
        let (centre, middle) = (x + centre, y + middle);
        let path = format!("M{side} {middle}Q{centre} {middle} {centre} {}V{end}", middle + bend);
        self.layers[STROKES] += &path;
    }

    /// `index` counts from U+2580.
    fn block(&mut self, index: usize) {
        let (width, height) = (self.width, self.height);
        let (across, down, eighths) =
            ([0.0, width], [0.0, height], |count: usize| count as f32 / 8.0);
        match index {
            0 => self.rectangle(SOLID, across, [0.0, height / 2.0]),
            1..=8 => self.rectangle(SOLID, across, [height * eighths(8 - index), height]),
            9..=15 => self.rectangle(SOLID, [0.0, width * eighths(16 - index)], down),
            16 => self.rectangle(SOLID, [width / 2.0, width], down),
            17..=19 => self.rectangle(LIGHT_SHADE + index - 17, across, down),
            20 => self.rectangle(SOLID, across, [0.0, height * eighths(1)]),
            21 => self.rectangle(SOLID, [width * eighths(7), width], down),
            _ => {
                for quadrant in (0..4u8).filter(|bit| QUADRANTS[index - 22] >> bit & 1 == 1) {
                    let half = |which: u8, length: f32| {
                        [which, which + 1].map(|edge| f32::from(edge) * length / 2.0)
                    };
                    self.rectangle(SOLID, half(quadrant % 2, width), half(quadrant / 2, height));
                }
            }
        }
    }

    fn braille(&mut self, code: usize) {
        let side = (self.width / 4.0).round().max(1.0);
        let span = |place: u8, room: f32| {
            let start = ((f32::from(place) + 0.5) * room - side / 2.0).round();
            [start, start + side]
        };
        for (_, (col, row)) in DOTS.into_iter().enumerate().filter(|(bit, _)| code >> bit & 1 == 1)
        {
            self.rectangle(SOLID, span(col, self.width / 2.0), span(row, self.height / 4.0));
        }
    }
}
