//! For random ways of echoing, no four characters of a secret leave a run.

use fastrand::Rng;
use serde_json::json;

use crate::Project;

/// Letters that no message, page or cast has of its own, and punctuation that needs escaping.
const LETTERS: &str = "бгджзлпфцчшщэюяλξπφψω";
const MARKS: &str = "\"\\<&'-";
/// What `printf` puts after each key. Some show other text in between, as an editor's status line does.
const BETWEEN: [&str; 9] = [
    "",
    " ",
    r"\r\n",
    r"\a",
    r"\033[1m",
    r"\033[3%dm",
    r" \b",
    r"\0337\033[9;1Hcol %d\0338",
    r"|\r\n|",
];
const ENDINGS: [&str; 6] = [
    "expect 'never'",
    "see 'never'",
    "screen\n  |old",
    "screen styled\n  |old",
    "exit 7",
    "check no-flicker\nexit 7",
];

fn secret(rng: &mut Rng) -> String {
    let pick = |rng: &mut Rng, from: &str| rng.choice(from.chars().collect::<Vec<_>>()).unwrap();
    (0..rng.usize(5..20)).map(|at| pick(rng, if at % 5 == 3 { MARKS } else { LETTERS })).collect()
}

/// Reads keys until Enter, and then prints a line that varies and a part of what it got.
fn program(rng: &mut Rng) -> String {
    let between = rng.choice(BETWEEN).unwrap();
    let echo = rng
        .choice([r#""$key""#, r#""$key$key""#, r#""$(printf '\r')$all""#, r#""${all: -3}""#])
        .unwrap();
    let (from, length) = (rng.usize(..3), rng.usize(4..9));
    format!(
        r#"stty -echo; n=0
        while IFS= read -rsn1 key && [ -n "$key" ]; do
            all=$all$key; n=$((n % 7 + 1)); printf %s {echo}; printf '{between}' $n
            [ {echo} = "${{all: -3}}" ] && printf '\r\033[K'
        done
        printf '\n%s %s\n' "${{all:{from}:{length}}}" $$"#
    )
}

#[track_caller]
fn assert_hidden(secret: &str, text: &str, seed: u64) {
    // Whatever stands between the letters is taken out, and so is their doubling.
    let letters = |text: &str| {
        let mut letters: Vec<_> =
            text.chars().filter(|c| *c == '▒' || LETTERS.contains(*c)).collect();
        letters.dedup();
        letters
    };
    let (own, shown) = (letters(secret), letters(text));
    let leak = own.windows(4).find(|part| shown.windows(4).any(|it| it == *part));
    assert_eq!(leak, None, "seed {seed}, {secret} in:\n{text}");
}

#[test]
#[ignore = "needs bash"]
fn no_part_reaches_a_message_a_report_a_cast_or_a_junit_file() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (secret, ending) = (secret(rng), rng.choice(ENDINGS).unwrap());
        let start =
            format!("size {}x12\nspawn bash a.sh\ntype-secret PW\npress Enter", rng.u16(3..40));
        let script = format!("{start}\nexit any\n{ending}\n");
        let project =
            Project::with(&[("a.sh", &program(rng)), ("secret", &secret), ("a.proof", &script)]);
        let update = if rng.bool() { "--update" } else { "" };
        let run =
            format!("PW=$(cat secret) ttyproof run a.proof {update} --report . --junit a.xml");
        let message = project.sh(&run).says(1, &["a.proof:"]);
        for text in
            [message, project.read("index.html"), project.read("a.cast"), project.read("a.xml")]
        {
            assert_hidden(&secret, &text, seed);
        }
    }
}

#[test]
#[ignore = "needs bash"]
fn no_part_reaches_the_text_before_a_match() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let secret = secret(rng);
        let steps = "spawn bash a.sh\ntype-secret PW\npress Enter\nexpect \"done\"";
        let request = json!({"do": steps, "secrets": {"PW": secret}}).to_string() + "\n";
        let project = Project::with(&[("a.sh", &(program(rng) + "; echo done")), ("in", &request)]);
        let answer = project.sh("ttyproof drive < in").says(0, &["\"before\":"]);
        assert_hidden(&secret, &answer, seed);
    }
}

/// The rows of a pane that wraps the text, with other panes beside it. All are of one width.
fn framed(rng: &mut Rng, text: &str) -> Vec<String> {
    let borders =
        [("│", "│"), ("| ", " |"), ("", ""), ("ab 12 ║", "║ log"), ("> ", "-"), ("", "\\")];
    let ((left, right), width) = (rng.choice(borders).unwrap(), rng.usize(2..12));
    let chars: Vec<_> = ".".repeat(rng.usize(..width)).chars().chain(text.chars()).collect();
    chars.chunks(width).map(|it| format!("{left}{:width$}{right}", String::from_iter(it))).collect()
}

#[test]
fn no_letter_of_a_wrapped_secret_reaches_a_golden() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let secret = secret(rng);
        let rows = framed(rng, &secret);
        // With no line ends, the terminal wraps the rows.
        let (cols, ends) = (rows[0].chars().count(), rng.choice(["", "\n"]).unwrap());
        let screens = [(14, "screen"), (14, "screen styled cols=1.."), (2, "screen scrollback")];
        let (height, screen) = rng.choice(screens).unwrap();
        let script = format!(
            "size {cols}x{height}\nspawn sh -c 'stty -echo; read x; cat shown; read x'\n\
             type-secret PW\npress Enter\n{screen}\ncheck file saved\n"
        );
        let (shown, saved) = (rows.join(ends), rows.join("\n"));
        let files = [("shown", &*shown), ("saved", &saved), ("pw", &secret), ("a.proof", &script)];
        let project = Project::with(&files);
        project
            .sh("export PW=$(cat pw); ttyproof run --update a.proof && ttyproof run a.proof")
            .says(0, &[]);
        let stored = project.read("a.proof");
        let is_hidden = stored.contains('▒') && !stored.contains(|c| LETTERS.contains(c));
        assert!(is_hidden, "seed {seed}, {secret} in:\n{stored}");
    }
}

#[test]
fn the_sandboxs_name_needs_no_mask_however_it_is_wrapped() {
    for width in [2, 3, 5, 10, 12, 14, 40] {
        let program =
            format!(r#"echo "${{PWD#${{PWD%/*/*}}}}" | fold -w {width} | sed "s/.*/|&| 1/""#);
        let script = "sandbox .\nspawn sh a.sh\nscreen\nexit 0\ncheck file out\n";
        let project = Project::with(&[("a.sh", &(program + " | tee out")), ("a.proof", script)]);
        project.sh("ttyproof run --update a.proof && ttyproof run --strict a.proof").says(0, &[]);
        assert_eq!(project.read("a.proof").matches('▒').count(), 12, "{width}");
    }
}
