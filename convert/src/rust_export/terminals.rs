//! A session for each terminal.

use ttyproof_script::FIRST_TERMINAL;

use super::Test;
use super::code::Local;

pub(super) struct Terminals {
    all: Vec<Terminal>,
    current: usize,
}

#[derive(Default)]
pub(super) struct Terminal {
    name: String,
    session: Option<Local>,
    /// Its program may have started or got an input, with no wait for it since.
    pub(super) is_behind: bool,
    /// Its program is sure to count paths as the settings do.
    pub(super) has_same_paths: bool,
    /// How many of the settings so far its program is sure to have.
    pub(super) settings_known: usize,
}

impl Terminal {
    /// Whether it has a program is known only at run time.
    pub(super) fn is_optional(&self) -> bool {
        self.session.as_ref().is_none_or(|it| it.is_optional)
    }
}

impl Default for Terminals {
    fn default() -> Self {
        let first = Terminal { name: FIRST_TERMINAL.to_owned(), ..Terminal::default() };
        Self { all: vec![first], current: 0 }
    }
}

impl Terminals {
    pub(super) fn number(&self) -> usize {
        self.current
    }

    pub(super) fn current(&mut self) -> &mut Terminal {
        &mut self.all[self.current]
    }

    pub(super) fn note_other_paths(&mut self) {
        self.all.iter_mut().for_each(|it| it.has_same_paths = false);
    }

    /// The current one comes first.
    pub(super) fn sessions(&self) -> Vec<Local> {
        let (before, from_current) = self.all.split_at(self.current);
        from_current.iter().chain(before).filter_map(|it| it.session.clone()).collect()
    }

    /// Of four letters at most.
    fn variable(&self) -> String {
        match self.current + 1 {
            1 => "app".to_owned(),
            number @ ..10 => format!("app{number}"),
            number => format!("t{number}"),
        }
    }
}

impl Test<'_> {
    pub(super) fn switch_to(&mut self, name: &str) {
        self.catch_up();
        self.comment(&format!("Terminal {name}"));
        let Terminals { all, current } = &mut self.terminals;
        *current = all.iter().position(|it| it.name == name).unwrap_or(all.len());
        if *current == all.len() {
            all.push(Terminal { name: name.to_owned(), ..Terminal::default() });
        }
    }

    pub(super) fn spawn(&mut self, words: &[String]) {
        let (variable, before) =
            (self.terminals.variable(), self.terminals.current().session.clone());
        let session = match (before, self.guard.is_some()) {
            (Some(before), true) => {
                let name = self.locals.read(&before);
                self.code.line(&format!("drop({name});"));
                before
            }
            (None, true) => {
                let session = self.locals.declare(format!("{variable}_if_any"), true);
                let name = self.locals.name(&session);
                self.code.outer_line(&format!("let mut {name} = None;"));
                session
            }
            (before, false) => {
                if let Some(before) = before {
                    self.code.line(&format!("drop({});", self.locals.name(&before)));
                }
                self.locals.declare(variable, false)
            }
        };
        self.command(words, true);
        if self.has_server {
            self.code.line("cmd.server(&mock);");
        }
        if self.has_stubs {
            self.code.line("stubs.install(&mut cmd)?;");
        }
        let name = self.locals.name(&session);
        self.code.line(&match (self.guard.is_some(), session.is_optional) {
            (true, true) => format!("{name} = Some(cmd.spawn()?);"),
            (true, false) => format!("{name} = cmd.spawn()?;"),
            _ if self.locals.is_read(&session) => format!("let mut {name} = cmd.spawn()?;"),
            _ => format!("let {name} = cmd.spawn()?;"),
        });
        if self.guard.is_some() && !session.is_optional {
            // It may be there only to run, which the compiler would warn of.
            self.code.line(&format!("let _ = &{name};"));
        }
        self.spend_streams();
        let terminal = self.terminals.current();
        (terminal.session, terminal.is_behind) = (Some(session), true);
        if self.guard.is_none() {
            (terminal.has_same_paths, terminal.settings_known) = (true, self.settings_seen);
        }
    }

    /// The variable of the present terminal's session, for a step that waits for it.
    pub(super) fn program(&mut self) -> String {
        let (variable, terminal) = (self.terminals.variable(), self.terminals.current());
        terminal.is_behind &= self.guard.is_some();
        let storage = match terminal.session.clone() {
            Some(session) if !session.is_optional => return self.locals.read(&session),
            Some(session) => format!("{}.as_mut()", self.locals.read(&session)),
            None => "None::<&mut ttyproof::Session>".to_owned(),
        };
        self.code.line(&format!("let {variable} = {storage};"));
        self.code.bind(
            &variable,
            &format!("{variable}.expect"),
            &["\"there is no program yet\""],
            ";",
        )
    }

    pub(super) fn for_each_program(&mut self, write: impl Fn(&mut Self, &str)) {
        for session in self.terminals.sessions() {
            self.with_session(&session, &write);
        }
    }

    /// For an input that is omitted where the present terminal has no program.
    pub(super) fn send_if_running(&mut self, call: &str) {
        let terminal = self.terminals.current();
        let Some(session) = terminal.session.clone() else { return };
        terminal.is_behind = true;
        self.with_session(&session, |test, app| test.code.line(&format!("{app}.{call}?;")));
    }

    fn with_session(&mut self, session: &Local, write: impl FnOnce(&mut Self, &str)) {
        let name = self.locals.read(session);
        if session.is_optional {
            self.within(format!("if let Some(app) = &mut {name}"), |test| write(test, "app"));
        } else {
            write(self, &name);
        }
    }

    /// What happens beside a program must not race with its last input.
    pub(super) fn catch_up(&mut self) {
        let terminal = self.terminals.current();
        let Some(session) = terminal.session.clone().filter(|_| terminal.is_behind) else { return };
        terminal.is_behind = self.guard.is_some();
        self.with_session(&session, |test, app| test.code.line(&format!("{app}.catch_up()?;")));
    }
}
