//! Goldens on the program's clock.

use crate::update::update;

const COUNTS: &str =
    r#"i=0; while [ $i != $LAST ]; do i=$((i + 1)); printf "\r$i"; sleep 0.1; done"#;

fn goldens(last: &str, block: &str) -> (Vec<String>, Vec<String>) {
    let program =
        format!(r#"stty -echo; read x; ({COUNTS}) & while read x; do date +"%n%S.%3N"; done"#);
    let script = format!(
        "clock\ntimeout 3s\nenv LAST={last}\nspawn sh -c '{program}'\npress Enter\nscreen\n{block}press Enter\nscreen\n{block}"
    );
    let (outcome, text) = update(script);
    assert!(outcome.error.is_none(), "{}", outcome.error.unwrap());
    (
        text.lines().filter_map(|line| Some(line.strip_prefix("  |")?.to_owned())).collect(),
        outcome.remarks,
    )
}

#[test]
fn a_later_golden_shows_the_time_of_a_replay_and_not_that_of_the_search_for_rest() {
    for block in ["", "  |old\n"] {
        assert_eq!(goldens("5", block), (["5", "5", "00.650"].map(String::from).into(), vec![]));
    }
}

#[test]
fn a_screen_that_never_rests_is_stored_as_it_first_settles_with_a_note() {
    for block in ["", "  |old\n"] {
        let (rows, remarks) = goldens("never", block);
        assert_eq!(rows, ["2", "2", "00.250", "3"]);
        assert!(remarks.len() == 2 && remarks[0].contains("line 6 never stops"), "{remarks:?}");
    }
}
