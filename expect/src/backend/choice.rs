//! Which back end starts programs.

use ttyproof_vterm::syntax::visible;

use crate::error::{ErrorKind, Fault};

const VARIABLE: &str = "TTYPROOF_BACKEND";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    #[cfg(unix)]
    Native,
    #[cfg(any(windows, feature = "portable"))]
    Portable,
}

impl Kind {
    pub(crate) fn selected() -> Result<Self, Fault> {
        let name = std::env::var_os(VARIABLE).unwrap_or_default();
        let why = match &*name.to_string_lossy().trim().to_ascii_lowercase() {
            #[cfg(unix)]
            "" | "native" => return Ok(Self::Native),
            #[cfg(windows)]
            "" | "native" => return Ok(Self::Portable),
            #[cfg(any(windows, feature = "portable"))]
            "portable" => return Ok(Self::Portable),
            #[cfg(not(any(windows, feature = "portable")))]
            "portable" => "`portable` needs ttyproof's feature `portable`".to_owned(),
            other => format!("`{}` is neither `native` nor `portable`", visible(other)),
        };
        Err(Fault::new(ErrorKind::Spawn, format!("{VARIABLE}: {why}")))
    }

    pub(super) fn is_native(self) -> bool {
        match self {
            #[cfg(unix)]
            Self::Native => true,
            #[cfg(any(windows, feature = "portable"))]
            Self::Portable => false,
        }
    }
}
