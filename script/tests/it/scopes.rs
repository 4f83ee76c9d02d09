//! Assertions on a pane, on rows and on new text.

use crate::parse;
use crate::project::{fails, passes, script};

/// Draws two panes, and then swaps them for each line.
const PANES: &str = r#"size 20x5
spawn sh -c 'stty -echo; a=A; b=B; while printf "\033[H+-$a---+-$b---+\n|in $a |in $b |\n|x    |x    |\n+-----+-----+"; read x; do c=$a; a=$b; b=$c; done'
timeout 1m
see "x" count=2
"#;

fn printed(line: &str) -> String {
    let statements = parse(format!("let s=a\nspawn a\n{line}")).map_err(|it| it.to_string());
    statements.map_or_else(|error| error, |all| all[2].to_string())
}

#[test]
fn the_new_words_are_still_free_as_names_and_arguments() {
    passes(
        "let in=new\nlet count=2\nlet loose=from\nlet empty=\nlet part=rows=1..2\n\
         spawn echo in new loose count=2 from\ncapture new /new (\\w+)/\nsee \"${in} ${new}\" ${empty}\n\
         if count=2 if see 'in' if new=loose capture then 'from'\nsee \"count=${count} ${then}\"\n\
         screen rows=5..9 cols=..2 rows=..1\n  |in\nscreen ${part}\n  size 80x1",
    );
    assert!(parse("let word=new\nspawn echo a\nsee 'a' ${word}").is_err());
}

#[test]
fn each_statement_takes_a_scope() {
    for line in [
        r#"see-no "a" inverse new loose count=2 in "P" rows=-1.."#,
        r#"capture n /a/ bold cols=0..-1 in /^P$/ in "Q""#,
        r#"if not see "a" red in "P" click "b" new"#,
        r#"press Down until "a" inverse in "P""#,
        r#"drag "a" in "P" to row=0 col=1 in "Q" right"#,
        r#"scroll down 3 in "P""#,
        r#"screen styled in "P" from "a" rows=1.. then rows=0..1"#,
    ] {
        assert_eq!(printed(line), line);
    }
    assert_eq!(printed("SEE 'a' IN 'P' Bold NEW Rows=..2"), r#"see "a" bold new in "P" rows=0..2"#);
}

#[test]
fn mistakes_are_named() {
    for (line, says) in [
        ("see 'a' in Files", "3:12: expected a title"),
        ("see 'a' in ''", "empty pattern"),
        ("see 'a' rows=-1..-2", "is empty"),
        ("see 'a' rows=-1", "`-1..` is the last"),
        ("see 'a' row=3", "did you mean `rows=A..B`"),
        ("see 'a' count=-1", "not a number of matches"),
        ("see 'a' bold scrollback", "keep no styles"),
        ("screen new", "no pattern here"),
        ("if see 'a' in 'P' pres a", "did you mean `press`"),
    ] {
        assert!(printed(line).contains(says), "{line}: {}", printed(line));
    }
}

#[test]
fn a_scope_follows_its_pane() {
    passes(&format!(
        "{PANES}let title=A\nsee 'in A' cols=..7 in \"${{title}}\"\npress Enter\nsee 'in A' cols=6.. in 'A'\n\
         see-no 'in A' new in 'A'\nif see 'in A' in 'B' exit 9\nif see 'x' in 'C' exit 9\n\
         let n=1\nif see 'x' count=${{n}} in 'B' rows=${{n}}.. capture who /in (.)/ in 'B'\nif not who=B exit 9\nsee 'z' count=0"
    ));
}

#[test]
fn failures_mark_the_scope_and_say_why() {
    let says = |line: &str, parts: &[&str]| fails(&format!("{PANES}timeout 100ms\n{line}"), parts);
    let marked = "  |+-A---+-B---+\n    vvvvv\n >||in A |in B |\n >||x    |x    |\n    ^^^^^\n";
    says("see 'in B' in 'A'", &["at row=1 col=7, outside the scope", marked]);
    says("see-no 'x' in 'A'", &["the text is at row=2 col=1", marked]);
    says("see 'A x' in 'A'", &["`loose`"]);
    says("see 'x' count=3", &["there are 2 matches, at row=2 col=1, row=2 col=7"]);
    says("see 'x' bold in 'B'", &["row=2 col=7, but it is plain"]);
    says("press Enter\nsee 'x' new", &["was there before the last input"]);
    says("see-no 'z' in 'A' rows=..3", &["does not fit into the 2 rows"]);
    says("see 'x' rows=-9..", &["leaves the 20x5 screen"]);
    says("capture a 'z' count=0", &["no match to use"]);
    says("click row=2 col=0 in 'A'", &["is outside the visible part of the scope", marked]);
    says("screen in 'A'\n  |in B", &["+   0 |in A", marked]);
    for line in ["see-no 'z' in /A|B/", "if see 'z' in /A|B/ exit 9"] {
        says(line, &["2 frames fit /A|B/ equally well", "vvvvv vvvvv"]);
    }
}

#[test]
fn an_update_waits_for_its_pane_and_never_stores_without_it() {
    let late = r#"spawn sh -c '(sleep 0.3; printf "+-pid 7-+\n|took 12|\n+-------+") & read x'"#;
    for clock in ["", "virtual-time\n"] {
        let project = script(&format!("{clock}mask /\\d+/\n{late}\nscreen in 'pid 7'\n"));
        assert_eq!((project.update(), project.run()), (vec![String::new()], vec![String::new()]));
        assert!(project.read("a.proof").ends_with("size 7x1\n  |took ▒▒\n  cursor hidden\n"));
    }
    for rest in
        ["screen in 'C'\n", "screen now in 'C'\n", "screen in 'C'\n  |x\n", "screen from 'C'\n"]
    {
        let text = format!("{PANES}timeout 100ms\n{rest}");
        let project = script(&text);
        assert!(project.update()[0].contains(r#""C""#), "{rest}");
        assert_eq!(project.read("a.proof"), text);
    }
}

#[test]
fn new_counts_from_the_start_of_the_last_statement_that_sent_input() {
    let program = "spawn sh -c 'stty -echo; while read a; do echo \"got $a\"; done'\n";
    passes(&format!(
        "{program}type \"a\\nb\\nc\"\nsee /got ./ new count=2\npress Enter until 'got' new\nsee-no 'got a' new\n\
         press Enter until 'got' new\nsee 'got' count=4"
    ));
}

#[test]
fn no_part_of_a_secret_is_listed_as_a_title() {
    let message = fails(
        r#"env KEY=ab3-de6--gh9
spawn sh -c 'stty -echo; read k; printf "+-$k-+\n|              |\n+--------------+"; read k'
type-secret KEY
press Enter
see "+"
timeout 100ms
see "x" in "other""#,
        &["no frame has the title"],
    );
    assert!(!message.contains("gh9") && !message.contains("ab3"), "{message}");
}
