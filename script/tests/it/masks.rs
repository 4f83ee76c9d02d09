use crate::update::update;

#[test]
fn a_golden_that_does_not_hold_names_its_cells_and_a_mask() {
    let script = "spawn sh -c 'echo \"pid $$\"'\nscreen\n";
    let message = update(script).0.error.unwrap().to_string();
    assert!(
        message.contains("test.proof:2: the new golden screen did not match")
            && message.contains("row=0 col=4"),
        "{message}"
    );
    assert!(!message.contains("sandbox"), "{message}");
    let mask = message.lines().last().unwrap();
    assert!(update(format!("{mask}\n{script}")).0.error.is_none(), "{mask}");
}

#[test]
fn state_that_is_kept_between_runs_gets_no_mask() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        "cwd {:?}\nspawn sh -c 'echo note >> notes; cat notes; echo end'\nscreen\n",
        folder.path()
    );
    let message = update(script).0.error.unwrap().to_string();
    assert!(message.contains("with `sandbox`") && !message.contains("mask /"), "{message}");
}

#[test]
fn a_suggested_mask_spares_the_other_goldens() {
    let script =
        "spawn echo 'user id 7'\nscreen\n  |user id 7\nspawn sh -c 'echo job id $$'\nscreen\n";
    let message = update(script).0.error.unwrap().to_string();
    let masked = format!("{}\n{script}", message.lines().last().unwrap());
    let (outcome, text) = update(&masked);
    assert!(outcome.error.is_none() && text.starts_with(&masked), "{text}");
}

#[test]
fn a_golden_that_spells_out_what_a_mask_hides_is_left_alone() {
    let script = r#"size 12x3
mask /took (?<rest>\d+)/
mask /id-(?<mask>\d+)/
spawn printf '\033]8;;a:id-42\007go id-42\033]8;;\007\ntook \033[1m7\033[m s'
exit 0
screen styled
  |go id-▒▒
  |took ▒▒▒▒▒▒▒
  cursor row=1 col=8
  style row=0 col=0 "go id-" link "a:id-42"
  style row=1 col=5 "▒" bold
"#;
    let (outcome, text) = update(script);
    assert_eq!((outcome.error.is_none(), outcome.updated, &*text), (true, 0, script));
}
