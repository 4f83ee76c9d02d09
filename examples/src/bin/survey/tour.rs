//! Every kind of prompt, once.

use std::ops::ControlFlow;

use clap::ValueEnum;
use ttyproof_examples::Outcome;
use ttyproof_prompts::*;

#[derive(Clone, Copy, ValueEnum)]
pub enum Stop {
    Input,
    Password,
    Multiline,
    Confirm,
    Choice,
    Select,
    MultiSelect,
    List,
    Editor,
    Settings,
    Actions,
    Repl,
}

const PLANETS: [(&str, &str); 8] = [
    ("Mercury", "88 days"),
    ("Venus", "225 days"),
    ("Earth", "1 year"),
    ("Mars", "2 years"),
    ("Jupiter", "12 years"),
    ("Saturn", "29 years"),
    ("Uranus", "84 years"),
    ("Neptune", "165 years"),
];

pub fn tour(stops: &[Stop], console: &mut Console) -> Outcome {
    let stops = if stops.is_empty() { Stop::value_variants() } else { stops };
    Ok(stops.iter().try_for_each(|stop| visit(*stop, console))?)
}

fn visit(stop: Stop, console: &mut Console) -> Result<()> {
    match stop {
        Stop::Input => Input::<u16>::parsed("Port")
            .default(8080)
            .help("From 0 to 65535.")
            .ask_on(console)
            .map(drop),
        Stop::Password => {
            Password::new("Password").min_length(8).confirm("Again").ask_on(console).map(drop)
        }
        Stop::Multiline => Multiline::new("Address").ask_on(console).map(drop),
        Stop::Confirm => Confirm::new("Go on?").default(true).ask_on(console).map(drop),
        Stop::Choice => {
            Choice::new("Deploy to", ["staging", "production"]).ask_on(console).map(drop)
        }
        Stop::Select => {
            let planets = Select::labelled("Planet", PLANETS, |planet| planet.0.into());
            planets.describe(|planet| planet.1.into()).ask_on(console).map(drop)
        }
        Stop::MultiSelect => {
            MultiSelect::new("Pack", ["map", "torch", "rope", "tea"]).ask_on(console).map(drop)
        }
        Stop::List => List::new("Tags").ask_on(console).map(drop),
        Stop::Editor => Editor::new("Notes").extension("md").ask_on(console).map(drop),
        Stop::Settings => settings().edit_on(&mut ("Ann".to_owned(), true), console),
        Stop::Actions => actions().run_on(&mut 0, console),
        Stop::Repl => Repl::new()
            .prefix(|()| "planet> ".to_owned())
            .completer(|(), typed| Completion::starting_with(typed.word, PLANETS))
            .run_on(&mut (), console, |(), _, _| ControlFlow::Break(())),
    }
}

fn settings() -> SettingsMenu<'static, (String, bool)> {
    SettingsMenu::<(String, bool)>::new("Settings")
        .field(
            "Name",
            |it| it.0.clone(),
            |it, console| Input::new("Name").ask_on(console).map(|name| it.0 = name),
        )
        .field(
            "Sound",
            |it| it.1.to_string(),
            |it, console| Confirm::new("Sound?").ask_on(console).map(|on| it.1 = on),
        )
}

fn actions() -> ActionMenu<'static, u32> {
    let add = |context: &mut ActionContext<u32>| {
        *context.state += 1;
        context.menu.relabel('a', format!("Add one to {}", context.state));
        Ok(Flow::Stay)
    };
    let more = ActionMenu::new("More").action('b', "Back", |_| Ok(Flow::Back));
    ActionMenu::new("Counter").in_place().action('a', "Add one", add).submenu('m', more).action(
        'q',
        "Quit",
        |_| Ok(Flow::Quit),
    )
}
