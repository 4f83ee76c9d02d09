//! What the report of a run and the explorer's page are both made of.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ttyproof_vterm::Screen;

use crate::svg::{self, Colors};
use crate::{write_atomically, xml};

const PAGE: &str = "index.html";
/// How every page's title starts.
const TITLE: &str = "<title>ttyproof";

/// A page that loads nothing. Its `title` is text that follows "ttyproof", and the rest is markup.
pub fn document(title: &str, style: &str, body: &str) -> String {
    let (title, base) = (xml(title), include_str!("base.css"));
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
{TITLE}{title}</title>
<style>
{base}{style}</style>
</head>
<body>
{body}</body>
</html>
"#
    )
}

/// A screen in a box that scrolls, where it would otherwise shrink until it cannot be read.
pub fn screen(screen: &Screen) -> String {
    screen_with(screen, "")
}

/// The same, with more SVG elements over its cells.
pub(crate) fn screen_with(screen: &Screen, overlay: &str) -> String {
    let (picture, colors) = (svg::draw(screen, overlay, ""), Colors::new(screen, None));
    scrolling(&picture, svg::extent(screen).0, colors, "Screen")
}

/// The box for pictures that are `width` pixels wide together.
pub(crate) fn scrolling(pictures: &str, width: u32, colors: Colors, label: &str) -> String {
    format!(
        r#"<div class="screen" tabindex="0" role="group" aria-label="{label}" style="--width:{width};background:{}"><div>{pictures}</div></div>"#,
        colors.background
    )
}

/// Writes the page of a report's directory, and gives its path.
pub fn write(folder: &Path, page: &str) -> io::Result<PathBuf> {
    let path = folder.join(PAGE);
    write_atomically(&path, page.as_bytes()).map(|()| path)
}

/// Stands in for the page while a run lasts, so that one that is killed leaves no older results.
pub fn write_unfinished(folder: &Path) -> io::Result<()> {
    write_notice(folder, "The run has not finished", "It is still going, or it was killed.")
}

/// Stands in for the page of a run that has stopped with this error.
pub fn write_error(folder: &Path, error: &str) -> io::Result<()> {
    write_notice(folder, "The run stopped with an error", error)
}

fn write_notice(folder: &Path, heading: &str, text: &str) -> io::Result<()> {
    let style = "body { margin: 24px; } pre { white-space: pre-wrap; }\n";
    let body = format!("<h1>{heading}</h1>\n<pre>{}</pre>\n", xml(text));
    write(folder, &document(&format!(": {}", heading.to_lowercase()), style, &body)).map(drop)
}

/// Whether an earlier run has left its page in the directory.
pub fn has_page(folder: &Path) -> bool {
    let (path, mut start) = (folder.join(PAGE), Vec::new());
    let read = |file: File| file.take(1024).read_to_end(&mut start);
    path.is_file()
        && File::open(path).and_then(read).is_ok()
        && String::from_utf8_lossy(&start).contains(TITLE)
}
