//! Prompts, menus, a REPL and a command shell, for programs that come out testable.
//!
//! ```no_run
//! use ttyproof_prompts::{Confirm, Input, Select};
//!
//! let name = Input::new("Name").required().ask()?;
//! let colour = Select::new("Colour", ["red", "green", "blue"]).ask()?.value;
//! if Confirm::new("Save?").default(true).ask()? {
//!     println!("{name} chose {colour}.");
//! }
//! # Ok::<(), ttyproof_prompts::Error>(())
//! ```
//!
//! `ask` talks to the real terminal, even where standard input and output are pipes. `ask_on`
//! takes a [`Console`], which may also be a test's terminal or a list of answers:
//!
//! ```
//! use ttyproof_prompts::{Console, Input};
//!
//! let mut console = Console::scripted(["Ann", "42"]);
//! assert_eq!(Input::new("Name").ask_on(&mut console)?, "Ann");
//! assert_eq!(Input::<u8>::parsed("Age").ask_on(&mut console)?, 42);
//! # Ok::<(), ttyproof_prompts::Error>(())
//! ```
//!
//! | To ask for | Use |
//! |---|---|
//! | Text, a number, a path | [`Input`], [`Password`], [`Multiline`], [`Editor`], [`List`] |
//! | A choice | [`Confirm`], [`Choice`], [`Select`], [`MultiSelect`] |
//! | Several things | `Form` (feature `form`), [`SettingsMenu`] |
//! | Commands | [`ActionMenu`], [`Repl`], `Shell` (feature `shell`) |

mod ask;
mod console;
mod engine;
mod error;
#[cfg(feature = "form")]
mod form;
mod menus;
mod prompts;
mod repl;
#[cfg(feature = "shell")]
mod shell;
mod sys;
mod theme;

/// The styles of a [`Theme`].
pub use anstyle;
pub use ask::Prompt;
pub use console::{Answer, Canceller, Console, NoTerminal};
pub use engine::{Key, LineEditor};
pub use error::{Error, Result};
#[cfg(feature = "form")]
pub use form::{Answers, Form};
pub use menus::{ActionContext, ActionMenu, Align, Flow, SettingsMenu};
pub use prompts::{
    Choice, Confirm, Editor, Input, List, MultiSelect, Multiline, Password, Select, Selected,
    complete_path, expand_home,
};
pub use repl::{Completion, Repl, Typed};
#[cfg(feature = "shell")]
pub use shell::{Format, Outcome, Shell, ShellContext, ShellState, Suggestions};
pub use theme::Theme;
