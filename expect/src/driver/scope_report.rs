//! What a failure says about a scope: where it is, and why its matches do not count.

use std::fmt::Write;

use ttyproof_trace::Secrets;
use ttyproof_vterm::{Area, Baseline, Found, Scope, ScopeParts, Screen, Search, Style};

use super::near_miss;

/// A message gives the places of no more matches than this.
const PLACES_SHOWN: usize = 4;

/// Why the scope is not on the screen, if it is not. It quotes titles, but no part of a secret.
pub(super) fn unresolved(scope: &Scope, screen: &Screen, secrets: &Secrets) -> Option<String> {
    scope.area(screen).err()?;
    Some(match scope.area(&secrets.redact_screen(screen)) {
        Err(why) => why.to_string(),
        Ok(_) => format!("the scope `{scope}` is not on the screen"),
    })
}

/// For a search that was not met.
pub(super) fn unmet(
    search: &Search,
    screen: &Screen,
    baseline: Option<Baseline<'_>>,
    secrets: &Secrets,
) -> Option<String> {
    let parts = search.scope.parts();
    let find = |parts: ScopeParts| {
        let search = Search::new(search.pattern.clone(), parts.into());
        search.find_all(screen, baseline).ok().filter(|it| !it.is_empty())
    };
    if let Some(found) = find(parts.clone()) {
        return Some(match (search.is_met_by(&found), &found[..]) {
            (false, [_]) => format!("there is 1 match, at {}", places(&found)),
            (false, _) => format!("there are {} matches, at {}", found.len(), places(&found)),
            _ if found[0].place().0 < 0 => "the text has scrolled off the top of the screen".into(),
            _ => near_miss::wrong_style(&found[0], parts.style),
        });
    }
    let any_age = ScopeParts { is_new: false, ..parts.clone() };
    let any_style = ScopeParts { style: Style::PLAIN, ..any_age.clone() };
    let anywhere = ScopeParts { is_loose: parts.is_loose, ..ScopeParts::default() };
    if let Some(found) = find(any_age) {
        Some(format!("the text is at {}, but was there before the last input", places(&found)))
    } else if let Some(found) = find(any_style.clone()) {
        Some(near_miss::wrong_style(&found[0], parts.style))
    } else if let Some(found) = find(anywhere) {
        Some(format!("the text is at {}, outside the scope", places(&found)))
    } else {
        near_miss::on_screen(&search.pattern, screen, secrets).or_else(|| {
            // A blank at a pattern's end is there on purpose.
            let text = search.pattern.as_str();
            let found =
                find(ScopeParts { is_loose: true, ..any_style }).filter(|_| text.trim() == text)?;
            Some(format!(
                "the text is at {} with different spaces or line breaks, which `loose` allows",
                places(&found)
            ))
        })
    }
}

/// For a search that should not have been met.
pub(super) fn met(
    search: &Search,
    screen: &Screen,
    baseline: Option<Baseline<'_>>,
) -> Option<String> {
    let found = search.find_all(screen, baseline).ok()?;
    let is_telling = search.scope != Scope::new() && !found.is_empty() && search.is_met_by(&found);
    is_telling.then(|| format!("the text is at {}", places(&found)))
}

fn places(matches: &[Found]) -> String {
    let place = |it: &Found| match it.place() {
        (row @ ..0, _) => format!("row={row} (scrolled off)"),
        _ => it.start().to_string(),
    };
    let shown: Vec<_> = matches.iter().take(PLACES_SHOWN).map(place).collect();
    shown.join(", ") + if matches.len() > PLACES_SHOWN { ", …" } else { "" }
}

/// `shown` with marks around the scope, or around the frames that fit it equally well. They stand
/// outside the rows, which keep their columns.
pub(super) fn outline(scope: &Scope, screen: &Screen, shown: &Screen) -> Option<String> {
    let areas = scope.area(screen).map_or_else(|it| it.candidates, |it| vec![it]);
    let what = match &areas[..] {
        _ if !scope.is_part() => return None,
        [] => return None,
        [area] => format!("the scope marked ({area})"),
        _ => "those frames marked".to_owned(),
    };
    let ruler = |mark: char, is_here: &dyn Fn(&Area) -> bool| {
        let is_marked = |col| areas.iter().any(|it| is_here(it) && it.cols.contains(&col));
        let cols = 0..i32::from(shown.size().cols());
        let marks: String = cols.map(|col| if is_marked(col) { mark } else { ' ' }).collect();
        Some(format!("   {}\n", marks.trim_end())).filter(|it| it.contains(mark))
    };
    let golden = shown.plain();
    let lines = golden.to_string();
    let others = || lines.lines().filter(|it| !it.starts_with('|'));
    let mut text = format!("screen, with {what}:\n");
    text.extend(others().take(1).map(|size| format!("  {size}\n")));
    let end = areas.iter().map(|it| it.rows.end).fold(golden.rows().len() as i32, i32::max);
    for (content, row) in shown.rows().zip(0..end) {
        text.extend(ruler('v', &|it| it.rows.start == row));
        let mark = if areas.iter().any(|it| it.rows.contains(&row)) { '>' } else { ' ' };
        let _ = writeln!(text, " {mark}|{content}");
        text.extend(ruler('^', &|it| it.rows.end == row + 1));
    }
    text.extend(others().skip(1).map(|cursor| format!("  {cursor}\n")));
    Some(text)
}
