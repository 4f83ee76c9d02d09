//! `ttyproof skill`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::{Project, Ran};

const APP: &str = "#!/bin/sh\nprintf 'Name: '; read name; echo \"Hello, $name.\"\n";

/// An agent's project, with the program that the skill speaks of.
struct Agent(Project, tempfile::TempDir);

impl Agent {
    fn new() -> Self {
        let agent = Self(Project::with(&[("my-app", APP)]), tempfile::tempdir().unwrap());
        fs::set_permissions(agent.0.path("my-app"), fs::Permissions::from_mode(0o755)).unwrap();
        agent
    }

    fn sh(&self, command: &str) -> Ran {
        let folder = self.1.path().join("live");
        self.0.sh(&format!("export TTYPROOF_LIVE_DIR='{}'; {command}", folder.display()))
    }

    fn skill(&self) -> String {
        self.sh("ttyproof skill").says(0, &[])
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.sh("ttyproof live stop app");
    }
}

fn blocks<'a>(skill: &'a str, kind: &str) -> Vec<&'a str> {
    let fence = format!("```{kind}\n");
    skill.split(&fence).skip(1).map(|it| it.split("```").next().unwrap()).collect()
}

#[test]
fn it_is_short_and_has_a_name_and_a_description() {
    let skill = Agent::new().skill();
    assert!(skill.starts_with("---\nname: ttyproof\ndescription: "));
    assert_eq!(skill.lines().nth(3), Some("---"));
    assert!(skill.len() < 4096, "{} bytes", skill.len());
}

#[test]
fn its_commands_drive_save_and_mend_a_test() {
    let agent = Agent::new();
    let skill = agent.skill();
    let [drive, save, fail, accept] = blocks(&skill, "sh")[..] else { panic!("other blocks") };
    let run = |block: &str| agent.sh(&format!("set -e\n{block}"));

    run(drive).says(0, &["|Name: Ann\n|Hello, Ann.", "has exited with code 0"]);
    run(save).says(0, &["Verified", "1 passed, 0 failed"]);
    run(fail).says(0, &[r#""status":"passed""#]);

    agent.0.write("my-app", APP.replace("Hello, $name.", "Hello, $name. Bye"));
    let result: serde_json::Value = serde_json::from_str(&run(fail).says(1, &[])).unwrap();
    assert_eq!(result["failure"]["file"], "tests/greeting.proof");
    let (diff, shown) = (result["diff"].as_str().unwrap(), blocks(&skill, "text")[0]);
    assert!(diff.contains(shown), "{diff}");

    run(accept).says(0, &["+   1 |Hello, Ann. Bye", "1 passed, 0 failed"]);
    assert!(agent.0.read("tests/greeting.proof").contains("|Hello, Ann. Bye"));
}

#[test]
fn the_statements_of_its_table_run() {
    let agent = Agent::new();
    let skill = agent.skill();
    let first_cells = skill.lines().filter(|it| it.starts_with("| `"));
    let first_cells = first_cells.map(|it| it.split(" | ").next().unwrap());
    let statements: Vec<_> = first_cells.flat_map(|it| it.split('`').skip(1).step_by(2)).collect();
    assert!(statements.len() > 10);
    agent.sh("ttyproof live start app --sandbox -- cat").says(0, &[]);
    for statement in statements {
        let before = if statement.starts_with("exit") { "'press Enter Ctrl+D'" } else { "" };
        let command = format!("PASSWORD=hunter22 ttyproof live do app {before} '{statement}'");
        agent.sh(&command).says(0, &[]);
    }
}
