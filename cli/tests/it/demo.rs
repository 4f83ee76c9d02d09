//! `ttyproof demo`: which frames there are, and for how long.

use ttyproof_vterm::Terminal;

use crate::Project;

/// A turn every 80 ms for as many turns as its argument says, and then a question.
const SPINNER: &str = r#"i=0
while [ $i -lt $1 ]; do printf '\rturn %s' $i; sleep 0.08; i=$((i + 1)); done
printf '\rfinished? '; read x
"#;
/// Counts in the background, and echoes what is typed.
const TICKER: &str = r#"(i=0; while :; do printf '\0337\033[1;1Htick %s\0338' $i; sleep 0.1; i=$((i + 1)); done) &
printf '\n> '; read x
"#;

/// The text of each frame, and its milliseconds.
pub(crate) fn frames(cast: &str) -> Vec<(String, u64)> {
    let mut lines =
        cast.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let header = lines.next().unwrap();
    let size = format!("{}x{}", header["width"], header["height"]).parse().unwrap();
    let (mut terminal, mut starts) = (Terminal::new(size, Default::default()), Vec::new());
    for event in lines {
        let (time, data) = (event[0].as_f64().unwrap(), event[2].as_str().unwrap());
        match event[1].as_str().unwrap() {
            "r" => terminal.resize(data.parse().unwrap()),
            "o" => {
                terminal.feed(data.as_bytes());
                starts.push((terminal.screen().unwrap().text(), (time * 1000.0).round() as u64));
            }
            _ => {}
        }
    }
    starts.windows(2).map(|pair| (pair[0].0.clone(), pair[1].1 - pair[0].1)).collect()
}

fn project(script: &str) -> Project {
    Project::with(&[("a.proof", script), ("spinner", SPINNER), ("ticker", TICKER)])
}

fn film_with(script: &str, options: &str) -> Vec<(String, u64)> {
    let project = project(script);
    project.sh(&format!("PW=hunter2-xyz ttyproof demo a.proof -o a.cast {options}")).says(0, &[]);
    frames(&project.read("a.cast"))
}

fn film(script: &str) -> Vec<(String, u64)> {
    film_with(script, "")
}

fn texts(film: &[(String, u64)]) -> Vec<&str> {
    let mut texts: Vec<_> = film.iter().map(|(text, _)| text.as_str()).collect();
    texts.dedup();
    texts
}

fn length(film: &[(String, u64)]) -> u64 {
    film.iter().map(|(_, millis)| millis).sum()
}

#[test]
fn typing_goes_key_by_key_and_a_screen_stays_to_be_read() {
    for (clock, input) in
        [("", "type \"Ann\\n\""), ("", "send-line 'Ann'"), ("clock", "send-line 'Ann'")]
    {
        let film = film(&format!(
            "{clock}\nspawn sh -c 'printf \"Name? \"; read x; seq -s, 1000 1015; read x; echo end'\n{input}\npress Enter\nexit 0"
        ));
        assert_eq!(texts(&film)[..4], ["Name?", "Name? A", "Name? An", "Name? Ann"]);
        let times: Vec<_> = film.iter().map(|(_, millis)| *millis).collect();
        assert!(
            times[0] >= 1000 && times[1..3].iter().all(|it| (50..=120).contains(it)),
            "{film:?}"
        );
        assert!(film[4].0.ends_with("1015") && times[4] >= 2000, "{film:?}");
        assert!(film[5].0.ends_with("end") && times[5] >= 2000, "{film:?}");
    }
}

#[test]
fn a_line_stays_one_write_for_a_program_that_could_tell() {
    let script = "spawn sh -c 'stty raw -echo; dd bs=99 count=1 2>/dev/null | wc -c'\nsend-line 'four'\nsee '5'";
    assert_eq!(texts(&film(script)).last().unwrap().trim(), "5");
}

#[test]
fn no_frame_is_half_drawn_and_each_run_gives_the_same_bytes() {
    let program = r#"stty -icanon -echo
for n in 1 2 3; do
    dd bs=1 count=1 > /dev/null 2>&1
    printf '\033[2J\033[Htop %s\n' $n
    [ $n = 2 ] && sleep 0.03
    i=0; while [ $i -lt $(($$ % 7 * 500)) ]; do i=$((i + 1)); done
    printf 'end %s' $n
done
read x"#;
    let project = project("spawn sh draws\ntype 'ab'\nsee 'top 2'\npress c\nexpect 'top 3'");
    project.write("draws", program);
    for kind in ["cast", "svg", "gif"] {
        let draw = |name| format!("ttyproof demo a.proof -o {name}.{kind} --keys --window");
        project
            .sh(&format!("{} && {} && cmp a.{kind} b.{kind}", draw("a"), draw("b")))
            .says(0, &[]);
    }
    let whole = ["", "top 1\nend 1", "top 2\nend 2", "top 3\nend 3"];
    assert_eq!(texts(&frames(&project.read("a.cast"))), whole);
}

#[test]
fn a_look_keeps_a_passing_screen_of_a_program_that_does_not_read() {
    let script = "sandbox\nrun mkfifo go\nspawn sh -c 'printf busy; read x < go; printf \"\\rdone\"'\n\
                  see 'busy'\nrun sh -c 'echo > go'\nsee 'done'";
    assert_eq!(film(script), [("busy".into(), 1000), ("done".into(), 2000)]);
}

#[test]
fn on_a_clock_a_spinner_turns_at_its_true_speed() {
    for (steps, speed, millis) in [("see 'finished'", 1, 80), ("see 'turn 3'\nadvance 1h", 2, 40)] {
        let film = film_with(
            &format!("spawn sh spinner 12\n{steps}"),
            &format!("--clock --speed {speed}"),
        );
        let turns: Vec<_> = (0..12).map(|turn| (format!("turn {turn}"), millis)).collect();
        assert_eq!(film[..12], turns);
        assert!(film[12].0 == "finished?" && length(&film) < 10_000, "{film:?}");
    }
}

#[test]
fn a_clock_runs_on_while_the_demo_types_unless_the_script_then_fails() {
    let start = "clock\nspawn sh ticker\ntype 'hello'\n";
    let film = film(&format!("{start}see 'hello'"));
    let mut ticks = std::collections::BTreeMap::<_, u64>::new();
    for (text, millis) in &film {
        *ticks.entry(text.lines().next().unwrap()[5..].parse::<u32>().unwrap()).or_default() +=
            millis;
    }
    ticks.pop_last();
    // A key that comes within 20 ms of a tick shares its frame.
    assert!(ticks.len() > 10 && ticks.values().all(|it| (80..=120).contains(it)), "{film:?}");

    let project = project(&format!("{start}screen\n  |tick 2\n  |> hello"));
    project
        .sh("ttyproof run a.proof && ttyproof demo a.proof -o a.cast")
        .says(0, &["note: a.proof:4 passes only"]);
    assert_eq!(frames(&project.read("a.cast")).pop().unwrap().0, "tick 2\n> hello");
}

#[test]
fn a_synchronized_update_shows_whole_on_a_clock() {
    let script = r#"clock
spawn sh -c 'printf "a\033[?2026hb"; sleep 0.5; printf "c\033[?2026l"; read x'
see "abc""#;
    assert_eq!(texts(&film(script)), ["abc"]);
}

#[test]
fn a_pause_adds_its_time_to_the_answer_and_takes_none() {
    for clock in ["", "clock"] {
        let script =
            |pause| format!("{clock}\nspawn cat\ntype 'ab'\n{pause}\ntype 'c'\nsee 'abc'\n{pause}");
        let (short, long) = (film(&script("pause 1s")), film(&script("pause 1h")));
        let added: Vec<_> = short.iter().zip(&long).map(|(a, b)| (&*a.0, b.1 - a.1)).collect();
        assert_eq!(added, [("", 0), ("a", 0), ("ab", 3_599_000), ("abc", 3_599_000)]);
    }
}

#[test]
fn in_a_test_and_in_its_exports_the_three_statements_do_nothing() {
    let script = "pause 1h\ndemo off\nclock\nspawn sh -c 'read x; date +%H'\npause 1h\nDEMO ON\npress Enter\nsee '00'\n";
    let project = project(script);
    project.sh("ttyproof run a.proof --report out").says(0, &["1 passed"]);
    project.write("a.proof", script.replace("clock\n", ""));
    project
        .sh("ttyproof convert a.proof -o a.rs && ttyproof convert a.proof -o a.exp")
        .says(0, &[]);
    assert!(
        project.read("a.rs").contains("// demo off\n")
            && project.read("a.exp").contains("# demo on\n")
    );
    for (line, cause) in [("demo", "`off` or `on`"), ("pause 2", "not a time")] {
        project.write("a.proof", format!("spawn cat\n{line}"));
        project.sh("ttyproof check a.proof").says(2, &["a.proof:2:", cause]);
    }
}

#[test]
fn steps_between_off_and_on_are_left_out() {
    let program = r#"spawn sh -c 'while read x; do printf "\033[2J\033[H<%s>" $x; done'"#;
    for clock in ["", "clock"] {
        let film = film_with(
            &format!(
                "{clock}\n{program}\nsend-line 'a'\ndemo off\nsend-line 'b'\nsee '<b>'\npause 1h\npress F5\n\
                 press Ctrl+U\nsend-line 'c'\ndemo on\npause 5s\ndemo off\nsend-line 'd'\nsee '<d>'"
            ),
            "--keys",
        );
        assert_eq!(texts(&film), ["", "a", "<a>", "<c>"]);
        assert!((7000..12_000).contains(&length(&film)), "{film:?}");
    }
    project("demo off\nspawn true\nexit 0")
        .sh("ttyproof demo a.proof -o a.gif")
        .says(2, &["nothing to draw"]);
}

#[test]
fn a_script_that_fails_or_is_skipped_draws_nothing() {
    for (steps, cause) in [("exit 1", "a.proof:2: "), ("require no-such-program", "requires")] {
        let project = project(&format!("spawn echo hi\n{steps}"));
        project.write("a.gif", "old");
        project.sh("ttyproof demo a.proof -o a.gif").says(1, &[cause, "nothing is drawn"]);
        project.sh("ttyproof demo a.proof -o new/b.svg").says(1, &[]);
        assert!(project.read("a.gif") == "old" && !project.path("new").exists());
    }
}

#[test]
fn no_part_of_a_secret_shows_but_masked_text_does() {
    let typed = "mask /\\d+/\nspawn sh -c 'printf \"4711: \"; read x; echo \"got $x\"; read x'\n";
    for clock in ["", "clock"] {
        for steps in [
            "type-secret PW\npress Enter",
            "type-secret PW\npress Backspace*10\ntype-secret PW",
            "type 'hunter2-xyz'\npress Ctrl+U\ntype-secret PW",
        ] {
            let project = project(&format!("{clock}\n{typed}{steps}"));
            project.sh("PW=hunter2-xyz ttyproof demo a.proof -o a.cast --keys").says(0, &[]);
            let (cast, film) = (project.read("a.cast"), frames(&project.read("a.cast")));
            for text in texts(&film) {
                let rest = text.strip_prefix("4711:").unwrap().replace("got", "");
                assert!(rest.chars().all(|c| c == '▒' || c.is_whitespace()), "{steps}: {film:?}");
            }
            let mut captions = cast.lines().filter(|line| line.contains("\"m\""));
            assert!(
                captions
                    .all(|it| ["Enter", "Backspace", "Ctrl+U"].iter().any(|key| it.contains(key)))
            );
        }
    }
}

#[test]
fn a_secret_that_shows_nothing_leaves_no_trace_and_stars_are_typed() {
    let project = project(
        "spawn sh -c 'stty -echo; printf PIN; read x; echo \" ok\"'\ntype-secret PW\npress Enter\nexit 0",
    );
    let draw = |name: &str| format!("PW={name} ttyproof demo a.proof -o {name}.gif --keys");
    project
        .sh(&format!("{} && {} && cmp 9999.gif 12345678.gif", draw("9999"), draw("12345678")))
        .says(0, &[]);

    let stars = "spawn sh -c 'stty -echo -icanon; while dd bs=1 count=1 >/dev/null 2>&1; do printf \\*; done'\ntype-secret PW";
    assert_eq!(texts(&film(stars)), (0..=11).map(|count| "*".repeat(count)).collect::<Vec<_>>());
}

#[test]
fn it_shows_each_program_and_the_terminal_that_the_script_is_at() {
    let script = "size 20x3\nspawn echo first\nspawn sh -c 'echo main; cat'\nsize 30x4\nterminal other\n\
                  spawn sh -c 'echo other; cat'\nresize 10x2\nterminal main\ntype 'x'";
    for options in ["", "--clock"] {
        assert_eq!(
            texts(&film_with(script, options)),
            ["first", "main", "other", "main", "main\nx"]
        );
    }
}

#[test]
fn a_variant_has_to_be_named() {
    let project = project("matrix word up down\nspawn echo ${word}");
    project.sh("ttyproof demo a.proof -o a.cast").says(2, &["2 variants", "'a.proof[word=up]'"]);
    project.sh("ttyproof demo 'a.proof[word=in]' -o a.cast").says(2, &["no variant [word=in]"]);
    project.sh("ttyproof demo 'a.proof[word=down]' -o a.cast").says(0, &[]);
    assert_eq!(texts(&frames(&project.read("a.cast"))), ["down"]);
}

#[test]
fn too_much_is_refused_with_the_way_out() {
    let project = project("size 8x1\nspawn sh -c 'stty -icanon; cat > /dev/null'\n");
    project
        .write("long.proof", format!("{}type '{}'", project.read("a.proof"), "abc".repeat(3400)));
    project
        .sh("ttyproof demo long.proof -o a.gif")
        .says(2, &["10,000 frames", "`demo off`", "--speed"]);
    project.write("wide.proof", "size 1000x400\nspawn echo hi");
    project.sh("ttyproof demo wide.proof -o a.gif").says(2, &["50 million", "--font-size"]);
    project.sh("ttyproof demo a.proof -o a.mp4").says(2, &[".gif, .svg or .cast"]);
    project.sh("ttyproof demo a.proof -o a.gif --speed 0").says(2, &["0.01"]);
    assert!(!project.path("a.gif").exists());
    project.sh("ttyproof demo long.proof -o a.cast --speed 10").says(0, &[]);
}
