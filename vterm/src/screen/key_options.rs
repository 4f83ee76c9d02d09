//! xterm's key modifier options (XTMODKEYS), which say how a key tells of its modifiers.

/// The value of each option, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KeyOptions([u16; 5]);

impl Default for KeyOptions {
    fn default() -> Self {
        Self([0, 2, 2, 0, 0])
    }
}

impl KeyOptions {
    pub(crate) const CURSOR_KEYS: u16 = 1;
    pub(crate) const FUNCTION_KEYS: u16 = 2;
    pub(crate) const OTHER_KEYS: u16 = 4;
    /// xterm's -1, as it reports it.
    pub(crate) const DISABLED: u16 = u16::MAX;

    pub(crate) fn get(self, option: u16) -> u16 {
        self.0.get(usize::from(option)).copied().unwrap_or(Self::DISABLED)
    }

    /// Without a value, the option goes back to its first.
    pub(crate) fn set(&mut self, option: u16, value: Option<u16>) {
        if let Some(own) = self.0.get_mut(usize::from(option)) {
            *own = value.unwrap_or(Self::default().get(option));
        }
    }
}
