//! A golden is written only from a screen at rest.

use crate::update::update;

fn updated(script: &str) -> String {
    let (outcome, text) = update(script);
    assert!(outcome.error.is_none(), "{}", outcome.error.unwrap());
    text
}

/// The message of an update that fails, and so leaves the file alone.
fn refused(script: &str) -> String {
    let (outcome, text) = update(script);
    assert_eq!((outcome.updated, &*text), (0, script));
    outcome.error.unwrap().to_string()
}

/// Reads all the time, while a job in the background draws.
fn beside(job: &str) -> String {
    format!("size 30x2\nspawn sh -c 'stty -echo; ({job}) & cat'\n")
}

const SPINS: &str = r#"for i in 1 2 3; do for f in / - "|"; do printf "\r$f saving"; sleep 0.08; done; done; printf "\rsaved   ""#;
const TICKS: &str =
    r#"i=10; while :; do printf "\rup 00:00:$i"; i=$(((i - 9) % 50 + 10)); sleep 0.2; done"#;

#[test]
fn a_spinner_does_not_hide_the_job_behind_it() {
    assert!(updated(&(beside(SPINS) + "screen\n")).contains("\n  |saved\n"));
}

#[test]
fn a_golden_that_comes_late_is_left_alone() {
    let script = beside("echo wait; sleep 3; printf done") + "screen\n  |wait\n  |done\n";
    assert_eq!(updated(&script), script);
}

#[test]
fn a_screen_that_never_rests_is_refused_with_a_mask_that_works() {
    for block in ["", "  |old\n"] {
        let script = beside(TICKS) + "screen\n";
        // Only the refusal has a short timeout: a busy machine may miss it for the first frame.
        let message = refused(&format!("timeout 2s\n{script}{block}"));
        assert!(
            ["row=0 col=", "`see`", "`screen now`"].iter().all(|it| message.contains(it)),
            "{message}"
        );
        let mask = message.lines().find(|line| line.starts_with("  mask ")).unwrap();
        assert!(updated(&format!("{mask}\n{script}")).contains("|up ▒"), "{mask}");
    }
}

#[test]
fn a_frame_that_is_drawn_again_and_styles_under_a_plain_golden_are_no_change() {
    let job = r#"while :; do for s in 1 0; do printf "\r\033[K"; printf "\033[${s}msame"; sleep 0.2; done; done"#;
    assert!(updated(&(beside(job) + "screen\n")).contains("\n  |same\n"));
    assert!(
        refused(&format!("timeout 1s\n{}screen styled\n", beside(job))).contains("still changing")
    );
}

#[test]
fn screen_now_takes_a_passing_state_and_what_follows_is_taken_in_its_time() {
    let program = r#"size 30x2
spawn sh -c 'stty -echo; printf saving; (sleep 2.5; printf "\rsaved ") & read x; kill $!; printf " stopped"'
"#;
    for block in ["", "  |old\n"] {
        let script = updated(&format!("{program}screen now\n{block}press Enter\nexit 0\nscreen\n"));
        assert!(
            script.contains("\n  |saving\n") && script.contains("\n  |saving stopped\n"),
            "{script}"
        );
    }
}

#[test]
fn nothing_is_written_unless_a_second_run_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let start =
        format!("cwd {:?}\nspawn sh -c 'echo hi; mkdir once 2> /dev/null'\n", folder.path());
    let message = refused(&format!("{start}screen\nexit 0\n"));
    assert!(message.contains("test.proof:4: ") && message.contains("second run"), "{message}");
    assert!(refused("spawn sh -c 'echo pid $$'\nscreen\n").contains("varies from run to run"));
}

#[test]
fn a_passing_script_runs_once() {
    let folder = tempfile::tempdir().unwrap();
    updated(&format!(
        "cwd {:?}\nspawn sh -c 'echo hi; mkdir once'\nexit 0\nscreen\n  |hi\n",
        folder.path()
    ));
}
