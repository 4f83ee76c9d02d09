//! A few short scripts that between them visit the screens: a first regression suite.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ttyproof_script::{Assertion, Input, Runner, ScriptFile, Setting};
use ttyproof_vterm::{Pattern, Screen, Style};

use super::atlas::Atlas;
use super::opening::Opening;
use super::progress::Progress;
use super::trial;
use super::walk::sandbox_mask;
use super::ways::{Stop, stops};
use super::{Expedition, Options, inputs, parallel};
use crate::convert::Destination;
use crate::{Problem, cannot_write, counted, save, shown};

const MAX_SCRIPTS: usize = 12;
/// The most inputs of one.
const LONGEST: usize = 60;

fn name(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("tour-{}.proof", index + 1))
}

/// Before any work is done that could be lost.
pub(super) fn prepare(folder: &Path, force: bool) -> Result<PathBuf, Problem> {
    (0..MAX_SCRIPTS)
        .try_for_each(|index| Destination::new(&name(folder, index), force).map(drop))?;
    Ok(folder.to_owned())
}

pub(super) fn write(
    expedition: &Expedition,
    options: &Options,
    atlas: &Atlas,
    folder: &Path,
    progress: &Progress,
) -> Result<(), Problem> {
    let destination = Destination::new(&name(folder, 0), true)?;
    let opening = Opening::new(options, &destination, expedition.opening.has_clock)?;
    let ways =
        atlas.views().filter(|(_, it)| it.picture.is_some()).map(|(_, it)| inputs::split(&*it.way));
    let ways: Vec<_> = ways.filter(|it| it.len() <= LONGEST).collect();
    progress.show(|| "planning the tour".to_owned());
    let visits =
        parallel::map(&ways, expedition.jobs, |way| stops(expedition, atlas, way, |_| false));
    let mut tours: Vec<_> = ways.iter().zip(visits).collect();
    let (mut visited, mut saved) = (BTreeSet::new(), 0);
    while saved < MAX_SCRIPTS && !expedition.is_interrupted() {
        let news = |stops: &[Stop]| stops.iter().filter(|it| !visited.contains(&it.view)).count();
        let best = (0..tours.len())
            .max_by_key(|at| (news(&tours[*at].1), usize::MAX - tours[*at].0.len()));
        let Some((way, mut stops)) =
            best.filter(|at| news(&tours[*at].1) > 0).map(|at| tours.remove(at))
        else {
            break;
        };
        stops.retain(|it| !visited.contains(&it.view));
        let path = name(folder, saved);
        progress.show(|| format!("writing {}", shown(&path)));
        if write_one(expedition, &opening, &path, way, &stops)? {
            visited.extend(stops.iter().map(|it| it.view));
            saved += 1;
        }
    }
    let (scripts, screens) = (counted(saved, "script"), counted(atlas.views().count(), "screen"));
    progress.say(&format!(
        "tour: {}: {scripts}, for {} of {screens}",
        shown(folder),
        visited.len()
    ));
    Ok(())
}

/// With goldens, or with a word of each screen if those vary. False if neither holds.
fn write_one(
    expedition: &Expedition,
    opening: &Opening,
    path: &Path,
    way: &[Input],
    stops: &[Stop],
) -> Result<bool, Problem> {
    let runner = Runner { options: trial::options(expedition.interrupt.clone()) };
    let shows_sandbox =
        stops.iter().any(|it| it.screen.text().contains(super::offers::SANDBOX_NAME));
    // It gets its name only once it holds, so that no earlier script is lost to one that does not.
    let draft = path.with_extension("draft");
    for has_goldens in [true, false] {
        let mut lines = String::new();
        lines.extend(shows_sandbox.then(|| format!("{}\n", Setting::Mask(sandbox_mask().clone()))));
        let (mut made, mut before) = (0, None);
        for stop in stops {
            lines += &inputs::lines(&way[made..stop.inputs]);
            lines +=
                &if has_goldens { "screen\n".to_owned() } else { sighting(&stop.screen, before) };
            (made, before) = (stop.inputs, Some(&stop.screen));
        }
        save(&draft, &opening.followed_by(&(lines + "check no-crash\n")))?;
        let outcomes = ScriptFile::load(&draft).map(|file| runner.update(&file));
        if outcomes.is_ok_and(|all| all.iter().all(|it| it.error.is_none())) {
            return std::fs::rename(&draft, path)
                .map(|()| true)
                .map_err(|it| cannot_write(path, it));
        }
    }
    std::fs::remove_file(&draft).map(|()| false).map_err(|it| cannot_write(&draft, it))
}

/// A `see` for the longest word that the screen before did not have.
fn sighting(screen: &Screen, before: Option<&Screen>) -> String {
    let (text, old) = (screen.text(), before.map(Screen::text).unwrap_or_default());
    let words =
        text.split(|c: char| !c.is_alphabetic()).filter(|it| !it.is_empty() && !old.contains(it));
    let look = |word| format!("{}\n", Assertion::See(Pattern::text(word), Style::PLAIN));
    words.rev().max_by_key(|it| it.len()).map_or("screen\n".to_owned(), look)
}
