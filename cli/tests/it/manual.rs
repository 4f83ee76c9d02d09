//! The scripts, commands and links in the manual.

use std::fs;
use std::path::PathBuf;

use crate::Project;

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let directories =
        ["..", "../docs", "../docs/guides", "../docs/reference", "../docs/how-it-works"];
    let paths = directories.iter().flat_map(|it| fs::read_dir(it).unwrap());
    let paths =
        paths.map(|it| it.unwrap().path()).filter(|it| it.extension() == Some("md".as_ref()));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks(kind: &str) -> Vec<String> {
    let fence = format!("```{kind}\n");
    let of = |(_, text): (_, String)| {
        Vec::from_iter(text.split(&fence).skip(1).map(|it| it.split("```").next().unwrap().into()))
    };
    pages().into_iter().flat_map(of).collect()
}

fn assert_scripts_pass(kind: &str) {
    let project = Project::with(&[]);
    for (index, script) in blocks(kind).iter().enumerate() {
        project.write(&format!("{index}.proof"), script);
    }
    project.sh("ttyproof run . --no-skip").says(0, &[" 0 failed"]);
}

#[test]
fn the_readmes_first_test_passes() {
    crate::transcript::follow(include_str!("../../../README.md"), |it| Project::with(&[]).sh(it));
}

#[test]
fn it_names_every_option_of_the_command() {
    let (project, manual) =
        (Project::with(&[]), String::from_iter(pages().into_iter().map(|it| it.1)));
    let option = regex::Regex::new(r"(?m)^ +(?:-\w, )?(--[a-z-]+)").unwrap();
    let subcommands = ["run", "review", "record", "convert", "demo", "show", "drive", "explore"];
    for subcommand in subcommands.into_iter().chain(["live start", "live do", "live save"]) {
        let help = project.sh(&format!("ttyproof {subcommand} -h")).says(0, &["--help"]);
        let names = option.captures_iter(&help).map(|it| it.get(1).unwrap().as_str());
        let missing: Vec<_> = names.filter(|it| !manual.contains(it)).collect();
        assert!(missing.is_empty(), "{subcommand}: {missing:?}");
    }
}

#[test]
fn its_scripts_pass() {
    assert_scripts_pass("proof");
}

#[test]
#[ignore = "needs bash, curl, git, nano, tmux and Landlock"]
fn its_scripts_for_other_programs_pass() {
    assert_scripts_pass("proof with-programs");
}

#[test]
#[ignore = "needs Landlock"]
fn its_commands_work() -> ttyproof_expect::Result<()> {
    let blocks = blocks("sh");
    let commands = blocks.iter().flat_map(|it| it.lines()).filter(|it| it.starts_with("ttyproof "));
    let commands: Vec<_> = commands.map(|it| it.split(" #").next().unwrap()).collect();
    assert!(commands.len() > 5);
    for command in commands {
        let project = Project::with(&[("demo.tape", "Type \"ls\"\nEnter\n")]);
        project.write("my-app", "#!/bin/sh\nprintf 'Name: '; read name; echo Hello.\n");
        project.sh("chmod +x my-app").says(0, &[]);
        if command.starts_with("ttyproof record") {
            let mut recorder =
                project.on_terminal().args(command.split_whitespace().skip(1)).spawn()?;
            recorder.see("Name:")?;
            recorder.send_line("Ann")?;
            recorder.exit(0)?;
        } else {
            project.write("tests/login.proof", "spawn ../my-app\nsend-line \"Ann\"\nexit 0\n");
            project.sh(&command.replace(" explore ", " explore --inputs 100 ")).says(0, &[]);
        }
    }
    Ok(())
}

/// As GitHub makes them of the headings.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    let headings = page.lines().filter_map(|line| line.strip_prefix('#'));
    headings.map(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    })
}

#[test]
fn its_links_lead_somewhere() {
    let mut broken = Vec::new();
    for (path, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let leads_there = match anchor {
                "" => target.exists(),
                _ => anchors(&fs::read_to_string(target).unwrap()).any(|it| it == anchor),
            };
            broken.extend((!leads_there).then(|| format!("{}: {link}", path.display())));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
