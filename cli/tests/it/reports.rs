use crate::Project;

const HOSTILE: &str = r#"spawn printf '</svg><script>document.title="hacked"</script>]]>\001\377\357\277\277&'
press x
"#;

fn project() -> Project {
    let steps = "size 30x4\nspawn cat\ntype \"one\"\nresize 20x4\nsend-line \" twö\"\nscreen\n  |one twö\n  |one twö\n";
    Project::with(&[
        ("a.proof", steps),
        ("b<&>.proof", HOSTILE),
        ("c.proof", "spawn echo new\nscreen\n  |old"),
        ("d.proof", "\x01"),
    ])
}

#[test]
fn a_report_has_failures_first_and_a_cast_for_each_script() {
    let project = project();
    project.sh("ttyproof run . --report out").says(2, &["report: out/index.html"]);
    let page = project.read("out/index.html");
    let place = |text: &str| page.find(text).unwrap_or_else(|| panic!("no {text}"));
    assert!(
        place("b&lt;&amp;&gt;.proof") < place("d.proof") && place("d.proof") < place("a.proof")
    );
    assert!(place("Expected") < place("Actual") && place("<del>-   0 |old") > 0);
    assert!(page.matches("<script>").count() == 1 && !page.contains("://"));

    project.sh("ttyproof show out/a.cast").says(0, &["size 20x4\n|one twö\n|one twö\n"]);
    assert!(project.read("out/a.cast").contains(r#", "m", "type \"one\""]"#));
}

#[test]
fn a_secret_is_in_no_message_report_or_cast() {
    let shows_it = r#"echo "$TOKEN"; read x; echo "$x" | sed "s/./&\x1b[m/g"; printf "\033]2;$x\007"; echo "$x" | fold -w 7"#;
    let script = format!(
        "spawn sh -c '{shows_it}'\nsee /./\ntype-secret TOKEN\npress Enter\nscreen\n  |wrong\n"
    );
    let project = Project::with(&[("a.proof", &script)]);
    project.sh("ttyproof run .").says(1, &["a.proof:3: the environment variable TOKEN is not set"]);
    let mut written = project
        .sh("TOKEN=Zq8kW3xv-9JyT ttyproof run . --report out --junit junit.xml")
        .says(1, &["▒▒▒▒"]);
    written.extend(["out/index.html", "out/a.cast", "junit.xml"].map(|name| project.read(name)));
    written +=
        &project.sh("ttyproof show out/a.cast").says(0, &["|▒▒▒▒▒▒▒▒▒▒▒▒▒\n|▒▒▒▒▒▒▒▒▒▒▒▒▒\n"]);
    assert!(!written.contains("Zq8") && !written.contains("9JyT"), "{written}");
}

#[test]
#[ignore = "needs xmllint"]
fn junit_and_svg_are_well_formed_whatever_was_printed() {
    let project = project();
    project.sh("ttyproof run . --junit junit.xml --report out; ttyproof show out/b.cast -o b.svg && xmllint --noout b.svg").says(0, &[]);
    let counts = "concat(count(//testcase), ' ', count(//failure), //@failures, ' ', count(//error), //@errors)";
    project.sh(&format!("xmllint --xpath \"{counts}\" junit.xml")).says(0, &["4 22 11"]);
}

#[test]
#[ignore = "needs asciinema"]
fn asciinema_plays_a_cast() -> ttyproof_expect::Result<()> {
    let project = project();
    project.sh("ttyproof run a.proof --report out").says(0, &[]);
    let mut player = ttyproof_expect::Command::new("asciinema");
    let mut player = player
        .args(["play", "out/a.cast"])
        .in_sandbox(&project.0)
        .timeout(crate::AT_LENGTH)
        .spawn()?;
    player.exit(0)?;
    player.see("one twö").map(drop)
}

#[test]
#[ignore = "needs chromium, node and npm"]
fn the_pages_work_in_a_browser() {
    let run = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/browser/run");
    Project::with(&[]).sh(&format!("'{run}'")).says(0, &[" fail 0"]);
}

/// Prints a page after its scripts have run.
pub(crate) fn browser(project: &Project, page: &str) -> crate::Ran {
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    project.sh(&format!(
        "chromium {flags} $([ $(id -u) = 0 ] && echo --no-sandbox) --user-data-dir=profile --virtual-time-budget=1000 --dump-dom {page}"
    ))
}

/// What the page has between each `start` and the next `end`.
pub(crate) fn between<'a>(page: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    page.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

#[test]
fn a_step_is_shown_with_its_file_and_its_own_terminal() {
    let script = "sandbox\nfile x\n  |x\nspawn sh -c 'echo first; cat'\nsee 'first'\ninclude in.steps\nterminal main\nrun true\n";
    let steps = "\n\n\n\nsee 'irs'\nterminal other\nspawn echo second\nexit 0\n";
    let project = Project::with(&[("a.proof", script), ("in.steps", steps)]);
    project.sh("ttyproof run . --report out").says(0, &[]);
    let page = project.read("out/index.html");
    assert_eq!(
        between(&page, "data-caption=\"", "\""),
        [
            " · terminal main",
            " · terminal main · the screen after it",
            " · terminal main · the screen after it",
            " · in.steps:5 · terminal main · the screen after it",
            " · in.steps:6 · terminal other",
            " · in.steps:7 · terminal other · the screen after it",
            " · in.steps:8 · terminal other · the screen after it",
            " · terminal main · the screen as last seen",
            " · terminal main · the screen as last seen",
        ]
    );
    let frames = between(&page, "<div hidden>", "</div>");
    let frame = |it: &&str| frames[it.parse::<usize>().unwrap()];
    let shown: Vec<_> = between(&page, "data-frame=\"", "\"").iter().map(frame).collect();
    for (step, text) in
        [(0, "No program"), (3, "first"), (4, "No program"), (6, "second"), (8, "first")]
    {
        assert!(shown[step].contains(text), "{step}: {}", shown[step]);
    }
}

#[test]
fn the_page_groups_variants_with_failures_first_and_a_skip_is_no_pass() {
    let project =
        Project::with(&[("0.proof", "spawn true\nexit 0"), ("a.proof", crate::variants::MIXED)]);
    project.sh("ttyproof run . --report out").says(1, &[]);
    let page = project.read("out/index.html");
    assert_eq!(
        between(&page, "<bdi dir=\"ltr\">", "<"),
        ["a.proof", "n=1", "0.proof", "a.proof", "n=9", "n=10"]
    );
    assert_eq!(between(&page, "class=\"badge ", "\""), ["failed", "passed", "passed", "skipped"]);
    assert_eq!(between(&page, "<title>", "<")[0], "ttyproof: 2 passed, 1 failed, 1 skipped");
    assert!(
        page.contains("The script requires &#39;no-such&lt;program&#39;.")
            && project.path("out/a.n.9.cast").exists()
    );
}

#[test]
fn a_forgotten_junit_name_costs_no_script() {
    let project = project();
    let before = project.read("a.proof");
    project.sh("ttyproof run --junit *.proof").says(2, &["a.proof is a script"]);
    assert_eq!(project.read("a.proof"), before);
}

#[test]
fn an_empty_shard_reports_one_skipped_case() {
    let project = Project::with(&[("a.proof", "spawn true\nexit 0")]);
    let junit = |shard| {
        let run = format!("ttyproof run . --partition slice:{shard}/2 --junit j.xml && cat j.xml");
        project.sh(&run).says(0, &[r#"tests="1" failures="0" errors="0""#])
    };
    assert!(!junit(1).contains("skipped"));
    assert!(junit(2).contains("<skipped/></testcase>"));
}

#[test]
fn a_run_that_cannot_start_leaves_no_earlier_results() {
    let project = Project::with(&[("a.proof", "spawn true\nexit 0"), ("site/index.html", "mine")]);
    for (arguments, why) in [
        ("run site --report out --junit j.xml", "no .proof script found"),
        ("run . -k '<b>' --report out", "the filter &quot;&lt;b&gt;&quot;"),
        ("run . --junit a.proof --report out", "a.proof is a script"),
        ("run . --jobs 0 --report out", "invalid value"),
        ("run --report=out", "required arguments"),
        ("explore --unconfined -o f.proof --report out -- true", "nothing to explore"),
        ("explore -o f.txt --report out -- cat", "has to end in .proof"),
    ] {
        project.sh("ttyproof run a.proof --report out --junit j.xml").says(0, &[]);
        project.sh(&format!("ttyproof {arguments}")).says(2, &[]);
        let (page, junit) = (project.read("out/index.html"), project.read("j.xml"));
        assert!(page.contains(why) && !page.contains("1 passed"), "{arguments}: {page}");
        assert_eq!(junit.contains(r#"errors="1""#), arguments.contains("j.xml"), "{junit}");
    }
    project.sh("ttyproof run --report site").says(2, &[]);
    project.sh("ttyproof run . --list --report site; ttyproof run --report site -h").says(0, &[]);
    assert_eq!(project.read("site/index.html"), "mine");
}

#[test]
fn a_run_that_is_cut_short_does_not_look_whole() {
    let (passes, waits) = ("spawn true\nexit 0", "spawn sh -c 'echo > started; cat'\nexit 0");
    let waits = format!("timeout 60m\n{waits}");
    let project = Project::with(&[("a.proof", passes), ("b.proof", &waits), ("c.proof", passes)]);
    project.sh("mkfifo started; ttyproof run a.proof --report out").says(0, &[]);
    let run = "ttyproof run . -j1 --report out --junit j.xml & cat started";
    project.sh(&format!("{run}; kill -KILL $!; wait $!")).says(137, &[]);
    assert!(project.read("out/index.html").contains("<h1>The run has not finished"));

    project.sh(&format!("{run}; kill $!; wait $!")).says(130, &[]);
    let page = project.read("out/index.html");
    assert_eq!(between(&page, "class=\"badge ", "\""), ["failed", "unstarted", "passed"]);
    assert!(project.read("j.xml").contains(r#"<skipped message="did not start"#));
}

#[test]
fn a_secret_that_is_like_our_own_words_leaves_them_alone() {
    let script = "spawn cat\ntype-secret PASSWORD\npress Enter\nsee 'never'\n";
    let project = Project::with(&[("a.proof", script)]);
    let message = project
        .sh("PASSWORD=hunter2-secret-password-testing ttyproof run . --quick --report out")
        .says(1, &["gave up waiting to see", "  type-secret PASSWORD\n  press Enter\n"]);
    let (page, cast) = (project.read("out/index.html"), project.read("out/a.cast"));
    let labels = between(&page, "<code>", "</code>");
    assert_eq!(labels[1..3], ["<b>type-secret</b> PASSWORD", "<b>press</b> Enter"]);
    assert!(page.contains("\n  press Enter\n") && cast.contains(r#""m", "press Enter""#));
    assert!(![message, page, cast].concat().contains("hunt"));
}
