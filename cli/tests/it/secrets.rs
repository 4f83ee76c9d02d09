//! For random ways of echoing, no four characters of a secret leave a run.

use fastrand::Rng;
use regex::Regex;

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

#[test]
#[ignore = "needs bash"]
fn no_part_reaches_a_message_a_report_a_cast_or_a_junit_file() {
    let others = Regex::new(&format!("[^{LETTERS}▒]")).unwrap();
    // Whatever stands between the letters is taken out, and so is their doubling.
    let letters = |text: &str| {
        let mut letters: Vec<_> = others.replace_all(text, "").chars().collect();
        letters.dedup();
        letters
    };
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
            let (own, shown) = (letters(&secret), letters(&text));
            let leak = own.windows(4).find(|part| shown.windows(4).any(|it| it == *part));
            assert_eq!(leak, None, "seed {seed}, {secret} in:\n{text}");
        }
    }
}
