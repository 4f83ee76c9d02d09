use ttyproof_trace::Secrets;
use ttyproof_vterm::{Pattern, Screen};

/// What goldens leave out.
pub(crate) struct Masks {
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) secrets: Secrets,
}

impl Masks {
    pub(crate) fn apply(&self, screen: &Screen) -> Screen {
        self.patterns.iter().fold(self.secrets.mask(screen), |screen, mask| screen.mask(mask))
    }
}
