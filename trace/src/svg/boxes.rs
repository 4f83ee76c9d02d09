//! Box and block characters as shapes. A font's own leave gaps between rows.

use std::fmt::Write;

use ttyproof_vterm::Rgb;

use super::{CELL_HEIGHT, CELL_WIDTH};

/// For each character from U+2500 on, its left, right, upper and lower arm as a hex digit:
/// 1 is light, 2 heavy and 3 double. Dashed lines are drawn solid.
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

const WIDTH: f32 = CELL_WIDTH as f32;
const HEIGHT: f32 = CELL_HEIGHT as f32;
/// The centre lies in the middle of a pixel, which keeps thin lines sharp.
const MIDDLE: f32 = HEIGHT / 2.0 + 0.5;

pub(super) fn is_drawn(cell: &str) -> bool {
    let mut chars = cell.chars();
    matches!(
        (chars.next(), chars.next()),
        (Some('\u{2500}'..='\u{2570}' | '\u{2574}'..='\u{259f}'), None)
    )
}

/// Draws neighbouring characters from the point `x`, `y`.
pub(super) fn draw(text: &str, x: u32, y: u32, ink: Rgb, paper: Rgb) -> String {
    let mut paths = Paths::default();
    for (c, index) in text.chars().zip(0..) {
        paths.origin = ((x + index * CELL_WIDTH) as f32, y as f32);
        match c {
            '╭'..='╰' => paths.arc(ARMS[c as usize - 0x2500]),
            '─'..='╿' => paths.arms(ARMS[c as usize - 0x2500]),
            _ => paths.block(c as usize - 0x2580),
        }
    }
    let [solid, gaps, light, medium, dark] = &paths.fills;
    let fill = |color, opacity| format!(r#"fill="{color}"{opacity} shape-rendering="crispEdges""#);
    let layers = [
        (solid, fill(ink, "")),
        (gaps, fill(paper, "")),
        (light, fill(ink, r#" opacity=".25""#)),
        (medium, fill(ink, r#" opacity=".5""#)),
        (dark, fill(ink, r#" opacity=".75""#)),
        (&paths.arcs, format!(r#"fill="none" stroke="{ink}""#)),
    ];
    layers
        .iter()
        .filter(|(path, _)| !path.is_empty())
        .map(|(path, paint)| format!(r#"<path d="{path}" {paint}/>"#))
        .collect()
}

#[derive(Default)]
struct Paths {
    origin: (f32, f32),
    /// Solid, the gaps inside double lines, and three shades.
    fills: [String; 5],
    arcs: String,
}

impl Paths {
    fn rectangle(&mut self, layer: usize, [left, right]: [f32; 2], [top, bottom]: [f32; 2]) {
        let (x, y) = self.origin;
        let _ = write!(
            self.fills[layer],
            "M{} {}H{}V{}H{}z",
            x + left,
            y + top,
            x + right,
            y + bottom,
            x + left
        );
    }

    fn arms(&mut self, arms: u16) {
        for (arm, shift) in [12, 8, 4, 0].into_iter().enumerate() {
            // A double line is a thick one with a gap drawn inside it.
            let strokes: &[(usize, f32)] = match arms >> shift & 3 {
                0 => &[],
                1 => &[(0, 0.5)],
                2 => &[(0, 1.5)],
                _ => &[(0, 1.5), (1, 0.5)],
            };
            for &(layer, half) in strokes {
                let (mut across, mut down) =
                    ([WIDTH / 2.0 - half, WIDTH / 2.0 + half], [MIDDLE - half, MIDDLE + half]);
                match arm {
                    0 => across[0] = 0.0,
                    1 => across[1] = WIDTH,
                    2 => down[0] = 0.0,
                    _ => down[1] = HEIGHT,
                }
                self.rectangle(layer, across, down);
            }
        }
    }

    fn arc(&mut self, arms: u16) {
        let ((x, y), radius) = (self.origin, WIDTH / 2.0);
        let side = if arms & 0x1000 != 0 { x } else { x + WIDTH };
        let (end, bend) = if arms & 0x10 != 0 { (y, -radius) } else { (y + HEIGHT, radius) };
        let (centre, middle) = (x + radius, y + MIDDLE);
        let _ = write!(
            self.arcs,
            "M{side} {middle}Q{centre} {middle} {centre} {}V{end}",
            middle + bend
        );
    }

    /// `index` counts from U+2580.
    fn block(&mut self, index: usize) {
        let (across, down, eighths) =
            ([0.0, WIDTH], [0.0, HEIGHT], |count: usize| count as f32 / 8.0);
        match index {
            0 => self.rectangle(0, across, [0.0, HEIGHT / 2.0]),
            1..=8 => self.rectangle(0, across, [HEIGHT * eighths(8 - index), HEIGHT]),
            9..=15 => self.rectangle(0, [0.0, WIDTH * eighths(16 - index)], down),
            16 => self.rectangle(0, [WIDTH / 2.0, WIDTH], down),
            17..=19 => self.rectangle(index - 15, across, down),
            20 => self.rectangle(0, across, [0.0, HEIGHT * eighths(1)]),
            21 => self.rectangle(0, [WIDTH * eighths(7), WIDTH], down),
            _ => {
                for quadrant in (0..4u8).filter(|bit| QUADRANTS[index - 22] >> bit & 1 == 1) {
                    let half = |which: u8, length: f32| {
                        [which, which + 1].map(|edge| f32::from(edge) * length / 2.0)
                    };
                    self.rectangle(0, half(quadrant % 2, WIDTH), half(quadrant / 2, HEIGHT));
                }
            }
        }
    }
}
