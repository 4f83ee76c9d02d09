//! Turns a recording into its script.

use std::collections::BTreeSet;
use std::time::Duration;

use ttyproof_vterm::{Pattern, Screen};

use super::coalesce::Coalescer;
use super::entries::{Entry, Recording, comment};
use super::secrets::secret_name;
use crate::statements::{Assertion, Effect, Scope, Setting, Snapshot, Statement};
use crate::tree::Script;

/// A step that took longer than this gets a longer timeout.
const NEAR_TIMEOUT: Duration = Duration::from_secs(3);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(24 * 60 * 60);
const SCREEN_LEFT_OUT: &str = "A screen is left out here: it shows a part of a secret.";
const STEP_LEFT_OUT: &str = "A step is left out here: it holds a secret.";

impl Recording {
    /// The script to save.
    pub fn script(&self) -> Script {
        let script = self.draft(&self.masks);
        script.statements().cloned().filter_map(|it| self.secrets.without_values(it)).collect()
    }

    /// The text of a script that goes on from `opening`, which is kept as its author wrote it.
    pub fn text_after(&self, opening: &str) -> String {
        let body = self.body(&self.masks);
        let [header, body] = [header(&body), body].map(Script::from_iter);
        format!("{header}{opening}{body}")
    }

    /// The variables that a replay needs.
    pub fn needed_variables(&self) -> BTreeSet<String> {
        needed_variables(&self.body(&[]))
    }

    /// What the user should know about secrets in the script.
    pub fn warnings(&self) -> Vec<String> {
        let (script, left_out) = (self.script(), comment(SCREEN_LEFT_OUT));
        let count = script.statements().filter(|it| **it == left_out).count();
        let screens = (count > 0)
            .then(|| format!("Screens left out, since they show a part of a secret: {count}."));
        // The user's comments are clean by now, and ours may share a word with a value.
        let steps = script.statements().filter(|it| !matches!(it, Statement::Comment(_)));
        let spelled = steps.filter_map(|statement| {
            let name = self.secrets.spelled_in(statement)?;
            let statement = self.secrets.values.redact(&statement.to_string());
            Some(format!("warning: the file spells out the value of {name}, in `{statement}`."))
        });
        screens.into_iter().chain(spelled).collect()
    }

    /// The script with these masks, and with any `env` that holds a secret.
    pub(super) fn draft(&self, masks: &[Pattern]) -> Script {
        let body = self.body(masks);
        header(&body).into_iter().chain(body).collect()
    }

    fn body(&self, masks: &[Pattern]) -> Vec<Statement> {
        let timeout = Duration::from_secs((self.slowest.as_secs() / 10 + 1) * 30);
        let timeout = Setting::Timeout(timeout.min(LONGEST_TIMEOUT));
        let settings = (self.settings.iter().cloned())
            .chain((self.slowest > NEAR_TIMEOUT).then_some(timeout))
            .chain(masks.iter().cloned().map(Setting::Mask));
        settings.map(Statement::from).chain(without_idle_settings(self.steps(masks))).collect()
    }

    fn steps(&self, masks: &[Pattern]) -> Vec<Statement> {
        let (secrets, mut steps) = (&self.secrets, Coalescer::default());
        let mask = |screen: &Screen| {
            masks.iter().fold(secrets.values.mask(screen), |screen, mask| screen.mask(mask))
        };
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

/// What every script that we write starts with.
fn header(body: &[Statement]) -> Vec<Statement> {
    let needs = |name| comment(&format!("Needs the environment variable {name}."));
    needed_variables(body).into_iter().map(needs).collect()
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
