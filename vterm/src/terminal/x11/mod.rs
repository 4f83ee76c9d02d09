//! Colours as X11 spells them.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::Rgb;

static NAMES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let entries = include_str!("names.txt").lines().filter(|line| !line.starts_with('!'));
    entries.filter_map(|line| line.split_once(' ')).collect()
});

/// Reads a name, `#rgb` to `#rrrrggggbbbb`, `rgb:r/g/b` or `rgbi:r/g/b`. The CIE and TekHVC
/// spaces depend on a monitor, and are not converted.
pub(super) fn parse_color(spec: &str) -> Option<Rgb> {
    let spec = spec.to_ascii_lowercase();
    if let Some(digits) = spec.strip_prefix('#') {
        let length = Some(digits.len() / 3).filter(|length| length * 3 == digits.len())?;
        let channel = |index: usize| high_bits(digits.get(index * length..(index + 1) * length)?);
        return Some(Rgb(channel(0)?, channel(1)?, channel(2)?));
    }
    let (channel, parts): (fn(&str) -> Option<u8>, _) = match spec.split_once(':') {
        Some(("rgb", parts)) => (scaled, parts),
        Some(("rgbi", parts)) => (intensity, parts),
        _ => return NAMES.get(spec.replace(' ', "").as_str())?.parse().ok(),
    };
    let mut channels = parts.split('/').map(channel);
    Some(Rgb(channels.next()??, channels.next()??, channels.next()??))
}

fn hex(digits: &str) -> Option<u32> {
    let is_valid = digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|_| is_valid)
}

/// After `#`, `f` is `f0`.
fn high_bits(digits: &str) -> Option<u8> {
    Some((hex(digits)? << 8 >> (4 * digits.len())) as u8)
}

/// After `rgb:`, `f` is `ff`.
fn scaled(digits: &str) -> Option<u8> {
    Some(((hex(digits)? * 0xffff / ((1 << (4 * digits.len())) - 1)) >> 8) as u8)
}

/// An amount of light from 0 to 1, as an sRGB monitor gives it.
fn intensity(number: &str) -> Option<u8> {
    let light = number.parse::<f64>().ok().filter(|light| (0.0..=1.0).contains(light))?;
    let level =
        if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    Some((level * 255.0).round() as u8)
}
