//! The forms that a screen has beside its own, where secrets or our own names are masked.

use std::ops::Range;
use std::sync::Arc;

use super::Screen;
use crate::OwnName;

/// Each is `None` if it would be the same. None of them has forms of its own.
#[derive(Clone, Default)]
pub(crate) struct Forms {
    /// With its secrets, so that a search does not miss them.
    with_secrets: Option<Screen>,
    /// With the secrets that are wrapped in a frame, as goldens up to 0.2.0 have them.
    with_wrapped: Option<Screen>,
    /// With our own names.
    with_names: Option<Screen>,
    /// What is printed in place of a screen that shows its secrets.
    printed: Option<Screen>,
}

impl Forms {
    pub(super) fn map(&self, change: impl Fn(&Screen) -> Screen) -> Self {
        let map = |form: &Option<Screen>| form.as_ref().map(&change);
        Self {
            with_secrets: map(&self.with_secrets),
            with_wrapped: map(&self.with_wrapped),
            with_names: map(&self.with_names),
            printed: map(&self.printed),
        }
    }
}

#[doc(hidden)]
impl Screen {
    /// Masks the byte ranges that `in_text` picks from the searched text and from addresses, and
    /// those that `in_rows` picks from the rows as lines. A search still finds all of them, and a
    /// golden may have the latter in the clear.
    pub fn mask_secrets(
        &self,
        in_text: impl Fn(&str) -> Vec<Range<usize>>,
        in_rows: impl Fn(&str) -> Vec<Range<usize>>,
    ) -> Self {
        let with_wrapped = self.mask_ranges(in_text);
        let masked = with_wrapped.mask_cells(&self.cells_in_rows(in_rows));
        if masked == *self {
            return masked;
        }
        let mut forms = masked.forms();
        forms.with_secrets = Some(self.revealed().without_forms());
        if masked != with_wrapped {
            forms.with_wrapped.get_or_insert_with(|| with_wrapped.without_forms());
        }
        masked.with_forms(forms)
    }

    /// The screen with its secrets, for a test to read. It is still printed without them.
    pub fn revealed(&self) -> Self {
        let Some(revealed) = self.forms().with_secrets else { return self.clone() };
        revealed.with_forms(Forms { printed: Some(self.without_forms()), ..Forms::default() })
    }

    /// Notes the names that [`mask_own_names`](Self::mask_own_names) looks for.
    pub fn with_own_names(mut self, names: Option<Arc<[OwnName]>>) -> Self {
        self.masking.own_names = names;
        self
    }

    /// The screen as a golden stores it. The names are looked for in `unmasked`, which has the same
    /// size. A golden may also have them in the clear.
    pub fn mask_own_names(&self, unmasked: &Self) -> Self {
        let Some(names) = &self.masking.own_names else { return self.clone() };
        let find = |text: &str| OwnName::find_all(names, text);
        let cells = unmasked.cells_in_rows(find);
        let mask = |screen: &Self| {
            let mut masked = screen.cover(&cells, false);
            masked.change_addresses(|address| OwnName::mask_text(names, address));
            masked
        };
        let mut masked = mask(self);
        if masked == *self {
            return masked;
        }
        masked.masking.text_only = self.masking.text_only().map(mask).map(Arc::new);
        masked.with_forms(Forms { with_names: Some(self.without_forms()), ..self.forms() })
    }

    /// Undoes [`mask_own_names`](Self::mask_own_names).
    pub fn show_own_names(&self) -> Self {
        let mut forms = self.forms();
        forms.with_names.take().map_or_else(|| self.clone(), |it| it.with_forms(forms))
    }
}

impl Screen {
    /// Itself, unless it shows secrets.
    pub(crate) fn printed(&self) -> &Self {
        self.masking.forms.as_ref().and_then(|it| it.printed.as_ref()).unwrap_or(self)
    }

    /// Itself, and the other forms that a stored golden may have.
    #[doc(hidden)]
    pub fn accepted(&self) -> impl Iterator<Item = &Self> {
        let others = self.masking.forms.iter().flat_map(|it| [&it.with_names, &it.with_wrapped]);
        std::iter::once(self).chain(others.flatten())
    }

    /// The form that differs from this one by its secrets.
    pub(super) fn counterpart(&self) -> Option<&Self> {
        let forms = self.masking.forms.as_ref()?;
        forms.with_secrets.as_ref().or(forms.printed.as_ref())
    }

    fn forms(&self) -> Forms {
        self.masking.forms.as_deref().cloned().unwrap_or_default()
    }

    fn with_forms(mut self, forms: Forms) -> Self {
        self.masking.forms = Some(Arc::new(forms));
        self
    }

    fn without_forms(&self) -> Self {
        let mut screen = self.clone();
        screen.masking.forms = None;
        screen
    }
}
