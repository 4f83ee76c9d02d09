use ttyproof_trace::Secrets;
use ttyproof_vterm::{Excerpt, Pattern, Screen};

/// What goldens leave out.
pub(crate) struct Masks {
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) secrets: Secrets,
}

impl Masks {
    pub(crate) fn apply(&self, screen: &Screen) -> Screen {
        self.patterns.iter().fold(self.secrets.mask(screen), |screen, mask| screen.mask(mask))
    }

    pub(crate) fn excerpt(&self, screen: &Screen, excerpt: Excerpt) -> Screen {
        excerpt.of(screen, |whole| self.apply(whole))
    }

    pub(crate) fn apply_to_text(&self, text: &str) -> String {
        self.patterns.iter().fold(self.secrets.mask_text(text), |text, mask| mask.mask_text(&text))
    }
}
