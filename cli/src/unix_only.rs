//! Stands in for the subcommands that need Unix.

use std::ffi::OsString;

use crate::Problem;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
    _ignored: Vec<OsString>,
}

pub(crate) fn refuse(name: &str) -> Result<u8, Problem> {
    Err(format!("`{name}` does not work on Windows, since it needs a Unix terminal; run it in WSL")
        .into())
}
