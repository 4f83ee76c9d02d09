//! Finding the program, and what it starts with.

use ttyproof::{Command, Result, Sandbox};

use crate::{assert_says, sh};

fn project() -> Result<Sandbox> {
    let sandbox = Sandbox::new()?;
    let files = r"mkdir -p target/debug; printf '#!/bin/sh\necho ran\n' > target/debug/app; touch plain
        printf '#!/no/such/python\n' > orphan; printf '#!/bin/sh\r\n' > windows; chmod +x target/debug/app orphan windows";
    sh(files).in_sandbox(&sandbox).spawn()?.exit(0)?;
    Ok(sandbox)
}

#[test]
fn a_program_is_found_as_a_shell_in_its_folder_would_find_it() -> Result<()> {
    let sandbox = project()?;
    Command::new("target/debug/app").cwd(sandbox.path()).spawn()?.see("ran")?;
    Command::new("./app").in_sandbox(&sandbox).cwd("target/debug").spawn()?.see("ran")?;
    Command::new("app")
        .in_sandbox(&sandbox)
        .env("PATH", "/none:target/debug")
        .spawn()?
        .see("ran")?;
    Command::new("ls").cwd("tests").spawn()?.see("scripts.rs").map(drop)
}

#[test]
fn what_is_missing_is_named() -> Result<()> {
    let sandbox = project()?;
    for (program, folder, says) in [
        ("no-such-program", ".", "`no-such-program`: it is not found in PATH"),
        ("./gone", ".", "`./gone`: there is no such file"),
        ("orphan", ".", "did you mean `./orphan`?"),
        ("true", "nowhere", "its folder `nowhere` does not exist"),
        ("./orphan", ".", "its interpreter `/no/such/python` does not exist"),
        ("./windows", ".", "CRLF"),
        ("./plain", ".", "is not executable"),
        ("./target", ".", "it is a folder"),
    ] {
        assert_says(
            Command::new(program).in_sandbox(&sandbox).cwd(folder).spawn().unwrap_err(),
            &[says, "spawning.rs:"],
        );
    }
    Ok(())
}

#[test]
fn a_sandbox_copies_its_template_has_its_own_home_and_is_removed() -> Result<()> {
    let template = project()?;
    let sandbox = Sandbox::copy_of(template.path())?;
    sh(r#"target/debug/app && rm plain && touch "$XDG_CONFIG_HOME/set""#)
        .in_sandbox(&sandbox)
        .spawn()?
        .exit(0)?;
    assert!(template.path().join("plain").exists() && sandbox.home().join(".config/set").exists());
    let path = sandbox.path().to_owned();
    drop(sandbox);
    assert!(!path.exists());
    Ok(())
}

#[test]
fn backspace_erases_a_whole_letter() -> Result<()> {
    let mut app = sh("read line; printf %s \"$line\" | wc -c").spawn()?;
    app.press("é Backspace a Enter")?;
    app.see("a\n1").map(drop)
}
