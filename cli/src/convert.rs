//! `ttyproof convert`.

use std::path::PathBuf;

use crate::Problem;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A .proof script, a VHS .tape, or a plain Tcl expect script such as autoexpect writes
    from: PathBuf,
    /// Where to save; the ending picks the kind: .proof, .rs or .exp
    #[arg(short, long, value_name = "TO")]
    output: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

pub(crate) fn convert(options: &Options) -> Result<(), Problem> {
    ttyproof_convert::convert(&options.from, &options.output, options.force)
}
