use ttyproof_script::{Document, Effect, Scope};

fn effect(line: &str) -> Effect {
    let document = Document::parse("test.proof".as_ref(), line.to_owned().into()).unwrap();
    document.script.lines[0].statement.effect()
}

#[test]
fn a_condition_or_a_variable_does_not_hide_what_a_statement_does() {
    for (line, expected) in [
        ("spawn X", Effect::Spawns),
        ("SPAWN X", Effect::Spawns),
        ("type \"X\"", Effect::SendsInput),
        ("check title \"X\"", Effect::Asserts),
        ("check no-file X", Effect::ChecksFile),
        ("file X", Effect::WritesFile),
        ("stub X", Effect::Configures(Scope::Spawn)),
        ("check called X", Effect::Asserts),
        ("route GET /X", Effect::Serves),
        ("request GET /X", Effect::Captures),
        ("reply-part \"X\"", Effect::SendsInput),
        ("check no-request GET /X", Effect::Asserts),
        ("finally run X", Effect::Defers),
        ("start-timeout 1s", Effect::Configures(Scope::Run)),
        ("run X", Effect::RunsHelper),
        ("capture a /X/", Effect::Captures),
        ("require X", Effect::ReadsEnvironment),
        ("require os=X", Effect::Evaluates),
        ("include X", Effect::Includes),
        ("stdin X", Effect::Configures(Scope::Spawn)),
        ("cwd X", Effect::Configures(Scope::Commands)),
        ("mask \"X\"", Effect::Configures(Scope::Run)),
    ] {
        for line in [line.to_owned(), format!("if os=linux {line}"), line.replace('X', "${x}")] {
            assert_eq!(effect(&line), expected, "{line}");
        }
    }
    assert_eq!(effect("size ${x}"), Effect::Unknown);
}
