use std::path::Path;
use std::sync::Arc;

use ttyproof_expect::host::{Place, Weakness};
use ttyproof_expect::{ErrorKind, Result, Session};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::visible;

use crate::stage::{Options, Stage};
use crate::statements::{Input, Setting, Statement, Taken};
use crate::tree::Script;

/// Runs one statement at a time, and keeps the settings and the program between them. Dropping it
/// ends the program.
#[derive(Debug)]
pub struct Interpreter {
    file: Arc<str>,
    stage: Stage,
}

impl Interpreter {
    /// For statements that stand in this file: errors name it, and paths count from its folder.
    pub fn new(options: Options, file: &Path) -> Self {
        let folder = file.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
        Self { file: visible(&file.to_string_lossy()).into(), stage: Stage::new(options, folder) }
    }

    /// From now on, a screen that differs from its golden is no failure, and `step` returns the
    /// one to store in its place.
    pub fn collect_screens(&mut self) {
        self.stage.collects_screens = true;
    }

    /// Hides a script's secrets from the start, since a program can print one before it is typed.
    pub fn learn_secrets(&mut self, script: &Script) -> Result<()> {
        let mut set_by_script = Vec::new();
        for line in &script.lines {
            if let Statement::Setting(Setting::Env(pairs)) = &line.statement {
                set_by_script.extend_from_slice(pairs);
            } else if let Statement::Input(Input::TypeSecret(name)) = &line.statement {
                let Some(value) = self.stage.secret(name, &set_by_script) else {
                    let message = format!(
                        "the environment variable {name} is not set; `type-secret` types its value"
                    );
                    return Err(self.place(line.number).error(ErrorKind::Invalid, message));
                };
                self.stage.options.hooks.secrets.add(&value);
            }
        }
        let hooks = &self.stage.options.hooks;
        hooks.tracer.iter().for_each(|it| it.edit(|trace| trace.secrets = hooks.secrets.clone()));
        Ok(())
    }

    /// Runs the statement of this line.
    pub fn step(&mut self, statement: &Statement, line: u32) -> Result<Option<Taken>> {
        let place = self.place(line);
        statement.run(&mut self.stage, place)
    }

    /// The program of the last `spawn`.
    pub fn session(&mut self) -> Option<&mut Session> {
        self.stage.session.as_mut()
    }

    /// The weakest way in which a program has been waited for.
    pub fn weakness(&self) -> Option<Weakness> {
        self.stage.weakness()
    }

    /// What no message may show.
    pub fn secrets(&self) -> &Secrets {
        &self.stage.options.hooks.secrets
    }

    fn place(&self, line: u32) -> Place {
        Place::Script(self.file.clone(), line)
    }
}
