use std::sync::Arc;

use ttyproof_trace::Secrets;
use ttyproof_vterm::{OwnName, Pattern, Scope, Screen};

/// What goldens leave out, in the order in which it is masked.
pub(crate) struct Masks {
    pub(crate) secrets: Secrets,
    pub(crate) patterns: Vec<Pattern>,
    own_names: Option<Arc<[OwnName]>>,
}

impl Masks {
    pub(crate) fn new(secrets: Secrets, patterns: Vec<Pattern>) -> Self {
        Self { secrets, patterns, own_names: None }
    }

    pub(crate) fn add_own_names(&mut self, names: impl IntoIterator<Item = OwnName>) {
        let known = self.own_names.iter().flat_map(|it| it.iter().cloned());
        self.own_names = Some(known.chain(names).collect::<Arc<_>>()).filter(|it| !it.is_empty());
    }

    /// The screen as a test reads it, which shows our own names.
    pub(crate) fn for_reading(&self, screen: &Screen) -> Screen {
        let masked = self.patterns.iter().fold(self.secrets.mask(screen), |it, by| it.mask(by));
        masked.with_own_names(self.own_names.clone())
    }

    /// The screen as a golden stores it.
    pub(crate) fn apply(&self, screen: &Screen) -> Screen {
        self.for_reading(screen).mask_own_names(screen)
    }

    /// The same for a part of it, if that is on the screen.
    pub(crate) fn excerpt(&self, screen: &Screen, scope: &Scope) -> Option<Screen> {
        scope.of(screen, |whole| self.apply(whole)).ok()
    }

    /// The text as a block stores it.
    pub(crate) fn apply_to_text(&self, text: &str) -> String {
        let masked = self.apply_patterns(self.secrets.mask_text(text));
        self.own_names.iter().fold(masked, |text, names| OwnName::mask_text(names, &text))
    }

    /// The other texts that a stored block may have: with our own names, and also with the secrets
    /// that are wrapped in a frame.
    pub(crate) fn accepted_texts(&self, text: &str) -> impl Iterator<Item = String> {
        let with_names = self.own_names.is_some().then_some(Secrets::mask_text as fn(&_, &_) -> _);
        let with_wrapped = (!self.secrets.is_empty()).then_some(Secrets::mask_unframed as _);
        let masks = with_names.into_iter().chain(with_wrapped);
        masks.map(move |mask| self.apply_patterns(mask(&self.secrets, text)))
    }

    fn apply_patterns(&self, text: String) -> String {
        self.patterns.iter().fold(text, |text, mask| mask.mask_text(&text))
    }
}
