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
#[ignore = "needs chromium"]
fn the_arrow_keys_step_through_the_screens_in_a_browser() {
    let project = project();
    project.sh("ttyproof run . --report out").says(2, &[]);
    let person = r#"<script>
        const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
        const shown = () => document.querySelector("section:not([hidden]) .frames > :not([hidden])").textContent;
        const seen = [document.title, shown().slice(0, 6)];
        ["j", "j", "j", "ArrowRight"].forEach(press);
        seen.push(shown());
        ["ArrowRight", "ArrowRight", "ArrowRight"].forEach(press);
        seen.push(shown());
        ["ArrowLeft", "ArrowLeft", "ArrowLeft"].forEach(press);
        document.body.textContent = [...seen, shown()].join("|");
    </script>"#;
    browse(&project, person)
        .says(0, &["ttyproof: 1 passed, 3 failed|&lt;/svg&gt;|one|one twöone twö|one"]);
}

/// The report's page after the script has run in it.
fn browse(project: &Project, script: &str) -> crate::Ran {
    project.write("driven.html", project.read("out/index.html").replace("</body>", script));
    browser(project, "driven.html")
}

/// Prints a page after its scripts have run.
pub(crate) fn browser(project: &Project, page: &str) -> crate::Ran {
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    project.sh(&format!(
        "chromium {flags} $([ $(id -u) = 0 ] && echo --no-sandbox) --user-data-dir=profile --virtual-time-budget=1000 --dump-dom {page}"
    ))
}

#[test]
#[ignore = "needs chromium"]
fn a_browser_filters_by_name_and_outcome_and_shows_the_end_of_a_name() {
    let long = format!("{}end.proof", "folder/".repeat(20));
    let project =
        Project::with(&[("a.proof", crate::variants::MIXED), (&long, "spawn true\nexit 0")]);
    project.sh("ttyproof run . --report out").says(1, &[]);
    let person = r#"<script>
        const seen = [], one = (selector) => document.querySelector(selector);
        const look = () => seen.push([...document.querySelectorAll(".tests .name, h2, .none")]
            .filter((it) => it.checkVisibility()).map((it) => it.textContent.slice(-13)).join(" "));
        const type = (text) => {
            one("[type=search]").value = text;
            one("[type=search]").dispatchEvent(new Event("input", { bubbles: true }));
        };
        const [box, text] = [".name", "bdi"].map((it) => one(`[title$="end.proof"] ${it}`).getBoundingClientRect());
        seen.push(text.left < box.left && text.right <= box.right + 1);
        seen.push(one("section:not([hidden]) h2").textContent);
        one("[value=skipped]").click(); look();
        type("END"); look();
        one("[value=passed]").click(); look();
        document.body.textContent = seen.join("|");
    </script>"#;
    browse(&project, person)
        .says(0, &[">true|a.proof[n=1]|a.proof n=10 a.proof[n=10]|test matches.|der/end.proof der/end.proof\n"]);
}

/// What the page has between each `start` and the next `end`.
fn between<'a>(page: &'a str, start: &str, end: &str) -> Vec<&'a str> {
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
fn the_page_groups_variants_in_their_order_and_a_skip_is_no_pass() {
    let project =
        Project::with(&[("0.proof", "spawn true\nexit 0"), ("a.proof", crate::variants::MIXED)]);
    project.sh("ttyproof run . --report out").says(1, &[]);
    let page = project.read("out/index.html");
    assert_eq!(
        between(&page, "<bdi dir=\"ltr\">", "<"),
        ["a.proof", "n=9", "n=10", "n=1", "0.proof"]
    );
    assert_eq!(between(&page, "class=\"badge ", "\""), ["passed", "skipped", "failed", "passed"]);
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
    project.sh("ttyproof run --junit *.proof").says(2, &["a.proof is a script's"]);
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
