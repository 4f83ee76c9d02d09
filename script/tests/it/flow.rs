//! Conditions, includes and terminals.

use crate::project::{Project, fails, passes, says, script};

#[test]
fn if_see_looks_once_at_the_settled_screen() {
    let asks = "spawn sh -c 'sleep 0.2; printf Sure?; read x; exit $x'\n";
    passes(&format!(
        "{asks}if not see 'Sure?' send-line '1'\nif see 'Sure?' if not see 'No' send-line '7'\nexit 7"
    ));
    fails(&format!("{asks}if see 'No' let a=1\ntype \"${{a}}\""), &["a.proof:3", "has no value"]);
}

#[test]
fn require_skips_and_says_why() {
    let os = std::env::consts::OS;
    passes(&format!("require sh\nrequire os={os}\nspawn true\nif not os={os} exit 1"));
    assert_eq!(
        script("require os=plan9\nspawn false\ntype-secret NO_SUCH").run(),
        ["requires os=plan9"]
    );
    assert_eq!(script("env PATH=/nowhere\nrequire sh\nspawn false").run(), ["requires sh"]);
    assert_eq!(
        script("matrix a 5 x\nrequire a=5\nsize ${a}x4\nspawn true").run(),
        ["", "requires a=5"]
    );
}

#[test]
fn includes_nest_and_share_variables() {
    let project = Project::with(&[
        (
            "a.proof",
            "let a=1\nmatrix file b\ninclude steps/${file}.steps\nsee \"${c}\"\nif a=2 include no.steps",
        ),
        ("steps/b.steps", "\u{feff}include ./c.steps\r\nspawn echo ${c}\r\n"),
        ("steps/c.steps", "let c=<${a}>"),
    ]);
    assert_eq!(project.run(), [""]);
}

#[test]
fn an_error_in_an_included_file_shows_both_places() {
    let with =
        |steps| Project::with(&[("a.proof", "spawn true\n  include b.steps"), ("b.steps", steps)]);
    says(&with("\nexti 0").mistake(), &["b.steps:2:1: unknown", "included from a.proof:2:3"]);
    says(&with("size 9x9").mistake(), &["b.steps:1:1: `size`", "included from a.proof:2:3"]);
    says(
        &with("include c").mistake(),
        &["b.steps:1:1: `c` cannot be read", "included from a.proof:2:3"],
    );
    says(&with("include /dev/zero").mistake(), &["not a regular file"]);
    says(
        &with("include ./a.proof").mistake(),
        &["is circular: a.proof includes b.steps includes a.proof"],
    );
    says(&with("exit 1").run()[0], &["b.steps:1: ", "\nincluded from a.proof:2"]);
}

#[test]
fn terminals_run_side_by_side() {
    let start = "sandbox\ntimeout 1s\nrun mkfifo line\nspawn cat line\nterminal b\nsize 20x3\n\
                 spawn sh -c 'while read x; do sleep 0.1; echo $x; done > line'\nmask /\\d/\nsend-line 'no 1'\nterminal main\n";
    passes(&format!("{start}if not see 'no 1' exit 9\nscreen\n  size 80x24\n  |no ▒"));
    fails(&format!("{start}see-no 'no'"), &["a.proof:11", "cat line"]);
}

#[test]
fn keys_may_change_only_what_is_masked() {
    let counter =
        r#"spawn sh -c 'stty -echo; n=0; while printf "\r$n"; read x; do n=$((n+1)); done'"#;
    passes(&format!("mask /\\d/\n{counter}\npress Enter until \"7\""));
}
