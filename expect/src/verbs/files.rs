//! `check file`, `check no-file` and `check output`.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use ttyproof_vterm::Pattern;
use ttyproof_vterm::syntax::visible;

use super::golden::GRACE;
use crate::driver::{Driver, Masks, Progress, ReplyWait, Step, keep};
use crate::error::{ErrorKind, Evidence, Fault, Place, Result};
use crate::file_text::{FileText, Unread, read};
use crate::folders::Folders;
use crate::wording::duration;

/// What has to hold of a file.
#[derive(Clone, Debug, PartialEq)]
pub enum Wish {
    /// There is nothing of that name.
    Absent,
    /// It has text, whichever.
    Readable,
    /// Its text has a match.
    Has(Pattern),
    /// It has text, with no match.
    Lacks(Pattern),
    /// This is its masked text.
    Is(FileText),
}

/// What a helper has printed.
#[derive(Clone, Debug, Default)]
pub struct HelperOutput {
    pub(crate) text: Arc<str>,
    /// Its start is lost.
    pub(crate) is_cut: bool,
}

#[derive(Debug)]
enum Subject {
    /// With its name as the test has it.
    File(String, PathBuf),
    Output(HelperOutput),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(name, _) => write!(f, "the file `{name}`"),
            Self::Output(_) => f.write_str("the helper's output"),
        }
    }
}

/// A wish for one file, or for a helper's output.
#[derive(Debug)]
pub struct FileCheck {
    subject: Subject,
    wish: Wish,
}

impl FileCheck {
    /// For a path as a test writes it.
    pub fn new(folders: &Folders, path: &Path, wish: Wish) -> Self {
        Self {
            subject: Subject::File(visible(&path.to_string_lossy()), folders.resolve(path)),
            wish,
        }
    }

    /// For text that no longer changes.
    pub fn of_output(output: HelperOutput, wish: Wish) -> Self {
        Self { subject: Subject::Output(output), wish }
    }

    /// Unless it is of a helper's output.
    pub fn path(&self) -> Option<&Path> {
        if let Subject::File(_, path) = &self.subject { Some(path) } else { None }
    }

    fn read(&self) -> Result<String, Unread> {
        match &self.subject {
            Subject::File(_, path) => read(path),
            Subject::Output(output) if output.is_cut => Err(Unread::too_large()),
            Subject::Output(output) => Ok(output.text.to_string()),
        }
    }

    pub(crate) fn takes_any_text(&self) -> bool {
        self.wish == Wish::Readable
    }

    pub(crate) fn restless(&self, timeout: Duration) -> Fault {
        let (name, timeout) = (self.subject.to_string(), duration(timeout));
        let name = name.trim_start_matches("the file ");
        let what = format!("{name} was still changing after {timeout}, so it is not stored");
        Fault::new(ErrorKind::Mismatch, what)
    }

    /// The outer error is final. The inner one is a complaint that time may mend.
    pub(crate) fn judge(&self, masks: &Masks) -> Result<Result<FileText, Fault>, Fault> {
        let fault = |kind, what: &str| Fault::new(kind, format!("{} {what}", self.subject));
        let complain =
            |what: &str, evidence| Ok(Err(Fault { evidence, ..fault(ErrorKind::Mismatch, what) }));
        if let (Wish::Absent, Some(path)) = (&self.wish, self.path()) {
            return match path.symlink_metadata() {
                Ok(_) => complain("exists", Evidence::None),
                Err(error) if error.kind() == std::io::ErrorKind::PermissionDenied => {
                    Err(fault(ErrorKind::Io, &format!("cannot be checked: {error}")))
                }
                Err(_) => Ok(Ok(FileText::default())),
            };
        }
        let text = match self.read() {
            Ok(text) => text,
            Err(Unread::NotYet(why)) => return complain(&why, Evidence::None),
            Err(Unread::Never(why)) => return Err(fault(ErrorKind::Invalid, &why)),
        };
        let clean = text.replace("\r\n", "\n");
        let masked = || FileText::new(&masks.apply_to_text(&clean));
        let (heading, shown) = (if self.path().is_some() { "file" } else { "output" }, || {
            FileText::new(&masks.secrets.mask_text(&clean))
        });
        match &self.wish {
            Wish::Lacks(pattern) if pattern.is_in(&text) || pattern.is_in(&clean) => {
                let start = pattern.find_at(&clean, 0).map_or(0, |found| found.start);
                let lines = shown().around(clean[..start].matches('\n').count());
                complain(
                    &format!("has {pattern}"),
                    Evidence::Quoted(format!("{heading}:\n{lines}")),
                )
            }
            Wish::Lacks(_) => Ok(Ok(FileText::default())),
            Wish::Has(pattern) => {
                if pattern.is_in(&text) || pattern.is_in(&clean) {
                    return Ok(Ok(FileText::default()));
                }
                let lines = format!("{heading}:\n{}", shown().opening());
                complain(&format!("has no {pattern}"), Evidence::Quoted(lines))
            }
            Wish::Is(expected) => match masked() {
                actual if actual == *expected => Ok(Ok(actual)),
                _ if masks.accepted_texts(&clean).any(|it| FileText::new(&it) == *expected) => {
                    Ok(Ok(expected.clone()))
                }
                actual => {
                    let diff =
                        format!("{heading} (- expected, + actual):\n{}", expected.diff(&actual));
                    complain("has other text", Evidence::Quoted(diff))
                }
            },
            Wish::Absent | Wish::Readable => Ok(Ok(masked())),
        }
    }
}

/// As a statement, less its block.
impl fmt::Display for FileCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.subject, &self.wish) {
            (Subject::File(name, _), Wish::Absent) => write!(f, "check no-file {name}")?,
            (Subject::File(name, _), _) => write!(f, "check file {name}")?,
            (Subject::Output(_), _) => f.write_str("check output")?,
        }
        match &self.wish {
            Wish::Has(pattern) => write!(f, " {pattern}"),
            Wish::Lacks(pattern) => write!(f, " not {pattern}"),
            Wish::Absent | Wish::Is(_) | Wish::Readable => Ok(()),
        }
    }
}

pub(crate) async fn check_path(
    driver: &mut Driver,
    place: Place,
    path: PathBuf,
    wish: Wish,
) -> Result<()> {
    let check = FileCheck::new(&driver.folders, &path, wish);
    check_file(driver, place, &check, driver.is_quick).await.map(drop)
}

/// Retries until the wish holds while the program is settled. With `is_quick`, only until it is idle.
pub(crate) async fn check_file(
    driver: &mut Driver,
    place: Place,
    check: &FileCheck,
    is_quick: bool,
) -> Result<FileText> {
    let step = Step::look(place, check.to_string());
    let judged = super::screen::poll_until(driver, is_quick, |_| check.judge(&driver.masks));
    let outcome = judged.await;
    if outcome.is_ok() && check.path().is_some_and(|it| driver.error_file.as_deref() == Some(it)) {
        driver.link.with(|state| match &check.wish {
            Wish::Has(pattern) => keep(&mut state.view.observed.in_errors, pattern.clone()),
            Wish::Lacks(_) => {}
            _ => state.view.observed.has_all_output |= state.lifecycle.has_exited(),
        });
    }
    driver.finish(step, outcome)
}

/// The masked text, once it and the program are at rest.
pub(crate) async fn rest(driver: &mut Driver, place: Place, check: &FileCheck) -> Result<FileText> {
    let (step, start) = (Step::look(place, check.to_string()), driver.link.with(|it| it.age()));
    let (mut last, mut replies) = (None, ReplyWait::until(start.saturating_add(driver.timeout)));
    let watched =
        driver.link.until(driver.timeout.saturating_add(GRACE), driver.timeout, |state| {
            let is_at_rest = replies.is_at_rest(state, driver.timeout)?;
            let is_late = state.age() - start >= driver.timeout;
            let text = match check.judge(&driver.masks)? {
                Ok(text) => text,
                Err(complaint) if is_late || state.lifecycle.ended().is_some() => {
                    return Err(complaint);
                }
                Err(_) => return Ok(Progress::Watch),
            };
            if last.as_ref() == Some(&text) {
                return Ok(if is_at_rest { Progress::Done(text) } else { Progress::Watch });
            } else if last.replace(text).is_some() && is_late {
                return Err(check.restless(driver.timeout));
            }
            state.waiter.end_wait();
            Ok(Progress::Watch)
        });
    let outcome =
        watched.await.map_err(|it| it.awaiting("for the file to stop changing", Evidence::None));
    let outcome = outcome
        .and_then(|text| super::replies::judge_new_golden(driver, &replies, &step).map(|()| text));
    driver.finish(step, outcome)
}
