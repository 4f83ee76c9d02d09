//! What `ttyproof run` shows while it runs.

use ttyproof_expect::Result;
use ttyproof_vterm::Pattern;

use crate::Project;
use crate::variants::MIXED;

/// It runs until something is written to the pipe.
const WAITS: &str = "timeout 60m\nspawn cat ../pipe\nexit 0";
const LONG_NAME: &str = "b-folder-with-a-name-that-is-longer-than-the-window-is-wide/waits.proof";

fn project() -> Project {
    let project = Project::with(&[("a.proof", MIXED), (LONG_NAME, WAITS)]);
    project.sh("mkfifo pipe").says(0, &[]);
    project
}

fn line(regex: &str) -> Pattern {
    Pattern::regex(&format!("^{regex}$")).unwrap()
}

#[test]
fn the_line_tells_how_far_the_run_is_and_leaves_nothing_behind() -> Result<()> {
    let project = project();
    let mut run = project.on_terminal().args(["run", ".", "-j1"]).size(100, 30).spawn()?;
    run.see(line(r"\[={15} {5}\] 3/4, 1 failed, 1 skipped  \d+:\d\d  …[a-z-]+/waits.proof"))?;
    project.write("pipe", "");
    run.exit(1)?;
    run.see("failed: a.proof[n=1]\n2 passed, 1 failed, 1 skipped")?;
    run.see_no("/4")?;
    run.check_restored()
}

#[test]
fn it_fits_a_narrow_window_and_follows_a_wider_one_with_no_news() -> Result<()> {
    let project = project();
    let mut run = project.on_terminal().args(["run", ".", "-j1"]).size(46, 40).spawn()?;
    run.see(line(r"3/4, 1 failed, 1 skipped  \d+:\d\d  …\S*.proof"))?;
    run.resize(140, 40)?;
    run.see(line(&format!(r"\[=+ +\] 3/4, .*  {LONG_NAME}")))?;
    project.write("pipe", "");
    run.exit(1)?;
    run.see_no("/4")
}

#[test]
fn a_pipe_gets_none_of_it() {
    let text = Project::with(&[("a.proof", MIXED)]).sh("TERM=xterm ttyproof run .").says(1, &[]);
    assert!(!text.contains(['\r', '\x1b']) && !text.contains("/3"), "{text}");
}
