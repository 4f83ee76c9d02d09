//! What the system tells of processes, under one name.

#[cfg(all(target_os = "linux", not(ttyproof_no_proc)))]
pub(crate) use super::linux::*;
#[cfg(not(all(target_os = "linux", not(ttyproof_no_proc))))]
pub(crate) use super::no_proc::*;
