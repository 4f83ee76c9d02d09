//! The terminal that VHS would open: its shell, its size and its clock.

use std::collections::BTreeMap;

use ttyproof_expect::Command;
use ttyproof_vterm::Size;

/// Started with no files of the user's, no history, and the prompt `> `.
pub(super) struct Shell {
    pub(super) words: &'static [&'static str],
    pub(super) prompt: Option<(&'static str, &'static str)>,
}

pub(super) static SHELLS: [Shell; 4] = [
    Shell {
        words: &["bash", "--noprofile", "--norc", "+o", "history"],
        prompt: Some(("PS1", r"\[\e[94m\]>\[\e[m\] ")),
    },
    Shell { words: &["zsh", "--no-rcs"], prompt: Some(("PS1", "%F{12}>%f ")) },
    Shell {
        words: &[
            "fish",
            "--no-config",
            "--private",
            "--init-command",
            "set fish_greeting; function fish_prompt; printf '\\e[94m>\\e[m '; end",
        ],
        prompt: None,
    },
    Shell { words: &["sh"], prompt: Some(("PS1", "> ")) },
];

/// What a tape's measures come to, unless it leaves the window as it is. VHS gives that in pixels,
/// and the cell's size depends on the font, so this takes a usual one.
pub(super) fn size(measures: &BTreeMap<&str, f64>) -> Option<Size> {
    ["Width", "Height", "Columns", "Rows"].iter().find(|name| measures.contains_key(*name))?;
    let get = |name, usual| measures.get(name).copied().unwrap_or(usual);
    let (font, edges) = (get("FontSize", 22.0), 2.0 * (get("Padding", 60.0) + get("Margin", 0.0)));
    let cols = (get("Width", 1200.0) - edges) / (0.6 * font + get("LetterSpacing", 1.0));
    let bar = get("WindowBar", 0.0) * get("WindowBarSize", 30.0);
    let rows = (get("Height", 600.0) - edges - bar) / (1.32 * font * get("LineHeight", 1.0));
    let whole = |count: f64, least| (count as u16).clamp(least, 1000);
    Size::new(whole(get("Columns", cols), 2), whole(get("Rows", rows), 1)).ok()
}

/// Whether programs can run in virtual time on this machine.
pub(super) fn has_virtual_time() -> bool {
    Command::new("true").virtual_time().spawn().is_ok_and(|mut app| app.exit(0).is_ok())
}
