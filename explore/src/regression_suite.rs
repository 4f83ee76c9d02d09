//! `--tour`: a first regression suite, of a few short scripts that between them visit the screens.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ttyproof_script::recording::SecretVariables;
use ttyproof_script::{Assertion, Line, Outcome, Runner, ScriptFile, Setting, Snapshot, Statement};
use ttyproof_vterm::{Golden, Pattern, Scope, Screen};

use crate::campaign::Campaign;
use crate::corpus::Corpus;
use crate::input::Input;
use crate::inputs;
use crate::parallel;
use crate::preamble::Preamble;
use crate::run::sandbox_mask;
use crate::target;
use crate::visits::{ScreenVisit, visits};
use ttyproof_script::output::{OutputFile, Problem, cannot_write, counted, save, shown};

const MAX_SCRIPTS: usize = 12;
/// The most inputs of one.
const LONGEST: usize = 60;

fn name(directory: &Path, index: usize) -> PathBuf {
    directory.join(format!("tour-{}.proof", index + 1))
}

/// Before any work is done that could be lost.
pub(crate) fn prepare(directory: &Path, force: bool) -> Result<(), Problem> {
    (0..MAX_SCRIPTS).try_for_each(|index| OutputFile::new(&name(directory, index), force).map(drop))
}

pub(crate) fn write(campaign: &Campaign, corpus: &Corpus, directory: &Path) -> Result<(), Problem> {
    let Campaign { options, progress, .. } = campaign;
    let output = OutputFile::new(&name(directory, 0), true)?;
    let preamble = Preamble::new(options, &output, campaign.preamble.has_clock)?;
    let sequences = corpus.views().filter_map(|(_, entry)| {
        let known = [&entry.screenshot.as_ref()?.sequence, &entry.sequence];
        known.into_iter().map(|it| inputs::split(&**it)).min_by_key(Vec::len)
    });
    let sequences: Vec<_> = sequences.filter(|it| it.len() <= LONGEST).collect();
    progress.show(&|| "planning the tour".to_owned());
    let found = parallel::map(&sequences, campaign.jobs, |sequence| {
        visits(campaign, corpus, sequence, None)
    });
    let mut tours: Vec<_> = sequences.iter().zip(found).collect();
    let (mut visited, mut saved) = (BTreeSet::new(), 0);
    while saved < MAX_SCRIPTS && !campaign.is_interrupted() {
        let news =
            |visits: &[ScreenVisit]| visits.iter().filter(|it| !visited.contains(&it.view)).count();
        let best = (0..tours.len())
            .max_by_key(|at| (news(&tours[*at].1), usize::MAX - tours[*at].0.len()));
        let Some((sequence, mut visits)) =
            best.filter(|at| news(&tours[*at].1) > 0).map(|at| tours.remove(at))
        else {
            break;
        };
        visits.retain(|it| !visited.contains(&it.view));
        let path = name(directory, saved);
        progress.show(&|| format!("writing {}", shown(&path)));
        if write_one(campaign, &preamble, &path, sequence, &visits)? {
            visited.extend(visits.iter().map(|it| it.view));
            saved += 1;
        }
    }
    let (scripts, screens) = (counted(saved, "script"), counted(corpus.views().count(), "screen"));
    progress.say(&format!(
        "tour: {}: {scripts}, for {} of {screens}",
        shown(directory),
        visited.len()
    ));
    Ok(())
}

/// With goldens, or with a word of each screen if those vary. False if neither passes.
fn write_one(
    campaign: &Campaign,
    preamble: &Preamble,
    path: &Path,
    sequence: &[Input],
    visits: &[ScreenVisit],
) -> Result<bool, Problem> {
    let runner = Runner { options: target::options(campaign.interrupt.clone()) };
    let shows_sandbox =
        visits.iter().any(|it| it.screen.text().contains(crate::hints::SANDBOX_NAME));
    // It gets its name only once it passes, so that no earlier script is lost to one that does not.
    let draft = path.with_extension("draft");
    for has_goldens in [true, false] {
        let mask = shows_sandbox.then(|| Setting::Mask(sandbox_mask().clone()).into());
        let (mut steps, mut made, mut before) = (Vec::from_iter(mask), 0, None);
        for visit in visits.chunk_by(|a, b| a.inputs == b.inputs).map(|same| &same[0]) {
            let inputs = inputs::joined(&sequence[made..visit.inputs]);
            steps.extend(inputs.into_iter().map(Statement::from));
            let see = see_new_word(&visit.screen, before).filter(|_| !has_goldens);
            steps.push(see.unwrap_or(Snapshot::default().into()));
            (made, before) = (visit.inputs, Some(&visit.screen));
        }
        steps.push(target::NO_CRASH);
        save(&draft, &preamble.followed_by(steps, &runner))?;
        let outcomes = ScriptFile::load(&draft).map(|file| runner.update(&file));
        let holds = |it: &Outcome| it.error.is_none() && !leaks(&draft, preamble, it);
        if outcomes.is_ok_and(|all| all.iter().all(holds)) {
            return std::fs::rename(&draft, path)
                .map(|()| true)
                .map_err(|it| cannot_write(path, it));
        }
    }
    std::fs::remove_file(&draft).map(|()| false).map_err(|it| cannot_write(&draft, it))
}

/// Whether a golden that was filled in shows a part of a secret that the preamble has typed.
fn leaks(draft: &Path, preamble: &Preamble, outcome: &Outcome) -> bool {
    let mut secrets = SecretVariables::default();
    secrets.values = outcome.secrets.clone();
    outcome.credentials.iter().for_each(|it| secrets.values.add(it));
    let is_users =
        |it: &Golden| preamble.file.script.lines.iter().any(|own| own.golden() == Some(it));
    ScriptFile::load(draft).is_ok_and(|file| {
        let mut goldens = file.script.lines.iter().filter_map(Line::golden);
        goldens.any(|it| secrets.leaks_in_golden(it) && !is_users(it))
    })
}

/// A `see` for the longest word that the screen before did not have.
fn see_new_word(screen: &Screen, before: Option<&Screen>) -> Option<Statement> {
    let (text, old) = (screen.text(), before.map(Screen::text).unwrap_or_default());
    let words =
        text.split(|c: char| !c.is_alphabetic()).filter(|it| !it.is_empty() && !old.contains(it));
    let longest = words.rev().max_by_key(|it| it.len())?;
    Some(Assertion::See(Pattern::text(longest), Scope::new()).into())
}
