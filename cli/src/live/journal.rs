//! What has happened in a session, and the script that does it again.

use std::collections::BTreeSet;
use std::time::Duration;

use ttyproof_expect::ExitStatus;
use ttyproof_script::{Assertion, Flow, Script, Setting, Snapshot, Statement, Variable};
use ttyproof_trace::Secrets;
use ttyproof_vterm::{Pattern, Screen};

use super::typing::{Vault, secret_name};

const MAX_ENTRIES: usize = 100_000;
const MAX_SCREENS: usize = 1000;
/// Of all statements together: half of what a script can have.
const MAX_TEXT: usize = 4 << 20;
pub(super) const LIMITS: &str = "100,000 statements, 4 MiB of them, or 1,000 screens";
/// A wait that took longer than this gets a longer timeout.
const NEAR_TIMEOUT: Duration = Duration::from_secs(3);

pub(super) enum Entry {
    /// None, one, or those that stand for one.
    Step(Vec<Statement>),
    /// The user's own `screen`, and a screen of that terminal.
    Stated(Snapshot, Screen),
    Screen {
        screen: Screen,
        styled: bool,
    },
    /// The end of the program with this id, which no statement has checked.
    End(Option<u32>, ExitStatus),
}

#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<Entry>,
    screens: usize,
    text: usize,
    /// It has reached a limit, and takes no more.
    pub(super) is_full: bool,
    /// The longest that a golden may have taken to show.
    pub(super) slowest: Duration,
    pub(super) vault: Vault,
    ended: BTreeSet<Option<u32>>,
}

impl Journal {
    /// Gives its place.
    pub(super) fn add(&mut self, entry: Entry) -> usize {
        match &entry {
            Entry::Step(all) => {
                self.text += all.iter().map(|it| it.to_string().len()).sum::<usize>()
            }
            Entry::Stated(..) | Entry::Screen { .. } => self.screens += 1,
            Entry::End(..) => {}
        }
        let place = self.entries.len();
        self.is_full |= place == MAX_ENTRIES || self.screens > MAX_SCREENS || self.text > MAX_TEXT;
        self.entries.extend((!self.is_full).then_some(entry));
        place
    }

    pub(super) fn step(&mut self, statement: impl Into<Statement>) -> usize {
        self.add(Entry::Step(vec![statement.into()]))
    }

    pub(super) fn replace(&mut self, place: usize, statements: Vec<Statement>) {
        if let Some(entry) = self.entries.get_mut(place) {
            *entry = Entry::Step(statements);
        }
    }

    pub(super) fn note_end(&mut self, program: Option<u32>, status: ExitStatus) {
        if self.ended.insert(program) {
            self.add(Entry::End(program, status));
        }
    }

    /// The user's own `exit` takes the place of ours.
    pub(super) fn note_exit_statement(&mut self, program: Option<u32>) {
        self.ended.insert(program);
        let is_ours = |entry: &Entry| matches!(entry, Entry::End(id, _) if *id == program);
        if let Some(place) = self.entries.iter().rposition(is_ours).filter(|_| !self.is_full) {
            self.replace(place, Vec::new());
        }
    }

    /// With these masks beside the session's own.
    pub(super) fn script(&self, masks: &[Pattern], secrets: &Secrets) -> Script {
        let cover =
            |screen: &Screen| masks.iter().fold(secrets.mask(screen), |it, mask| it.mask(mask));
        let mut statements = Vec::new();
        for entry in &self.entries {
            match entry {
                Entry::Step(all) => statements.extend(all.iter().cloned()),
                Entry::Stated(snapshot, like) => {
                    let golden =
                        snapshot.golden.clone().map(|golden| match golden.to_screen(like) {
                            Ok(screen) if cover(&screen) != screen => {
                                golden.restate(&cover(&screen))
                            }
                            _ => golden,
                        });
                    statements.push(Snapshot { golden, ..snapshot.clone() }.into());
                }
                Entry::Screen { screen, styled } => {
                    let golden =
                        if *styled { cover(screen).styled() } else { cover(screen).plain() };
                    let golden = Some(golden.without_size());
                    statements
                        .push(Snapshot { styled: *styled, golden, ..Snapshot::default() }.into());
                }
                Entry::End(_, status) => statements.push(Assertion::Exit(Some(*status)).into()),
            }
        }
        let statements = without_idle_settings(statements).into_iter();
        let statements: Vec<_> = statements.map(|it| self.unless_it_tells(it)).collect();

        let needs = needed(&statements).into_iter();
        let needs = needs
            .map(|name| Statement::Comment(format!(" Needs the environment variable {name}.")));
        let timeout =
            Duration::from_secs(((self.slowest.as_secs() / 10 + 1) * 30).min(24 * 60 * 60));
        let timeout = (self.slowest > NEAR_TIMEOUT).then_some(Setting::Timeout(timeout));
        let settings = timeout.into_iter().chain(masks.iter().cloned().map(Setting::Mask));
        needs.chain(settings.map(Statement::from)).chain(statements).collect()
    }

    /// Less each `env` that gives a secret's own variable its value. A replay inherits that.
    pub(super) fn storable(&self, script: &Script) -> Script {
        let statements = script.statements().cloned().filter_map(|mut statement| {
            let Statement::Setting(Setting::Env(pairs)) = &mut statement else {
                return Some(statement);
            };
            pairs.retain(|pair| !self.vault.0.contains(pair));
            (!pairs.is_empty()).then_some(statement)
        });
        statements.collect()
    }

    /// A replay can do without a look that spells a secret out.
    fn unless_it_tells(&self, statement: Statement) -> Statement {
        match is_passive(&statement) && self.spelled_secret(&statement).is_some() {
            true => Statement::Comment(" A step is left out here: it holds a secret.".to_owned()),
            false => statement,
        }
    }

    /// The variable of a value that stands in this statement, and is too long to do so by chance.
    pub(super) fn spelled_secret(&self, statement: &Statement) -> Option<&str> {
        let text = match statement {
            _ if self.vault.0.is_empty() || secret_name(statement).is_some() => return None,
            Statement::Screen(Snapshot { golden: Some(golden), .. }) => golden.rows().concat(),
            statement => statement.to_string(),
        };
        let is_spelled = |value: &str| {
            let quoted = ttyproof_vterm::syntax::quote_literally(value);
            value.len() > 3 && (text.contains(value) || text.contains(&quoted[1..quoted.len() - 1]))
        };
        self.vault.0.iter().find(|(_, value)| is_spelled(value)).map(|(name, _)| &**name)
    }
}

/// Whether it leaves the program alone.
pub(super) fn is_passive(statement: &Statement) -> bool {
    use Statement::{Assertion, Blank, Comment, Screen};
    matches!(statement.innermost(), Assertion(_) | Screen(_) | Comment(_) | Blank)
}

/// A script may not end in a setting that has had no effect.
fn without_idle_settings(mut statements: Vec<Statement>) -> Vec<Statement> {
    let (mut has_spawn, mut has_helper) = (false, false);
    statements.reverse();
    statements.retain(|statement| {
        use Setting::{Cwd, Env, Sandbox, Unset};
        match statement.innermost() {
            Statement::Setting(Env(_) | Unset(_) | Cwd(_) | Sandbox(_)) => {
                return has_spawn || has_helper;
            }
            Statement::Setting(setting) => return has_spawn || setting.holds_at_once(),
            Statement::Spawn(_) | Statement::Flow(Flow::Include(_)) => has_spawn = true,
            Statement::Template(it) if it.to_string().starts_with("spawn") => has_spawn = true,
            Statement::Template(it) => {
                has_helper |=
                    ["run", "file", "check"].iter().any(|name| it.to_string().starts_with(name))
            }
            Statement::FileStep(_) | Statement::Variable(Variable::Let(_, None)) => {
                has_helper = true
            }
            _ => {}
        }
        true
    });
    statements.reverse();
    statements
}

/// The variables that a script types.
pub(super) fn needed<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> BTreeSet<String> {
    statements.into_iter().filter_map(secret_name).map(str::to_owned).collect()
}
