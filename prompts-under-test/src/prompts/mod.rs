//! The prompts that ask one question.

mod choice;
mod editor;
mod field;
mod input;
mod list;
mod multi_select;
mod multiline;
mod password;
mod paths;
mod picker;
mod select;

pub use choice::{Choice, Confirm};
pub use editor::Editor;
pub use input::Input;
pub use list::List;
pub use multi_select::MultiSelect;
pub use multiline::Multiline;
pub use password::Password;
pub use paths::{complete_path, expand_home};
pub use select::{Select, Selected};
