//! Finds a script's secrets before it runs.

use std::collections::BTreeMap;

use ttyproof_expect::{ErrorKind, Result};

use crate::context::RunContext;
use crate::plan::{Planned, Step};
use crate::statements::{Flow, Input, Setting, Statement, Variable};
use crate::variables::Piece;

/// Fails for a secret that is sure to be typed, and has no value.
pub(crate) fn learn(plan: &[Planned], context: &mut RunContext) -> Result<()> {
    SecretFinder::default().walk(plan, context)
}

#[derive(Default)]
struct SecretFinder {
    assigned: Vec<(String, String)>,
    values: BTreeMap<String, String>,
    /// The run may not get this far, or may know a value that we do not.
    is_in_doubt: bool,
}

impl SecretFinder {
    fn walk(&mut self, plan: &[Planned], context: &mut RunContext) -> Result<()> {
        for Planned { document, line, step } in plan {
            match step {
                Step::If(_, then) => {
                    self.is_in_doubt = true;
                    self.walk(then, context)?;
                }
                Step::Do(Statement::Flow(Flow::Require(_))) => self.is_in_doubt = true,
                Step::Do(Statement::Variable(Variable::Let(name, text))) => {
                    let inherited = || context.secret(name, &self.assigned);
                    let value = text.as_ref().map_or_else(inherited, |text| self.fill(text));
                    self.values.extend(value.map(|value| (name.clone(), value)));
                }
                Step::Do(Statement::Setting(Setting::Env(pairs))) => {
                    for (name, text) in pairs {
                        let value = self.fill(text);
                        self.is_in_doubt |= value.is_none();
                        self.assigned.extend(value.map(|value| (name.clone(), value)));
                    }
                }
                Step::Do(Statement::Input(Input::TypeSecret(name))) => {
                    match context.secret(name, &self.assigned) {
                        Some(value) => context.hide(&value),
                        None if self.is_in_doubt => {}
                        None => {
                            let message = format!(
                                "the environment variable {name} is not set; `type-secret` types its value"
                            );
                            return Err(document.place(*line).error(ErrorKind::Invalid, message));
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn fill(&self, text: &str) -> Option<String> {
        let value = |piece| match piece {
            Piece::Text(text) => Some(text),
            Piece::Variable(name) => self.values.get(name).map(String::as_str),
        };
        Piece::split(text).into_iter().map(value).collect()
    }
}
