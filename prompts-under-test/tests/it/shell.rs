use ttyproof::{Result, assert_screen};
use ttyproof_prompts::{Console, Format, Outcome, Shell, ShellContext, ShellState, Suggestions};

#[derive(clap::Subcommand)]
enum Commands {
    /// Greet someone
    Greet {
        name: String,
        /// How often
        #[arg(long, default_value_t = 1)]
        times: usize,
    },
    /// Look at things
    #[command(subcommand)]
    Look(Things),
    #[command(flatten)]
    Output(Output),
}

#[derive(clap::Subcommand)]
enum Things {
    #[command(subcommand)]
    Inside(Output),
}

#[derive(clap::Subcommand)]
enum Output {
    /// Choose how results print
    Format { format: Format },
}

struct Lobby;

impl ShellState for Lobby {
    type Command = Commands;

    fn run(&mut self, command: Commands, context: &mut ShellContext<'_>) -> Outcome {
        match command {
            Commands::Greet { name, times } => {
                return context.print(&format!("hi {name}").repeat(times));
            }
            Commands::Output(Output::Format { format }) => context.set_format(format),
            Commands::Look(_) => context.switch_to(Cellar),
        }
        Ok(())
    }
}

struct Cellar;

impl ShellState for Cellar {
    type Command = Output;

    fn prefix(&self) -> String {
        "cellar> ".to_owned()
    }

    fn run(&mut self, _: Output, _: &mut ShellContext<'_>) -> Outcome {
        Err("too dark".into())
    }
}

fn replies(shell: Shell, lines: &[&str]) -> Vec<String> {
    let (mut shell, mut console) = (shell, Console::scripted(lines.iter().copied()));
    shell.run_on(&mut console).unwrap();
    console.transcript().lines().filter(|line| !line.starts_with("> ")).map(str::to_owned).collect()
}

#[test]
fn commands_are_parsed_printed_and_can_switch_the_state() {
    let lines = [
        "GREET 'A B' --times 2",
        "format json",
        "greet C",
        "greet 'D",
        "look inside format text",
        "greet E",
        "format text",
        "exit",
        "x",
    ];
    let expected = "hi A Bhi A B|\"hi C\"|error: a quote is never closed|cellar> greet E|Unknown command `greet`.|cellar> format text|error: too dark|cellar> exit";
    assert_eq!(replies(Shell::new(Lobby), &lines).join("|"), expected);
}

#[test]
fn suggestions_are_inherited_replaced_or_off() {
    let lines = ["gret", "look insde", "look inside fromat"];
    let told = |suggestions| replies(Shell::new(Lobby).suggestions(suggestions), &lines);
    assert_eq!(told(Suggestions::new())[2], "Unknown command `fromat`. Did you mean `format`?");
    let custom = || Suggestions::new().wording("look", |_, near| format!("{}!", near[0]));
    assert_eq!(
        told(custom()),
        ["Unknown command `gret`. Did you mean `greet`?", "inside!", "format!"]
    );
    assert_eq!(told(custom().off("look inside"))[1..], ["inside!", "Unknown command `fromat`."]);
}

#[test]
fn help_and_completion_come_from_the_definition() -> Result<()> {
    let mut app = crate::ask_on(76, 16, |tty| Shell::new(Lobby).run_on(&mut crate::console(tty)))?;
    app.type_text("help\n\t")?;
    assert_screen!(app);
    app.type_text(" Ann --")?;
    app.see("--times  How often")?;
    app.type_text("\x15format \t")?;
    app.see("json  One line of JSON")?;
    app.press("Ctrl+U Ctrl+D")?;
    app.answer()
}
