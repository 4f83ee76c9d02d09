//! A terminal's theme as JSON, as VHS, xterm.js and Windows Terminal write it.

use std::path::Path;

use serde_json::{Map, Value};
use ttyproof_script::Source;
use ttyproof_trace::svg::Palette;
use ttyproof_vterm::Rgb;
use ttyproof_vterm::syntax::visible;

/// Reads a theme's colours from a JSON file.
pub fn load_palette(path: &Path) -> Result<Palette, String> {
    palette(&Source::load(path).map_err(|error| error.message)?.text)
}

/// Other keys than colours of ours, such as `name` and `selection`, are skipped.
pub(crate) fn palette(json: &str) -> Result<Palette, String> {
    let theme: Map<String, Value> = serde_json::from_str(json)
        .map_err(|error| format!("the theme is not a JSON object: {error}"))?;
    let mut palette = Palette::default();
    for (name, value) in theme.iter().filter(|(_, value)| *value != "") {
        if let Some(entry) = palette.entry(name) {
            let wrong =
                || visible(&format!("`{name}` is {value}; write a colour like \"#ab1234\""));
            *entry = Some(value.as_str().and_then(color).ok_or_else(wrong)?);
        }
    }
    if palette == Palette::default() {
        return Err("the theme has no colour such as \"background\" or \"red\"".to_owned());
    }
    Ok(palette)
}

/// `#rgb` or `#rrggbb`. Digits for opacity are dropped.
fn color(text: &str) -> Option<Rgb> {
    let digit = |c: char| Some(c.to_digit(16)? as u8);
    match text.trim().trim_start_matches('#').chars().map(digit).collect::<Option<Vec<_>>>()?[..] {
        [r, g, b] | [r, g, b, _] => Some(Rgb(17 * r, 17 * g, 17 * b)),
        [a, b, c, d, e, f] | [a, b, c, d, e, f, _, _] => {
            Some(Rgb(16 * a + b, 16 * c + d, 16 * e + f))
        }
        _ => None,
    }
}
