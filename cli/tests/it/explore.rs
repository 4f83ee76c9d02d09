//! `ttyproof explore`, on small programs with planted faults.

use crate::Project;

/// Two menus deep, and only after `arm`, it dies. `FAULT` says how.
const MENU: &str = r#"
echo "Commands: arm, tools, <b>old</b>"
while read -r line; do
    case $where$line in
        arm) armed=1; echo "Ready." ;;
        tools) where=tools:; echo "Pick: export, back" ;;
        tools:export) [ -z "$armed" ] || eval "$FAULT"; echo "Written." ;;
        tools:back) where=; echo "Commands: arm, tools" ;;
    esac
done
"#;
const WAY: [&str; 3] = ["arm\"\npress Enter", "tools\"\npress Enter", "export\"\npress Enter"];
const EXPLORE: &str = "ttyproof explore --unconfined --seed 1 -o tests/found.proof";

fn menu() -> Project {
    Project::with(&[("menu.sh", MENU)])
}

#[test]
fn each_kind_of_fault_gives_a_short_script_that_passes_once_it_is_mended() {
    for (fault, options, cause, ending) in [
        ("kill -SEGV $$", "", "crashed: signal SEGV", "check no-crash\n"),
        ("while :; do :; done", "--timeout 3s", "hangs: it computes", "check no-crash\n"),
        ("exec sleep 1000", "--timeout 3s", "hangs: it is blocked", "check no-crash\n"),
        ("stty -echo; exit", "", "not restored", "exit any\ncheck restored\n"),
        ("echo NaN", "--always 'see-no \"NaN\"'", "is broken", "see-no \"NaN\"\n"),
    ] {
        let project = menu();
        project
            .sh(&format!("FAULT='{fault}' {EXPLORE} {options} --inputs 200000 -- sh menu.sh"))
            .says(1, &[cause, "in 3 of 3 replays", "1 finding"]);
        let script = project.read("tests/found.proof");
        let inputs = format!("type \"{}\n{ending}", WAY.join("\ntype \""));
        assert!(script.ends_with(&format!("../menu.sh\n{inputs}")), "{script}");
        project.sh(&format!("FAULT='{fault}' ttyproof run tests")).says(1, &["1 failed"]);
        let mended = if ending.starts_with("exit") { "exit" } else { ":" };
        project.sh(&format!("FAULT={mended} ttyproof run tests")).says(0, &["1 passed"]);
    }
}

#[test]
fn a_finding_is_strict_unless_the_users_own_lines_give_a_warning() {
    for (check, is_strict) in [("", true), ("see-no \"a\\tb\"\n", false)] {
        let start = format!("spawn sh -c 'read x; kill -SEGV $$'\n{check}");
        let project = Project::with(&[("start.proof", &start)]);
        project.sh(&format!("{EXPLORE} --from start.proof")).says(1, &["in 3 of 3 replays"]);
        let script = project.read("tests/found.proof");
        assert_eq!(script.lines().nth(1) == Some("strict"), is_strict, "{script}");
        project.sh("ttyproof run tests").says(1, &["crashed: signal SEGV"]);
    }
}

#[test]
fn a_command_gets_arguments_long_after_its_usage_has_gone() {
    let program = r#"
echo "Usage: share NAME PARTS"
read -r line; printf '\033[H\033[2J'
while printf '> '; read -r command name parts; do
    case $command:$parts in share:0) kill -FPE $$ ;; esac
done"#;
    let project = Project::with(&[("shell.sh", program)]);
    project.sh(&format!("{EXPLORE} --inputs 100000 -- sh shell.sh")).says(1, &["signal FPE"]);
    assert!(project.read("tests/found.proof").contains("type \"share a 0\"\npress Enter\n"));
}

#[test]
fn a_crash_that_takes_its_time_is_shrunk_too() {
    let program = "echo Say one, two, three or go.
        while read -r a; do [ \"$a\" != go ] || { sleep 1; kill -BUS $$; }; done";
    let project = Project::with(&[("slow.sh", program)]);
    project.sh(&format!("{EXPLORE} --inputs 100000 -- sh slow.sh")).says(1, &["signal BUS"]);
    let script = project.read("tests/found.proof");
    assert!(script.ends_with("slow.sh\ntype \"go\"\npress Enter\ncheck no-crash\n"), "{script}");
}

#[test]
fn one_seed_gives_one_sequence_on_any_number_of_cores() {
    let project = menu();
    let totals = |options: &str| {
        let text =
            project.sh(&format!("{EXPLORE} --inputs 3000 {options} -- sh menu.sh")).says(0, &[]);
        let line = text.lines().find(|it| it.contains(" reached ")).unwrap().to_owned();
        (line.split(" and ").next().unwrap().to_owned(), line.split(')').nth(1).unwrap().to_owned())
    };
    assert_eq!(totals("-j 1"), totals("-j 3"));
    assert_ne!(totals("-j 3"), totals("--unguided"));
    assert!(!project.path("tests/found.proof").exists());
}

#[test]
fn it_starts_from_a_script_and_keeps_going() {
    let project = menu();
    let fault = "echo More: left, right; read -r a; case $a in left) kill -BUS $$ ;; right) kill -ILL $$ ;; esac";
    project.write(
        "start.proof",
        format!("env FAULT='{fault}'\nspawn sh menu.sh\nsend-line \"arm\"\nsee \"Ready\""),
    );
    project
        .sh(&format!("{EXPLORE} --from start.proof --keep-going --inputs 30000"))
        .says(1, &["signal BUS", "signal ILL", "found-2.proof", "2 findings"]);
    assert!(project.read("tests/found-2.proof").contains("see \"Ready\"\ntype \"tools\""));
    project.sh("ttyproof run tests").says(1, &["0 passed, 2 failed"]);
}

#[test]
fn what_does_not_come_back_is_said_to_be_so() {
    let project = menu();
    let once = format!("mkdir {} 2> /dev/null && kill -ABRT $$", project.path("once").display());
    project.sh(&format!("FAULT='{once}' {EXPLORE} --inputs 30000 -- sh menu.sh")).says(
        0,
        &["found-unconfirmed-1.steps: the program crashed: signal ABRT", "0 of 3", "0 findings"],
    );
    assert!(!project.path("tests/found.proof").exists());
}

#[test]
fn a_wait_that_ctrl_c_ends_is_no_hang() {
    let program = "trap : INT; while read -r line; do sleep 1000; done";
    Project::with(&[])
        .sh(&format!("{EXPLORE} --clock --inputs 100 -- sh -c '{program}'"))
        .says(0, &["0 findings"]);
}

#[test]
fn the_report_and_the_tour_have_the_screens() {
    let project = menu();
    project
        .sh(&format!("{EXPLORE} --inputs 20000 --report out --tour tour -- sh menu.sh"))
        .says(0, &["tour: tour: ", "report: out/index.html"]);
    let page = project.read("out/index.html");
    assert!(
        page.contains("Written.") && page.contains("&lt;b&gt;old") && !page.contains("<b>"),
        "{page}"
    );
    let tour = project.sh("cat tour/*").says(0, &["|Written.", "|Ready."]);
    assert!(tour.lines().count() < 80, "{tour}");
    project.sh("ttyproof run tour").says(0, &[" 0 failed"]);
    project.write("menu.sh", MENU.replace("Written", "Lost"));
    project.sh("ttyproof run tour").says(1, &["Lost"]);
}

/// The words of each picture in the page, and what its caption says besides its number.
fn pictures(page: &str) -> Vec<(Vec<String>, String)> {
    let text = |markup: &str| {
        let parts = markup.split('<').map(|it| it.split_once('>').map_or("", |it| it.1));
        let entities =
            [("&quot;", "\""), ("&#39;", "'"), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
        let text = parts.collect::<Vec<_>>().join(" ");
        entities.iter().fold(text, |text, (entity, c)| text.replace(entity, c))
    };
    let picture = |figure: &str| {
        let (picture, caption) = figure.split_once("</a>").unwrap();
        let picture = text(picture.split("<figcaption>").next().unwrap());
        let words = picture.split(|c: char| !c.is_ascii_alphabetic()).filter(|it| !it.is_empty());
        (words.map(str::to_owned).collect(), text(caption).trim().to_owned())
    };
    crate::reports::between(page, "<figure ", "</figure>").into_iter().map(picture).collect()
}

#[test]
fn each_caption_is_short_and_replays_to_its_picture() {
    // A program that echoes has many screens of one kind. With `--time`, shortening is cut off.
    for limit in ["--inputs 3000", "--time 300ms"] {
        let project = menu();
        let explore = format!("{EXPLORE} {limit} --never resize --report out -- sh menu.sh");
        let output = project.sh(&explore).says(0, &["Shortening the input sequences for "]);
        let pictures = pictures(&project.read("out/index.html"));
        for (words, caption) in &pictures {
            let inputs =
                caption.replace("At the start", "").replace("· seen once, and not replayed", "");
            project.write("a.proof", format!("spawn sh menu.sh\n{}\nscreen\n", inputs.trim()));
            project.sh("ttyproof run --update a.proof").says(0, &[]);
            let script = project.read("a.proof");
            let rows: Vec<_> = script.lines().filter(|it| it.starts_with("  |")).collect();
            let shown = rows.iter().flat_map(|it| it.split(|c: char| !c.is_ascii_alphabetic()));
            assert_eq!(Vec::from_iter(shown.filter(|it| !it.is_empty())), *words, "{caption}");
        }
        if limit.starts_with("--inputs") {
            assert!(!output.contains("reached its limit"), "{output}");
            let (_, way) = pictures.iter().find(|it| it.0.contains(&"Written".into())).unwrap();
            assert_eq!(way, "type \"tools\"\npress Enter\ntype \"export\"\npress Enter");
        }
    }
}

#[test]
fn a_screen_that_varies_is_marked_as_such() {
    let project = Project::with(&[("a.sh", "echo Process $$; while read x; do :; done")]);
    project.sh(&format!("{EXPLORE} --inputs 50 --report out -- sh a.sh")).says(0, &[]);
    assert!(pictures(&project.read("out/index.html"))[0].1.starts_with("· varies from run to run"));
}

#[test]
fn ctrl_c_keeps_the_finding_that_is_being_shrunk() -> ttyproof_expect::Result<()> {
    let project = Project::with(&[]);
    let mut explorer = project.on_terminal();
    explorer.args(EXPLORE.split(' ').skip(1)).args(["--timeout", "5s", "--"]);
    let mut explorer = explorer.args(["sh", "-c", "read line; while :; do :; done"]).spawn()?;
    explorer.expect("inputs in")?;
    explorer.expect_any(["shrinking", "confirming"])?;
    explorer.send_now("\x03")?;
    explorer.exit(1)?;
    assert!(project.read("tests/found.proof").ends_with("check no-crash\n"));
    Ok(())
}

#[test]
fn mistakes_are_refused_before_the_search() {
    let project = Project::with(&[
        ("old.proof", "spawn cat\nsee \"x\"\n"),
        ("ends.proof", "spawn true\nexit 0"),
    ]);
    for (arguments, message) in [
        ("-- true", "nothing to explore: the program has exited with code 0"),
        ("--from ends.proof", "nothing to explore"),
        ("--from old.proof", "old.proof fails: gave up waiting to see \"x\""),
        ("-- no-such-program", "cannot run `no-such-program`"),
        ("--never Entre -- cat", "--never 'Entre'"),
        ("--always 'press x' -- cat", "a rule is"),
        ("--always 'see-no NaN' -- cat", "--always 'see-no NaN'"),
        ("--time 5 -- cat", "expected a time from 1ms to 24h"),
    ] {
        project.sh(&format!("{EXPLORE} {arguments}")).says(2, &[message]);
    }
    project.sh("ttyproof explore -o old.proof -- cat").says(2, &["exists already"]);
}

#[test]
#[ignore = "needs Landlock"]
fn runs_and_saved_scripts_are_confined() {
    let project = Project::with(&[("precious", "")]);
    let program =
        format!("read a; rm {}; touch own && kill -FPE $$", project.path("precious").display());
    project
        .sh(&format!("ttyproof explore -o found.proof -- sh -c '{program}'"))
        .says(1, &["signal FPE"]);
    project.sh("ttyproof run found.proof").says(1, &["signal FPE"]);
    assert!(project.path("precious").exists() && !project.path("own").exists());
}

#[test]
fn a_tour_keeps_no_part_of_a_secret() {
    let program = r#"stty -echo; printf 'Token: '; read t; stty echo
        printf '\nUsing %.6s...\nReady' "$t"
        while read a; do :; done"#;
    let login = "spawn sh app.sh\ntype-secret TOKEN\npress Enter\nsee \"Ready\"\n";
    let project = Project::with(&[("app.sh", program), ("login.proof", login)]);
    let explore = "ttyproof explore -o a.proof --from login.proof --unconfined --seed 1 --inputs 5 --tour tour";
    project.sh(&format!("TOKEN=zq81Kx77mmWp {explore}")).says(0, &["tour: tour: 1 script"]);
    let tour = project.read("tour/tour-1.proof");
    assert!(!tour.contains("zq81") && tour.contains("see \"Token\""), "{tour}");
}
