//! `ttyproof convert`.

use std::path::PathBuf;

use crate::Problem;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The file to convert: .proof, .tape or .exp
    from: PathBuf,
    /// The file to write: a script (.proof), a Rust test (.rs) or a Tcl expect script (.exp)
    #[arg(short, long, value_name = "TO")]
    output: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

pub(crate) fn convert(options: &Options) -> Result<(), Problem> {
    ttyproof_convert::convert(&options.from, &options.output, options.force)
}
