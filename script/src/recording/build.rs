//! Turns a recording into its script.

use std::collections::BTreeSet;
use std::time::Duration;

use ttyproof_vterm::{Pattern, Screen};

use super::coalesce::Coalescer;
use super::entries::{Entry, Recording, comment};
use super::secrets::secret_name;
use crate::arguments::LONGEST_TIME;
use crate::file::ScriptFile;
use crate::statements::{Assertion, Effect, Scope, Setting, Snapshot, Statement};
use crate::tree::Script;

/// A step that took longer than this gets a longer timeout.
const NEAR_TIMEOUT: Duration = Duration::from_secs(3);
const SCREEN_LEFT_OUT: &str = "A screen is omitted here: it shows a part of a secret.";
const STEP_LEFT_OUT: &str = "A step is omitted here: it contains a secret.";
const ALL_MASK: &str = "A screen is omitted here: masks cover all of its text.";
const NOT_STRICT: &str = "This script is not `strict`, since its first part gives a warning.";
const STRICT: Statement = Statement::Setting(Setting::Strict);

impl Script {
    /// An imported script, under the header of every script that we write.
    pub fn with_header(&self) -> Self {
        header(&[], self.statements()).into_iter().chain(self.statements().cloned()).collect()
    }
}

impl Recording {
    /// The script to save.
    pub fn script(&self) -> Script {
        let script = self.draft(&self.masks, self.pace);
        script.statements().cloned().filter_map(|it| self.secrets.without_values(it)).collect()
    }

    /// The text of a script that goes on from `opening`, which is kept as its author wrote it.
    /// If the opening `warns`, a strict script would fail for that.
    pub fn text_after(&self, opening: &ScriptFile, warns: bool) -> String {
        let body = self.body(&self.masks, self.pace);
        let mut header = header(&body, opening.script.statements());
        if warns && let Some(strict) = header.iter_mut().find(|it| **it == STRICT) {
            *strict = comment(NOT_STRICT);
        }
        let [header, body] = [header, body].map(Script::from_iter);
        format!("{header}{}{body}", opening.source.text)
    }

    /// The variables that a replay needs.
    pub fn needed_variables(&self) -> BTreeSet<String> {
        needed_variables(&self.body(&[], None))
    }

    /// What the user should know about secrets in the script.
    pub fn warnings(&self) -> Vec<String> {
        let (script, left_out) = (self.script(), comment(SCREEN_LEFT_OUT));
        let count = script.statements().filter(|it| **it == left_out).count();
        let screens = (count > 0)
            .then(|| format!("Screens omitted, since they show a part of a secret: {count}."));
        // The user's comments are clean by now, and ours may share a word with a value.
        let steps = script.statements().filter(|it| !matches!(it, Statement::Comment(_)));
        let spelled = steps.filter_map(|statement| {
            let name = self.secrets.spelled_in(statement)?;
            let statement = self.secrets.values.redact(&statement.to_string());
            Some(format!(
                "warning: the file contains the secret value of {name}, in `{statement}`."
            ))
        });
        screens.into_iter().chain(spelled).collect()
    }

    /// The script with these masks and this pace, and with any `env` that contains a secret.
    pub(super) fn draft(&self, masks: &[Pattern], pace: Option<Duration>) -> Script {
        let body = self.body(masks, pace);
        header(&body, &body).into_iter().chain(body).collect()
    }

    fn body(&self, masks: &[Pattern], pace: Option<Duration>) -> Vec<Statement> {
        let timeout = Duration::from_secs((self.slowest.as_secs() / 10 + 1) * 30);
        let timeout = Setting::Timeout(timeout.min(LONGEST_TIME));
        let settings = (self.settings.iter().cloned())
            .chain((self.slowest > NEAR_TIMEOUT).then_some(timeout))
            .chain(pace.map(Setting::Pace))
            .chain(masks.iter().cloned().map(Setting::Mask));
        settings.map(Statement::from).chain(without_idle_settings(self.steps(masks))).collect()
    }

    fn steps(&self, masks: &[Pattern]) -> Vec<Statement> {
        let (secrets, mut steps) = (&self.secrets, Coalescer::default());
        let cover = |screen: &Screen, masks: &[Pattern]| {
            masks.iter().fold(secrets.values.mask(screen), |screen, mask| screen.mask(mask))
        };
        let mask = |screen: &Screen| cover(screen, masks);
        for entry in &self.entries {
            match entry {
                Entry::Statements(all) => all.iter().for_each(|statement| {
                    let is_leak = secrets.leaks_in_check(statement);
                    steps.push(if is_leak { comment(STEP_LEFT_OUT) } else { statement.clone() })
                }),
                Entry::Input { event, was_echoed } => steps.input(event, *was_echoed),
                Entry::Screen(screen) | Entry::ShownScreen { screen, .. }
                    if secrets.leaks_on_screen(screen) =>
                {
                    steps.push(comment(SCREEN_LEFT_OUT))
                }
                // It would be a warning. Masks that are only being tried are refused for that instead.
                Entry::Screen(screen) | Entry::ShownScreen { screen, .. }
                    if cover(screen, &self.masks).plain().is_all_mask() =>
                {
                    steps.push(comment(ALL_MASK))
                }
                Entry::Screen(screen) => steps.screen(mask(screen)),
                Entry::ShownScreen { screen, styled } => steps.golden(mask(screen), *styled),
                Entry::Snapshot(snapshot, like) => {
                    let golden =
                        snapshot.golden.clone().map(|golden| match golden.to_screen(like) {
                            Ok(screen) if mask(&screen) != screen => golden.restate(&mask(&screen)),
                            _ => golden,
                        });
                    steps.push(match golden {
                        Some(golden) if secrets.leaks_in_golden(&golden) => {
                            comment(SCREEN_LEFT_OUT)
                        }
                        golden => Snapshot { golden, ..snapshot.clone() }.into(),
                    });
                }
                Entry::SteadyText(text) if secrets.overlaps(text) => {}
                Entry::SteadyText(text) => {
                    steps.push(Assertion::See(Pattern::text(text), Default::default()).into())
                }
                Entry::Exit(_, status) => steps.push(Assertion::Exit(Some(*status)).into()),
            }
        }
        steps.finish()
    }
}

/// What every script that we write starts with. The header stands right above `next`.
fn header<'a>(body: &[Statement], next: impl IntoIterator<Item = &'a Statement>) -> Vec<Statement> {
    let first = next.into_iter().find(|it| it.effect() != Effect::Nothing);
    let needs = |name| comment(&format!("Needs the environment variable {name}."));
    needed_variables(body)
        .into_iter()
        .map(needs)
        .chain((first != Some(&STRICT)).then_some(STRICT))
        .collect()
}

fn needed_variables(statements: &[Statement]) -> BTreeSet<String> {
    statements.iter().filter_map(secret_name).map(str::to_owned).collect()
}

/// A script may not end in a setting that has had no effect.
fn without_idle_settings(mut statements: Vec<Statement>) -> Vec<Statement> {
    let mut later = Vec::new();
    statements.reverse();
    statements.retain(|statement| match statement.effect() {
        Effect::Configures(scope) => {
            let is_user = |it: &Effect| it.uses(scope) || *it == Effect::Includes;
            scope == Scope::Run || later.iter().any(is_user)
        }
        effect => {
            later.extend((!later.contains(&effect)).then_some(effect));
            true
        }
    });
    statements.reverse();
    statements
}
