//! The scripts and the links in the manual.

use std::fs;
use std::path::PathBuf;

use crate::Project;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir("../docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    docs.chain(["../README.md".into()])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn its_scripts_pass() {
    let project = Project::with(&[]);
    let pages = pages();
    let scripts = pages.iter().flat_map(|(_, text)| text.split("```proof\n").skip(1));
    for (index, rest) in scripts.enumerate() {
        project.write(&format!("{index}.proof"), rest.split("```").next().unwrap());
    }
    project.sh("ttyproof run .").says(0, &[" 0 failed"]);
}

#[test]
fn its_links_lead_somewhere() {
    for (path, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            assert!(path.parent().unwrap().join(target).exists(), "{}: {target}", path.display());
        }
    }
}
