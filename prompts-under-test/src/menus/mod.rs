//! Menus that stay open while the program acts on them.

mod actions;
mod settings;

pub use actions::{ActionContext, ActionMenu, Align, Flow};
pub use settings::SettingsMenu;
