//! The list of a trace's steps, and their screens.

use std::collections::HashMap;
use std::fmt::Write;

use ttyproof_vterm::Screen;

use super::list::name;
use super::{messages, time};
use crate::svg::{self, METRICS};
use crate::{Message, Step, html, xml};

/// How the steps start that work beside the program. A trace gives them the next screen that it
/// gets, which may be that of a later program or of another terminal.
const BESIDE: [&str; 5] = ["file ", "run ", "terminal ", "check file ", "check no-file "];
const FIRST_TERMINAL: &str = "main";

/// Steps in a row with the same screen share its picture.
pub(super) fn player(
    steps: &[Step],
    mut traffic: &[Message],
    included: &[Option<String>],
) -> String {
    if steps.is_empty() {
        return String::new();
    }
    let has_terminals = steps.iter().any(|step| turns_to(step).is_some());
    let (mut items, mut frames, mut count, mut shown) = (String::new(), String::new(), 0, None);
    let (mut terminal, mut screens, mut last_file) = (FIRST_TERMINAL, HashMap::new(), None);
    for (index, step) in steps.iter().enumerate() {
        terminal = turns_to(step).unwrap_or(terminal);
        let is_beside = is_beside(step);
        if !is_beside {
            screens.insert(terminal, step.screen.as_ref());
        }
        let screen = screens.get(terminal).copied();
        let before = shown.replace(screen);
        if before != Some(screen) {
            let picture = match screen {
                Some(Some(screen)) => picture(screen, before.flatten().flatten()),
                Some(None) => r#"<p class="note">No screen.</p>"#.to_owned(),
                None => r#"<p class="note">No program has started here yet.</p>"#.to_owned(),
            };
            let _ = write!(frames, "<div hidden>{picture}</div>");
            count += 1;
        }
        items += &messages::items(messages::take_before(step, &mut traffic));
        let file = included.get(index).and_then(Option::as_deref);
        if let Some(file) = file.filter(|_| file != last_file) {
            let (title, name) = (xml(file), name(file));
            let _ = write!(items, r#"<li class="included file" title="{title}">in {name}</li>"#);
        }
        last_file = file;
        let caption = [
            file.map(|file| format!(" · {file}:{}", step.line)),
            has_terminals.then(|| format!(" · terminal {terminal}")),
            screen.flatten().map(|_| {
                format!(" · the screen {}", if is_beside { "as last seen" } else { "after it" })
            }),
        ];
        let caption: String = caption.into_iter().flatten().collect();
        let class = if file.is_some() { r#" class="included""# } else { "" };
        let _ = write!(items, "<li{class}>{}</li>", button(step, count - 1, &caption));
    }
    items += &messages::items(traffic);
    format!(
        r#"<div class="player"><ol class="steps">{items}</ol><figure><figcaption></figcaption><div class="frames">{frames}</div></figure></div>"#
    )
}

/// It has an unseen frame at the lowest change from the screen before, for the page to scroll to.
fn picture(screen: &Screen, before: Option<&Screen>) -> String {
    let change = (0..screen.size().rows()).rev().find_map(|row| {
        let (old, now) = (svg::cells(before?, row), svg::cells(screen, row));
        let is_new =
            |col: &usize| old.get(*col).map_or(!now[*col].is_blank(), |it| *it != now[*col]);
        let col = (0..now.len()).find(is_new)? as u16;
        Some(svg::frame("change", col..col + 1, u32::from(row) * METRICS.height))
    });
    html::screen_with(screen, &change.unwrap_or_default())
}

pub(super) fn is_beside(step: &Step) -> bool {
    BESIDE.iter().any(|start| step.label.starts_with(start))
}

fn turns_to(step: &Step) -> Option<&str> {
    step.label.strip_prefix("terminal ")
}

fn button(step: &Step, frame: usize, caption: &str) -> String {
    let (verb, rest) = step.label.split_once(' ').unwrap_or((&step.label, ""));
    let mut time = time(step.duration);
    time.extend(step.clock.map(|clock| format!(" · clock {:.3} s", clock.as_secs_f64())));
    format!(
        r#"<button data-frame="{frame}" data-caption="{}"{}><span class="line">{}</span><code><b>{}</b> {}</code><span class="time">{time}</span></button>"#,
        xml(caption),
        if step.failed { r#" class="failed""# } else { "" },
        step.line,
        xml(verb),
        xml(rest),
    )
}
