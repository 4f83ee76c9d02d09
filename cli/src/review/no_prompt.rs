//! Stands in for `prompt.rs` on systems that the prompt library does not support.

use super::Answer;
use crate::Problem;

pub(super) fn is_possible() -> bool {
    false
}

pub(super) fn ask(_can_accept: bool) -> Result<Answer, Problem> {
    Ok(Answer::Quit)
}
