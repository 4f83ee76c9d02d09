use ttyproof::{Result, assert_screen, bin};

use crate::finish;

#[test]
fn saves_a_key_without_showing_it() -> Result<()> {
    let mut app = bin!("config").sandbox().size(40, 8).spawn()?;
    app.type_text("\nsk-12345678\n")?;
    assert_screen!(app);
    app.press("Up Enter")?;
    finish(&mut app, 0)?;
    let saved = std::fs::read_to_string(app.sandbox().unwrap().path().join("config.json"))?;
    assert!(saved.contains("sk-12345678"));
    Ok(())
}

#[test]
fn esc_saves_nothing() -> Result<()> {
    let mut app = bin!("config").sandbox().spawn()?;
    app.press("Down Enter Enter Esc")?;
    finish(&mut app, 1)?;
    assert!(!app.sandbox().unwrap().path().join("config.json").exists());
    Ok(())
}

#[test]
fn a_link_and_the_keys_of_other_programs_survive() -> Result<()> {
    let sandbox = ttyproof::Sandbox::new()?;
    let real = sandbox.path().join("real.json");
    std::fs::write(&real, r#"{"id": 12345678901234567890123}"#)?;
    std::os::unix::fs::symlink(&real, sandbox.path().join("config.json"))?;
    let mut app = bin!("config").in_sandbox(&sandbox).spawn()?;
    app.press("Down Enter Enter Down Down Enter")?;
    finish(&mut app, 0)?;
    let saved = std::fs::read_to_string(real)?;
    assert!(saved.contains("12345678901234567890123") && saved.contains("dark"), "{saved}");
    Ok(())
}
