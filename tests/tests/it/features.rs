//! What a test author compiles, for each of the harness's features.

use std::collections::BTreeSet;
use std::process::Command;

const SERVER: [&str; 3] = ["ttyproof-mock", "httparse", "http"];
const TLS: [&str; 3] = ["rustls", "rcgen", "ring"];

fn dependencies(features: &str) -> BTreeSet<String> {
    let mut tree = Command::new(env!("CARGO"));
    tree.args("tree --offline --package ttyproof --edges no-dev --prefix none".split(' '));
    let output = tree.args(["--features", features]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    lines.lines().filter_map(|it| it.split(' ').next()).map(Into::into).collect()
}

#[test]
fn the_server_and_tls_come_only_with_their_own_features() {
    for (features, has_server, has_tls) in [
        ("confine,scripts,tokio", false, false),
        ("confine,scripts,tokio,mock", true, false),
        ("mock-tls", true, true),
    ] {
        let found = dependencies(features);
        assert_eq!(SERVER.map(|it| found.contains(it)), [has_server; 3], "{features}");
        assert!(!found.contains("portable-pty"), "{features}");
        assert_eq!(TLS.map(|it| found.contains(it)), [has_tls; 3], "{features}");
    }
}
