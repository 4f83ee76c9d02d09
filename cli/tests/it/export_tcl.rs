//! An export to Tcl passes or fails as its script does.

use std::path::Path;
use std::sync::Mutex;
use std::{fs, thread};

use crate::Project;

/// Most of a case's time is spent waiting.
const AT_A_TIME: usize = 4;
const CALLER: &str = "export TERM=dumb NO_COLOR=1 CI=true COLUMNS=7 LC_ALL=C FORCE_COLOR=1";

/// Runs each script and its export. Both must pass, or both fail if a line starts with `# fails`.
fn agree(scripts: Vec<String>, files: &[(&str, &str)]) {
    let (scripts, faults) = (Mutex::new(scripts), Mutex::new(Vec::new()));
    let next = || scripts.lock().unwrap().pop();
    let work = || {
        while let Some(script) = next() {
            let project = Project::with(&[files, &[("a.proof", &script)]].concat());
            let code = i32::from(script.lines().any(|line| line.starts_with("# fails")));
            for command in
                ["ttyproof run a.proof", "ttyproof convert a.proof -o a.exp && expect a.exp"]
            {
                let ran = project.sh(&format!("{CALLER}; {command}"));
                if ran.code != code || ran.text.contains("while executing") {
                    faults
                        .lock()
                        .unwrap()
                        .push(format!("{script}\n{command}: {}\n{}", ran.code, ran.text));
                }
            }
        }
    };
    thread::scope(|scope| (0..AT_A_TIME).for_each(|_| _ = scope.spawn(work)));
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// The scripts of a folder, which need these other files of it, but for those whose names start so.
fn agree_in(folder: &str, others: &[&str], left_out: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let scripts = paths.filter(|path| path.extension().is_some_and(|it| it == "proof"));
    let scripts = scripts.filter(|path| {
        !left_out.iter().any(|start| path.file_name().unwrap().to_str().unwrap().starts_with(start))
    });
    let scripts: Vec<_> = scripts.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert!(!scripts.is_empty());
    let texts =
        Vec::from_iter(others.iter().map(|it| fs::read_to_string(folder.join(it)).unwrap()));
    agree(scripts, &Vec::from_iter(others.iter().copied().zip(texts.iter().map(String::as_str))));
}

#[test]
#[ignore = "needs expect, python3, bash, dialog, fzf, less, tmux and vim"]
fn awkward_programs() {
    // These turn on checks that the export marks as not made.
    let left_out = ["blank-rows", "click", "flicker", "half-frame", "not-restored", "wrong-style"];
    agree_in("../tests/cases/acceptance", &["programs.py"], &left_out);
}

#[test]
#[ignore = "needs expect and python3"]
fn programs_that_are_slow_to_start() {
    agree_in("tests/exported/starts", &["programs.py"], &[]);
}

#[test]
#[ignore = "needs expect and setsid"]
fn whole_suites() {
    agree_in("tests/exported/suites", &["sized.steps", "swapped.steps"], &[]);
}

#[test]
#[ignore = "needs expect"]
fn what_is_left_out_is_told() {
    let export = |script: &str| {
        Project::with(&[("a.proof", script)])
            .sh("ttyproof convert a.proof -o a.exp && expect a.exp")
    };
    export("require no-such-program\nspawn true").says(77, &["SKIPPED: requires no-such-program"]);
    export("matrix n 1 2\nrequire n=2\nspawn true").says(0, &["[n=1]\nSKIPPED: requires n=2"]);
    export("sandbox\nfile a\nmask 'b'\nspawn true\ncheck file a\n  |▒\nscreen rows=..1\n  |c")
        .says(0, &["NOT CHECKED: the masked text of a", "NOT CHECKED: screen rows="]);
}

#[test]
#[ignore = "needs expect"]
fn regexes_and_line_ends() {
    // The output, the looks, and whether they pass.
    let cases = [
        ("é世😀!", "expect /^...!$/", true),
        ("é世😀!", "expect /^....!/", false),
        ("Zoë ٣ 𝒳", r"expect /^\w{3}\s\d \w$/", true),
        ("CAFÉ", "expect /(?i)café/", true),
        ("é", "expect /[[:alpha:]]/", false),
        ("a-b]", r"expect /[\w&&[^b]][\-x](?<n>b)\]/", true),
        ("abc", "expect /a(?i)B(?-i)C/", false),
        ("<0>{", r"expect /\w*<0>\{/", true),
        (r"a\nb", r"expect /a[^x]b/", true),
        (r"a\nb", r"expect /a\Db/", true),
        (r"a\nb", "expect /a.b/", false),
        (r"a\nb", "expect /(?s)a.b/", true),
        (r"a\rb", "expect /a.b/", false),
        (r"a\rb", "expect /a$/\nexpect /^b/", true),
        (r"a\r\nb", r"expect /a\nb/", true),
        (r"a\nb", r#"expect "a\r""#, false),
        (r"a\nb", "expect \"a\\n\"\nexpect /^b/", true),
        (r"a\n\rb", r#"expect "a\n\rb""#, true),
        (r"a\n\rb", r"expect /a\n\rb/", true),
        (r"a\n\rb\n\rc", "expect \"a\\nb\"\nexpect /\\nc$/", true),
        (r"a\000\013b", r#"expect "ab""#, true),
        ("ab", "expect \"a\"\nexpect /^b/", false),
        ("ab", "expect \"a\"\nexpect /\\bb/", false),
        ("éa", r"expect /\ba/", false),
        ("abc", "expect /a|ab/\nexpect \"bc\"", true),
        ("abc", "expect /ab|a/\nexpect \"b\"", false),
        ("xa1b2b", "expect /x+a.*?b/\nexpect \"2b\"", true),
        ("😀a1b2b", "expect /a.*b/\nexpect \"b\"", false),
        ("😀a1😀2", "expect /1./\nexpect /\\b2/", true),
        (r"old\033[2Jnew", "see \"old\"", false),
        (r"\033(0lqk\033(B x\033[2b", "see /┌─┐ xxx/", true),
    ];
    let script = |(output, looks, passes): (&str, &str, bool)| {
        format!("spawn printf '{output}'\nexit 0\n{looks}\n{}", if passes { "" } else { "# fails" })
    };
    agree(cases.map(script).into(), &[]);
}

#[test]
#[ignore = "needs expect"]
fn text_stays_text() {
    let reads = r#"spawn sh -c 'while IFS= read -r a; do printf "<%s>\n" "$a"; done'"#;
    let mut script = format!(
        "env N=0x1F PATH=/bin:/usr/bin\n{reads}\ntype-secret N\npress Enter\nexpect '<0x1F>'\n"
    );
    for text in ["0755", "1e3", " 1.50 ", "-5", "NaN", "[exit 7] $x {é😀"] {
        script += &format!("paste '{text}'\npress Enter\nexpect '<{text}>'\n");
    }
    let others = [
        "spawn sh -c 'printf 12; sleep 0.02; printf 34; read x'\nexpect /\\d+/\ntimeout 300ms\n# fails\nexpect '4'",
        "spawn sh -c 'exec 0<&- 1>&- 2>&-; sleep 0.2; exit 3'\nexit 3\nexit 3",
        "spawn sh -c 'trap \"exit 4\" HUP; read x; sleep 1'\nhang-up\nexit 4",
        "env PATH=/nowhere\nsandbox\nspawn /bin/sh -c 'echo $PATH$FORCE_COLOR.'\nexpect '/nowhere.'",
        "spawn cat\n# fails\nfocus in",
        "timeout 60s\nspawn seq 100000\nexpect \"99999\\n\"\nexpect /^\\w{6}$/",
        "spawn cat\n# fails\nclick row=0 col=0",
        "# fails\nspawn no-such-prögram",
    ];
    agree([script].into_iter().chain(others.map(String::from)).collect(), &[]);
}

#[test]
#[ignore = "needs expect"]
fn any_folder_works_in_any_locale() {
    let script = "cwd '~größe'\nspawn cat 'ü 😀'\nexpect 'Grüße 😀'\nsandbox '~größe'\ncwd .\nspawn ls\nsee 'ü 😀'\nexit 0";
    let project = Project::with(&[
        ("Prüfung [世]/a.proof", script),
        ("Prüfung [世]/~größe/ü 😀", "Grüße 😀"),
    ]);
    project
        .sh(r#"set -e; cd Pr*; ttyproof run a.proof; ttyproof convert a.proof -o a.exp
            for locale in C C.UTF-8; do LC_ALL=$locale expect a.exp; done
            expect "$PWD/a.exp"; cd ..; expect Pr*/a.exp"#)
        .says(0, &[]);
}

#[test]
fn what_tcl_cannot_say_is_marked() {
    let script = "spawn cat\nexpect /a{300}/\nsee /\\Ba/\nexpect /a.*?b+/";
    Project::with(&[("a.proof", script)])
        .sh("ttyproof convert a.proof -o a.exp && grep 'cannot check:' a.exp")
        .says(
            0,
            &[
                "check: expect /a{300}/",
                "check: see /\\Ba/",
                "check: where the match of /a.*?b+/ ends",
            ],
        );
}
