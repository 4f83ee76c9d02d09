//! `ttyproof drive`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::{Project, binary};

struct Drive {
    child: Child,
    output: Option<BufReader<ChildStdout>>,
}

impl Drive {
    fn start(project: &Project, flags: &[&str]) -> Self {
        let mut command = Command::new(binary());
        command.arg("drive").args(flags).current_dir(project.path(""));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { output: child.stdout.take().map(BufReader::new), child }
    }

    fn send(&mut self, line: impl std::fmt::Display) {
        self.child.stdin.as_mut().unwrap().write_all(format!("{line}\n").as_bytes()).unwrap();
    }

    fn ask(&mut self, line: impl std::fmt::Display) -> Value {
        self.send(line);
        let mut answer = String::new();
        self.output.as_mut().unwrap().read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap()
    }

    #[track_caller]
    fn ok(&mut self, request: Value) -> Value {
        let answer = self.ask(request);
        assert_eq!(answer["ok"], true, "{}", answer["message"].as_str().unwrap_or_default());
        answer
    }

    #[track_caller]
    fn fails(&mut self, request: impl std::fmt::Display, kind: &str, says: &str) {
        let answer = self.ask(request);
        let message = answer["message"].as_str().unwrap_or_default();
        assert!(
            answer["ok"] == false && answer["kind"] == kind && message.contains(says),
            "{answer}"
        );
    }
}

impl Drop for Drive {
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}

fn includes(whole: &Value, part: &Value) -> bool {
    part.as_object()
        .map_or(whole == part, |it| it.iter().all(|(name, it)| includes(&whole[name], it)))
}

#[test]
fn the_manuals_dialogue_holds() {
    let (page, project) = (include_str!("../../../docs/reference/drive.md"), Project::with(&[]));
    let lines: Vec<_> = page.split("```").nth(1).unwrap().lines().skip(1).collect();
    let mut drive = Drive::start(&project, &[]);
    assert!(lines.len() > 4);
    for pair in lines.chunks(2) {
        let answer = drive.ask(&pair[0][2..]);
        assert!(includes(&answer, &serde_json::from_str(&pair[1][2..]).unwrap()), "{answer}");
    }
}

#[test]
fn whole_scripts_run_through_it() {
    let project = Project::with(&[("a.steps", "let a=1\nspawn echo ${a}")]);
    let suites = include_str!("../../../docs/guides/suites.md").split("```proof\n").skip(1);
    for script in
        suites.map(|it| it.split("```").next().unwrap()).chain(["include a.steps\nsee '1'"])
    {
        Drive::start(&project, &[]).ok(json!({"do": script}));
    }
    let answer = Drive::start(&project, &[]).ok(json!({"do": "require os=plan9\nexit 0"}));
    assert_eq!(answer["skip"], "requires os=plan9");
}

#[test]
fn a_bad_request_gets_an_error_and_the_session_goes_on() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    drive.fails(json!({"screen": true}), "invalid", "no program yet");
    drive.ok(json!({"do": "spawn cat\ntimeout 24h"}));
    drive.fails("{", "request", "not JSON");
    drive.fails("[".repeat(100_000), "request", "not JSON");
    drive.fails("[]", "request", "is an object");
    drive.fails("{}", "request", "needs one of");
    drive.fails(json!({"do": 1}), "request", "`do` has to be a string");
    drive.fails(json!({"do": "", "updat": true}), "request", "did you mean `update`?");
    drive.fails(json!({"do": "x".repeat(16 << 20)}), "request", "16 MiB");
    drive.fails(json!({"report": "out"}), "request", "--trace");
    drive.fails(json!({"do": "type 'no'\npres x"}), "invalid", "request:2: unknown statement");
    drive.fails(json!({"do": "screen", "block": "|\ntype 'no'"}), "invalid", "line 2 of the block");
    drive.fails(
        json!({"do": "type 'no'", "block": "|"}),
        "invalid",
        "take a separately given block",
    );
    drive.fails(json!({"do": "see 'no'"}), "timeout", "idle");
    assert_eq!(drive.ok(json!({"do": "type 'yes'", "screen": true}))["screen"]["text"], "yes");
}

#[test]
fn a_screen_comes_as_data_without_secrets() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    let program =
        r#"read x; printf "\033[1;31mred\033[m\033]2;<$x>\007\033[?25l\033[?1002h"; read x"#;
    let text = format!(
        "size 20x3\nspawn sh -c '{program}'\ntype-secret KEY\npress Enter\nexpect /(.*)\\nred/"
    );
    let answer = drive.ok(json!({"do": text, "secrets": {"KEY": "hunter2"}, "screen": true}));
    let screen = json!({
        "rows": ["▒▒▒▒▒▒▒", "red", ""],
        "styles": [{"row": 1, "col": 0, "text": "red", "style": "red bold", "link": null}],
        "cursor": {"row": 1, "col": 3, "visible": false},
        "modes": {"mouse_tracking": "drags"},
        "title": "<▒▒▒▒▒▒▒>",
    });
    assert!(
        includes(&answer["screen"], &screen) && !answer.to_string().contains("hunter"),
        "{answer}"
    );
}

#[test]
fn goldens_are_written_as_scripts_write_them() {
    let project = Project::with(&[("old.screen", "\u{feff}|old\r\n")]);
    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": "size 9x3\nspawn sh -c 'printf early; (sleep 0.4; printf \"\\rlater\") & read x'"}));
    drive.fails(json!({"do": "screen", "golden": "new/a.screen"}), "mismatch", "no golden yet");
    drive.fails(json!({"do": "screen", "block": "\n  \n"}), "mismatch", "no golden yet");
    for golden in ["new/a.screen", "old.screen"] {
        drive.ok(json!({"do": "screen", "golden": golden, "update": true}));
        assert_eq!(
            drive.ok(json!({"do": "screen", "golden": golden, "update": true}))["blocks"],
            json!([])
        );
    }
    assert_eq!(project.read("new/a.screen"), "size 9x3\n|later\ncursor row=0 col=5\n");
    assert_eq!(project.read("old.screen"), "\u{feff}|later\r\n");

    drive.ok(json!({"do": "clock\nspawn sh -c 'printf early; (sleep 0.4; printf \"\\rlater\") & read x'"}));
    let answer = drive.ok(json!({"do": "screen", "block": "", "update": true}));
    assert!(
        answer["blocks"][0].to_string().contains("|early") && answer["remarks"][0].is_string(),
        "{answer}"
    );
}

#[test]
fn a_file_is_written_exactly() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": "sandbox\nlet a=1"}));
    drive.ok(json!({"do": "file f", "text": "${a} \r\nexit 0"}));
    drive.ok(json!({"do": "check file f", "text": "${a}\nexit 0"}));
    let folder = drive.ok(json!({"state": true}))["folder"].as_str().unwrap().to_owned();
    assert_eq!(std::fs::read_to_string(format!("{folder}/f")).unwrap(), "${a} \r\nexit 0");
}

#[test]
fn it_lists_and_runs_scripts_and_writes_reports() {
    let project = Project::with(&[("a.proof", "matrix c 0 1\nspawn true\nexit ${c}")]);
    let mut drive = Drive::start(&project, &["--trace"]);
    assert_eq!(drive.ok(json!({"tests": "a.proof"}))["variants"], json!(["[c=0]", "[c=1]"]));
    drive.ok(json!({"test": "a.proof", "variant": "[c=0]"}));
    let answer = drive.ask(json!({"test": "a.proof", "variant": "[c=1]", "report": "out"}));
    assert!(
        answer["line"] == 3 && project.path(answer["page"].as_str().unwrap()).exists(),
        "{answer}"
    );
    drive.ok(json!({"do": "spawn echo traced\nexit 0"}));
    let page =
        drive.ok(json!({"report": "out", "name": "t", "failure": "own reason"}))["page"].clone();
    let page = project.read(page.as_str().unwrap());
    assert!(page.contains("own reason") && page.contains("traced"));
}

#[test]
fn a_proposal_writes_no_file() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": "spawn echo hi"}));
    let answer = drive.ok(json!({"do": "screen", "golden": "a.screen", "propose": true}));
    assert!(answer["blocks"][0].as_str().unwrap().contains("|hi"), "{answer}");
    assert!(!project.path("a.screen").exists());
}

#[test]
fn a_bad_verb_gets_an_error_that_names_the_field() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    let regex = |source: &str, dialect: &str| json!({"verb": "see", "pattern": {"regex": source, "dialect": dialect}});
    for (request, says) in [
        (json!({"verb": "pres"}), "did you mean `press`?"),
        (json!({"verb": "type"}), "`text` has to be text"),
        (json!({"verb": "see", "pattern": "a", "styl": "bold"}), "did you mean `style`?"),
        (json!({"verb": "press", "keys": ["a", "b\nexit 1"]}), "`keys[1]` has to be keys"),
        (json!({"verb": "configure", "env": [["A", 1]]}), "`env[0][1]` has to be text"),
        (json!({"verb": "send", "data": {"bytes": [256]}}), "`data.bytes[0]` has to be a byte"),
        (json!({"visits": [{}], "passed": true}), "`visits[0].path` has to be a string"),
        (json!({"visits": []}), "`passed` has to be true or false"),
        (regex("a", "perl"), "`pattern.dialect` has to be"),
        (regex("a(?=b)", "python"), "in `pattern`: it has look-ahead"),
        (regex("(?<a/\nexit 1>b)", "javascript"), "a control character"),
        (regex("[a", "python"), "never closed"),
    ] {
        drive.fails(request, "request", says);
    }
}

#[test]
fn no_regex_becomes_more_than_a_pattern() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    let parts: Vec<_> =
        "\\ \\ [ ] ^ - (? ( ) < > P : { } , 0 8 u x c p ${a} / \n é # + d83d".split(' ').collect();
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..2000 {
        let source: String =
            (0..random.usize(1..8)).map(|_| parts[random.usize(..parts.len())]).collect();
        let (dialect, flags) =
            [("python", ""), ("python", "x"), ("javascript", ""), ("javascript", "u")][round % 4];
        let pattern = json!({"regex": source, "flags": flags, "dialect": dialect});
        let answer = drive.ask(json!({"verb": "see", "pattern": pattern}));
        let causes = ["no program yet", "cannot read the regex", "bad regular", "an empty pattern"];
        let message = answer["message"].as_str().unwrap();
        assert!(causes.iter().any(|it| message.contains(it)), "{pattern}: {message}");
    }
}

#[test]
fn a_golden_is_stored_while_its_tests_pass_and_agree() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    let mut visit = |word: &str, number: u32| {
        drive.ok(json!({"verb": "spawn", "argv": ["echo", word], "size": [5, 2]}));
        let request = json!({"verb": "assert_screen", "source": "a.py", "test_name": "A/b", "number": number, "update": true});
        drive.ok(request)["visit"].clone()
    };
    let (first, other, second) = (visit("a", 1), visit("b", 1), visit("c", 2));
    let mut store = |visit: &Value, passed: bool| {
        drive.ok(json!({"visits": [visit], "passed": passed, "name": "t"}));
        drive.ok(json!({"store": true}))
    };
    let path = "__screens__/a.py.A-b~3646f792.screen";
    assert!(!project.path(path).exists());
    assert_eq!(store(&first, true)["updated"], json!([path]));
    assert_eq!(project.read(path), "size 5x2\n|a\ncursor row=1 col=0\n");
    assert!(store(&second, false)["remarks"][0].as_str().unwrap().ends_with("t has not passed"));
    assert_eq!(store(&other, true)["errors"][0]["kind"], "mismatch");
    assert_eq!(std::fs::read_dir(project.path("__screens__")).unwrap().count(), 0);
}

#[test]
fn scripts_that_share_a_block_are_updated_together() {
    let project = Project::with(&[
        ("a.proof", "spawn echo a\ninclude look.steps"),
        ("b.proof", "spawn echo b\ninclude look.steps"),
        ("c.proof", "spawn echo c\nscreen"),
        ("look.steps", "screen\n"),
    ]);
    let mut drive = Drive::start(&project, &[]);
    let answer = drive.ok(json!({"groups": ["a.proof", "c.proof", "b.proof"]}));
    assert_eq!(answer["groups"], json!({"a.proof": 0, "b.proof": 0, "c.proof": 1}));
    let answer = drive.ask(json!({"test": "a.proof", "update": true, "with": ["b.proof"]}));
    assert!(answer["ok"] == false && answer["all_passed"] == false, "{answer}");
    assert_eq!(project.read("look.steps"), "screen\n");
}

#[test]
fn when_the_client_dies_in_a_wait_so_do_the_programs() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &["--no-quick"]);
    drive.ok(json!({"do": "sandbox\ntimeout 24h\nspawn sh -c 'trap \"\" HUP; cat; sleep 600'"}));
    let state = drive.ok(json!({"state": true}));
    drive.send(json!({"do": "see 'never'"}));
    drive.output = None;
    assert_eq!(drive.child.wait().unwrap().code(), Some(1));
    assert!(!std::fs::exists(format!("/proc/{}", state["program"]["pid"])).unwrap());
    assert!(!std::fs::exists(state["folder"].as_str().unwrap()).unwrap());
}

#[test]
fn a_shell_can_write_all_its_requests_at_once() {
    let requests = r#"printf '%s\r\n\n%s' '{"do": "spawn sleep 0.2"}' '{"do": "exit any"}'"#;
    Project::with(&[]).sh(&format!("{requests} | ttyproof drive")).says(0, &[r#""code":0"#]);
}

const CRASHES: &str = "spawn sh -c 'read x; echo dying; kill -ABRT $$'\npress Enter";

#[test]
fn the_end_of_a_test_finds_a_crash_on_any_terminal_and_again_after_more_steps() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": CRASHES.replace("press Enter", "terminal other\nspawn cat")}));
    drive.ok(json!({"finish": true}));
    drive.ok(json!({"do": "terminal main\npress Enter\nterminal other"}));
    drive.fails(json!({"finish": true}), "mismatch", "exit signal ABRT");
}

#[test]
fn a_crash_is_stored_only_once_its_exit_is_asked_for() {
    let project = Project::with(&[]);
    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": CRASHES}));
    let answer = drive.ok(json!({"do": "screen", "golden": "a.screen", "update": true}));
    assert!(answer["blocks"] == json!([]) && !project.path("a.screen").exists());
    drive.fails(json!({"do": "screen", "block": "", "propose": true}), "mismatch", "ABRT");
    let visit =
        drive.ok(json!({"verb": "assert_screen", "source": "t", "update": true}))["visit"].take();
    drive.fails(json!({"visits": [visit], "passed": true}), "request", "shows a crash");
    assert_eq!(drive.ok(json!({"verb": "exit_any"}))["released"], json!([visit["withheld"]]));
    assert!(project.path("a.screen").exists());
    drive.ok(json!({"finish": true}));
}

#[test]
fn a_warning_comes_once_and_stops_a_strict_update() {
    let project = Project::with(&[]);
    let update =
        json!({"do": "screen", "golden": "a.screen", "update": true, "file": "t.py", "line": 7});
    let mut strict = Drive::start(&project, &["--strict"]);
    strict.ok(json!({"do": "spawn echo took 0.25s"}));
    strict.fails(&update, "mismatch", "`mask /");
    assert!(!project.path("a.screen").exists());

    let mut drive = Drive::start(&project, &[]);
    drive.ok(json!({"do": "spawn echo took 0.25s"}));
    let warning = drive.ok(update.clone())["warnings"][0].take();
    assert!(warning["text"].as_str().unwrap().starts_with("warning: t.py:7: "), "{warning}");
    assert!(drive.ok(json!({"finish": true}))["warnings"].is_null());
    drive.ok(json!({"do": "spawn echo changed, took 0.25s"}));
    assert!(drive.ok(update)["warnings"].is_null());
}
