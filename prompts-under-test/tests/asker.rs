//! A program with prompts, for what needs a process of its own: signals, hang-ups, pipes and the
//! environment. Usage: `asker SCENE`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use ttyproof_prompts::{
    Confirm, Console, Editor, Input, NoTerminal, Password, Repl, Result, Select,
};

fn main() -> ExitCode {
    match play(&std::env::args().nth(1).unwrap_or_default()) {
        Ok(answer) => println!("got {answer}"),
        Err(error) => {
            // After a hang-up there is nowhere to write to.
            let _ = std::io::Write::write_all(
                &mut std::io::stderr(),
                format!("error: {error:?}\n").as_bytes(),
            );
            return ExitCode::from(3);
        }
    }
    ExitCode::SUCCESS
}

fn play(scene: &str) -> Result<String> {
    let colour = || Select::new("Colour", ["red", "green", "blue"]).default("green");
    let interview = |choice| {
        let console = &mut Console::new().without_terminal(choice);
        let name = Input::new("Name").default("nobody").ask_on(console)?;
        Ok(format!(
            "{name} {} {}",
            colour().ask_on(console)?.value,
            Confirm::new("Sure?").default(true).ask_on(console)?
        ))
    };
    match scene {
        "interview" => interview(NoTerminal::Fail),
        "lines" => interview(NoTerminal::ReadLines),
        "defaults" => interview(NoTerminal::TakeDefaults),
        "colour" => Ok(colour().ask()?.value.to_owned()),
        "two" => Ok(Input::new("First").ask()? + "+" + &Input::new("Second").ask()?),
        "password" => Password::new("Password")
            .ask_on(&mut Console::new().without_terminal(NoTerminal::ReadLines)),
        "editor" => Editor::new("Notes").text("draft\n").extension("md").ask(),
        "panic" => Input::new("Name").validate(|_| panic!("a broken validator")).ask(),
        "repl" => {
            let run = |_: &mut (), line: &str, _: &mut Console| {
                let status = std::process::Command::new("sh").args(["-c", line]).status();
                println!(
                    "[ok={} interrupted={}]",
                    status.is_ok_and(|status| status.success()),
                    Console::is_interrupted()
                );
                ControlFlow::Continue(())
            };
            Repl::new().run(&mut (), run).map(|()| "end".to_owned())
        }
        _ => panic!("there is no scene {scene:?}"),
    }
}
