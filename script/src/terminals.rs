//! The terminals of a script, each with its program.

use ttyproof_expect::Session;

/// The name of the one that a script starts with.
pub const FIRST_TERMINAL: &str = "main";
pub(crate) const MAX_TERMINALS: usize = 100;

#[derive(Debug)]
pub(crate) struct Terminals {
    all: Vec<Terminal>,
    current: usize,
}

#[derive(Debug)]
pub(crate) struct Terminal {
    name: String,
    pub(crate) session: Option<Session>,
    /// Its program has started or got an input, and nothing has waited for it since.
    pub(crate) is_behind: bool,
}

impl Terminal {
    fn new(name: &str) -> Self {
        Self { name: name.to_owned(), session: None, is_behind: false }
    }
}

impl Default for Terminals {
    fn default() -> Self {
        Self { all: vec![Terminal::new(FIRST_TERMINAL)], current: 0 }
    }
}

impl Terminals {
    pub(crate) fn number(&self) -> usize {
        self.current
    }

    pub(crate) fn name(&self) -> &str {
        &self.all[self.current].name
    }

    pub(crate) fn current(&mut self) -> &mut Terminal {
        &mut self.all[self.current]
    }

    /// False if there would be too many.
    pub(crate) fn switch_to(&mut self, name: &str) -> bool {
        let number = self.all.iter().position(|it| it.name == name).unwrap_or(self.all.len());
        if number < MAX_TERMINALS {
            self.all.extend((number == self.all.len()).then(|| Terminal::new(name)));
            self.current = number;
        }
        number < MAX_TERMINALS
    }

    pub(crate) fn all_sessions(&self) -> impl Iterator<Item = &Session> {
        self.all.iter().filter_map(|it| it.session.as_ref())
    }

    /// The current one comes first.
    pub(crate) fn sessions(&mut self) -> impl Iterator<Item = &mut Session> {
        let (before, from_current) = self.all.split_at_mut(self.current);
        from_current.iter_mut().chain(before).filter_map(|it| it.session.as_mut())
    }
}
