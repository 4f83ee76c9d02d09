//! The tutorial, once in each of its languages.

use std::os::unix::fs::symlink;
use std::path::Path;

use crate::Project;
use crate::transcript::follow;
use crate::user_crate::UserCrate;

const PAGE: &str = include_str!("../../../docs/tutorial.md");

fn section(heading: &str) -> &'static str {
    PAGE.split("\n## ").find(|it| it.starts_with(heading)).unwrap()
}

/// The steps for a language. `CHECKOUT` has the packages of `PACKAGES` as its `dist`, if that is set.
fn follow_in(language: &str, shell: impl FnOnce(&str) -> crate::Ran) {
    let (root, checkout) = (Path::new("..").canonicalize().unwrap(), Project::with(&[]));
    let place = match std::env::var_os("PACKAGES") {
        Some(packages) if ["Python", "JavaScript"].contains(&language) => {
            symlink(packages, checkout.path("dist")).unwrap();
            checkout.path("")
        }
        _ => root,
    };
    let steps = [section("The program"), section(&format!("The same in {language}"))].concat();
    follow(&steps, |script| shell(&format!("CHECKOUT='{}'\n{script}", place.display())));
}

#[test]
#[ignore = "needs python3"]
fn with_scripts() {
    let steps = PAGE.split("\n## The same in").next().unwrap();
    follow(steps, |script| Project::with(&[]).sh(script));
}

#[test]
#[ignore = "needs python3, and the packages in PACKAGES"]
fn in_python() {
    follow_in("Python", |script| Project::with(&[]).sh(script));
}

#[test]
#[ignore = "needs python3, node, and the packages in PACKAGES"]
fn in_javascript() {
    follow_in("JavaScript", |script| Project::with(&[]).sh(script));
}

#[test]
#[ignore = "needs python3 and go"]
fn in_go() {
    // Other checks build Go programs without modules.
    follow_in("Go", |script| Project::with(&[]).sh(&format!("unset GO111MODULE GOPATH; {script}")));
}

#[test]
#[ignore = "needs python3 and cargo-insta"]
fn in_rust() {
    follow_in("Rust", |script| UserCrate::without_manifest(&[]).cargo(script));
}
