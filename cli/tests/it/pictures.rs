//! The pixels of GIF and PNG files, and the animated SVG.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;

use crate::Project;
use crate::demo::frames;

const CELL: (usize, usize) = (9, 18);
const PADDING: usize = 12;
const DARK: [u8; 3] = [0x17, 0x1a, 0x21];
const INK: [u8; 3] = [0xdf, 0xe2, 0xe8];

#[derive(Clone, PartialEq)]
struct Image {
    width: usize,
    pixels: Vec<[u8; 3]>,
}

impl Image {
    fn size(&self) -> (usize, usize) {
        (self.width, self.pixels.len() / self.width)
    }

    /// From the corner of the screen.
    fn at(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels[(PADDING + y) * self.width + PADDING + x]
    }

    fn cell(&self, col: usize, row: usize) -> Vec<[u8; 3]> {
        let pixel = |at| self.at(col * CELL.0 + at % CELL.0, row * CELL.1 + at / CELL.0);
        (0..CELL.0 * CELL.1).map(pixel).collect()
    }
}

fn png(project: &Project, name: &str) -> Image {
    let file = BufReader::new(File::open(project.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    let pixels = bytes.chunks(info.color_type.samples()).map(|it| [it[0], it[1], it[2]]).collect();
    Image { width: info.width as usize, pixels }
}

/// Each frame as it shows, and its milliseconds.
fn gif(project: &Project, name: &str) -> Vec<(Image, u64)> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(File::open(project.path(name)).unwrap()).unwrap();
    let (width, height) = (usize::from(decoder.width()), usize::from(decoder.height()));
    let (mut image, mut frames) =
        (Image { width, pixels: vec![[0; 3]; width * height] }, Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let [left, top, across] = [frame.left, frame.top, frame.width].map(usize::from);
        for (at, it) in frame.buffer.chunks(4).enumerate().filter(|(_, it)| it[3] > 0) {
            image.pixels[(top + at / across) * width + left + at % across] = [it[0], it[1], it[2]];
        }
        frames.push((image.clone(), u64::from(frame.delay) * 10));
    }
    frames
}

fn still(output: &str, options: &str) -> Image {
    let project = Project::with(&[("out", &format!("\x1b[?25l{}", output.replace('\n', "\r\n")))]);
    assert_eq!(
        project.sh(&format!("ttyproof show out --size 20x4 -o a.PNG {options}")).says(0, &[]),
        ""
    );
    png(&project, "a.PNG")
}

#[test]
fn lines_and_blocks_join() {
    let image = still("┌──┐██\n│  │██\n╰──╯", "");
    assert_eq!(image.size(), (20 * CELL.0 + 2 * PADDING, 4 * CELL.1 + 2 * PADDING));
    assert!((4..32).all(|x| image.at(x, 9) == INK && image.at(x, 8) == DARK));
    assert!((9..40).all(|y| image.at(4, y) == INK && image.at(3, y) == DARK));
    assert!((9..27).all(|x| image.at(x, 45) == INK));
    assert!([(4, 0), (5, 0), (4, 1), (5, 1)].iter().all(|it| image.cell(it.0, it.1) == [INK; 162]));
}

#[test]
fn each_style_and_shape_looks_different() {
    let styles =
        ["0", "1", "2", "3", "1;3", "4", "4:2", "4:3", "4:4", "4:5", "4;58:5:1", "7", "9", "8"];
    let row: String = styles.iter().map(|style| format!("\x1b[{style}mx\x1b[m")).collect();
    let image = still(
        &format!(
            "{row}\n─┄┈╌━═╱╲╳⠋⠙░▒▓\u{e0b0}\u{e0b1}\u{e0b2}\u{e0b3}\n\x1b[48;2;1;2;3m \x1b[mee\u{301}q\u{301}q"
        ),
        "",
    );
    for (row, count) in [(0, styles.len()), (1, 18), (2, 5)] {
        assert_eq!(
            (0..count).map(|col| image.cell(col, row)).collect::<BTreeSet<_>>().len(),
            count
        );
    }
    assert_eq!((image.cell(13, 0), image.cell(0, 2)), (vec![DARK; 162], vec![[1, 2, 3]; 162]));
    let cursors = ["", "\x1b[?25h", "\x1b[?25h\x1b[4 q", "\x1b[?25h\x1b[6 q"];
    assert_eq!(BTreeSet::from(cursors.map(|it| still(it, "").cell(0, 0))).len(), 4);
}

#[test]
fn options_change_the_look() {
    assert_eq!(still("", "--theme light").at(0, 0), [255; 3]);
    assert_eq!(still("", "--font-size 30").size(), (20 * 18 + 48, 4 * 36 + 48));
    let (plain, titled) = (still("", "--window"), still("", "--window=Hi"));
    assert!(plain.size().1 > still("", "").size().1 && plain != titled);
    for size in 4..12 {
        still("\x1b[4:4m╭┄⣿x", &format!("--font-size {size} --window=Hi"));
    }
    let project = Project::with(&[("out", "\u{10fffd}")]);
    project.sh("ttyproof show out -o a.png").says(0, &["warning: no installed font has"]);
    project
        .sh("ttyproof show out --size 1000x1000 -o b.png")
        .says(2, &["50 million", "--font-size"]);
    project.sh("ttyproof show out --theme light").says(2, &["-o FILE"]);
}

#[test]
#[ignore = "needs fonts-noto-cjk and fonts-noto-color-emoji"]
fn the_system_has_the_fonts_for_wide_characters() {
    let image = still("日本🎉", "");
    let cells: BTreeSet<_> = (0..7).map(|col| image.cell(col, 0)).collect();
    assert_eq!((cells.len(), image.cell(6, 0)), (7, vec![DARK; 162]));
    assert!(image.cell(4, 0).iter().any(|[r, _, b]| r.saturating_sub(*b) > 100));
}

#[test]
fn each_frame_of_a_gif_is_the_picture_of_its_screen() {
    let script = r#"size 20x4
spawn sh -c 'while read x; do printf "\033[3;33;44m%s\033[m ╭─╮\n" $x; done'
type "fjW\nab"
press Backspace
pause 20m
type "\nc\n""#;
    let project = Project::with(&[("a.proof", script)]);
    project.sh("ttyproof demo a.proof -o a.gif && ttyproof demo a.proof -o a.cast").says(0, &[]);
    let (mut shown, cast) = (gif(&project, "a.gif"), project.read("a.cast"));
    shown.dedup_by(|next, last| (next.0 == last.0).then(|| last.1 += next.1).is_some());
    assert_eq!(
        Vec::from_iter(shown.iter().map(|it| it.1)),
        Vec::from_iter(frames(&cast).iter().map(|it| it.1))
    );
    for (index, (image, _)) in shown.iter().enumerate() {
        project
            .sh(&format!("head -n {} a.cast | ttyproof show - -o a.png", index + 2))
            .says(0, &[]);
        assert!(*image == png(&project, "a.png"), "frame {index}");
    }
}

#[test]
fn a_gif_keeps_close_to_more_colours_than_it_can_have() {
    let color = |at: usize| [(at % 40 * 6) as u8, (at / 40 * 20) as u8, 99];
    let cell = |[r, g, b]: [u8; 3]| format!("\x1b[48;2;{r};{g};{b}m ");
    let output: String = (0..400).map(color).map(cell).collect();
    let project = Project::with(&[("out", &output), ("a.proof", "size 40x11\nspawn cat out")]);
    project.sh("ttyproof demo a.proof -o a.gif").says(0, &[]);
    let (image, _) = gif(&project, "a.gif").pop().unwrap();
    for at in 0..399 {
        let found = image.cell(at % 40, at / 40)[0];
        assert!(found.iter().zip(color(at)).all(|(a, b)| a.abs_diff(b) <= 12), "{at}: {found:?}");
    }
    assert_eq!(image.pixels[0], DARK);
}

#[test]
fn the_largest_screen_decides_the_size() {
    let project = Project::with(&[("a.proof", "size 10x5\nspawn cat\nresize 20x2")]);
    project.sh("ttyproof demo a.proof -o a.gif").says(0, &[]);
    let [(tall, _), (wide, _)] = &gif(&project, "a.gif")[..] else { panic!("two frames") };
    assert_eq!(tall.size(), (20 * CELL.0 + 2 * PADDING, 5 * CELL.1 + 2 * PADDING));
    let is_inside =
        |image: &Image| [(15, 1), (5, 4)].map(|(col, row)| image.cell(col, row)[0] == DARK);
    assert_eq!((is_inside(tall), is_inside(wide)), ([false, true], [true, false]));
}

#[test]
#[ignore = "needs chromium and xmllint"]
fn a_browser_shows_each_frame_of_an_svg_as_text() {
    let script = "size 30x3\nspawn cat\ntype \"<b>&\\n]]>\\n世\\n\"\npress <";
    let project = Project::with(&[("a.proof", script)]);
    let draw = "ttyproof demo a.proof -o a.svg --keys '--window=</svg>' && xmllint --noout a.svg";
    project
        .sh(&format!("{draw} && ttyproof demo a.proof -o a.svg && ttyproof demo a.proof -o a.cast"))
        .says(0, &[]);
    let film = frames(&project.read("a.cast"));
    let times: Vec<_> = film
        .iter()
        .scan(0, |start, (_, millis)| {
            *start += millis;
            Some(*start - millis / 2)
        })
        .collect();
    let code = format!(
        "const svg = document.querySelector('svg'); svg.pauseAnimations();
         // The animations start after this event.
         onload = () => setTimeout(() => document.body.textContent = {times:?}.map(time => {{
             svg.setCurrentTime(time / 1000);
             const boxes = [...svg.querySelectorAll('text')].map(it => [it.getBoundingClientRect(), it]);
             const shown = boxes.filter(it => it[0].width).sort((a, b) => a[0].top - b[0].top);
             return encodeURIComponent(shown.map(it => it[1].textContent).join('\\n'));
         }}).join(','), 100);"
    );
    project.write(
        "a.html",
        format!("<meta charset=utf-8><body>{}<script>{code}</script>", project.read("a.svg")),
    );
    let page = crate::reports::browser(&project, "a.html").says(0, &[]);
    let encoded = |byte: u8| {
        if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") }
    };
    let texts: Vec<String> =
        film.iter().map(|(text, _)| text.bytes().map(encoded).collect()).collect();
    assert!(page.contains(&format!("<body>{}</body>", texts.join(","))), "{page}\n{texts:?}");
}
