use std::sync::Arc;

use ttyproof_trace::Secrets;
use ttyproof_vterm::{OwnName, Pattern, Scope, Screen};

use crate::test_server::ServerHandle;

/// What goldens leave out, in the order in which it is masked.
pub(crate) struct Masks {
    pub(crate) secrets: Secrets,
    pub(crate) patterns: Vec<Pattern>,
    own_names: Option<Arc<[OwnName]>>,
    /// It knows the credentials that the program has sent.
    server: Option<ServerHandle>,
}

impl Masks {
    pub(crate) fn new(secrets: Secrets, patterns: Vec<Pattern>) -> Self {
        Self { secrets, patterns, own_names: None, server: None }
    }

    pub(crate) fn add_server(&mut self, server: &ServerHandle) {
        self.add_own_names([server.own_name()]);
        self.server = Some(server.clone());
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
        let credentials = self.server.as_ref().map(|it| it.0.credentials()).unwrap_or_default();
        if credentials.is_empty() {
            return self.keeping_credentials(screen);
        }
        let mut shown = Secrets::default();
        shown.add_shown(&credentials, &screen.text());
        self.for_reading(&shown.mask(screen)).mask_own_names(screen)
    }

    fn keeping_credentials(&self, screen: &Screen) -> Screen {
        self.for_reading(screen).mask_own_names(screen)
    }

    /// A part of the screen for a golden that spells a credential out, as its author may.
    pub(crate) fn excerpt_with_credentials(
        &self,
        screen: &Screen,
        scope: &Scope,
    ) -> Option<Screen> {
        self.server.as_ref()?;
        scope.of(screen, |whole| self.keeping_credentials(whole)).ok()
    }

    /// A part of the screen as a golden stores it, if that is on the screen.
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
