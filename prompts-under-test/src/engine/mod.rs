//! What all prompts are made of: one canvas and renderer, one line editor, one list.

mod canvas;
mod key;
mod line_editor;
mod list;
mod question;
mod renderer;
mod rules;
mod text;
mod widget;
mod width;

pub(crate) use canvas::Canvas;
pub(crate) use key::Event;
pub use key::Key;
pub use line_editor::LineEditor;
pub(crate) use line_editor::MAX_TEXT;
pub(crate) use list::{List, PAGE_SIZE};
pub(crate) use question::{Question, prompt_methods};
pub(crate) use renderer::Renderer;
pub(crate) use rules::{Rules, count_methods, length_methods, validate_method};
pub(crate) use text::{composed, folded, printable};
pub(crate) use widget::{Plain, Step, Takes, Widget};
pub(crate) use width::width;
