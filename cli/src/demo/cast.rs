//! A demo as an asciicast, version 2.

use std::time::Duration;

use serde_json::json;
use ttyproof_trace::paint;
use ttyproof_trace::svg::Colors;
use ttyproof_vterm::Screen;

use crate::picture::{Animation, Appearance};

pub(super) fn cast(animation: &Animation, appearance: &Appearance) -> String {
    let first = &animation.frames[0].screen;
    let (size, colors) = (first.size(), appearance.colors(first));
    let title =
        appearance.window.iter().flatten().map(|title| format!(r#", "title": {}"#, json!(title)));
    let mut out = format!(
        r#"{{"version": 2, "width": {}, "height": {}, "env": {{"TERM": "xterm-256color"}}, "theme": {}{}}}"#,
        size.cols(),
        size.rows(),
        theme(colors),
        title.collect::<String>()
    );
    let mut event = |time: Duration, code: char, data: &str| {
        out += &format!("\n[{:.3}, \"{code}\", {}]", time.as_secs_f64(), json!(data));
    };
    let (mut shown, mut caption) = (None::<&Screen>, None);
    for frame in &animation.frames {
        if shown.is_some_and(|shown| shown.size() != frame.screen.size()) {
            event(frame.start, 'r', &frame.screen.size().to_string());
        }
        if shown != Some(&frame.screen) {
            event(frame.start, 'o', &paint(shown.replace(&frame.screen), &frame.screen));
        }
        if std::mem::replace(&mut caption, frame.caption.as_ref()) != frame.caption.as_ref() {
            caption.iter().for_each(|caption| event(frame.start, 'm', caption));
        }
    }
    // An asciicast ends with its last event.
    event(animation.length, 'o', "\x1b[m");
    out + "\n"
}

fn theme(colors: Colors) -> serde_json::Value {
    let palette = colors.palette().map(|color| color.to_string()).join(":");
    json!({ "fg": colors.foreground.to_string(), "bg": colors.background.to_string(), "palette": palette })
}
