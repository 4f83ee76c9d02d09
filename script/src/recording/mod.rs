//! Builds a script from what was done to a program: for `record`, `live` and the fuzzer.
//!
//! A [`Recording`] takes statements and screens. It alone decides what a written script starts with,
//! which timeout it needs, and what has to stay out of it as a secret. An [`InputLog`] makes one
//! from a person's keys.
//!
//! ```
//! use ttyproof_script::recording::Recording;
//! use ttyproof_script::{Input, Statement};
//!
//! let mut recording = Recording::default();
//! recording.push(Statement::Spawn(vec!["login".into()]));
//! let name = recording.secrets.add("PASSWORD", "tr0ub4dor");
//! recording.push(Input::TypeSecret(name));
//! assert_eq!(
//!     recording.script().to_string(),
//!     "# Needs the environment variable PASSWORD.\nstrict\nspawn login\ntype-secret PASSWORD\n"
//! );
//! ```

mod build;
mod coalesce;
mod echo;
mod entries;
mod events;
mod input_log;
mod pace;
mod passwords;
mod secrets;
mod sent;
mod verify;

pub use self::coalesce::needs_styles;
pub use self::entries::{LIMITS, Recording};
pub use self::events::InputEvent;
pub use self::input_log::{InputLog, Stability};
pub use self::passwords::Password;
pub use self::secrets::{SecretVariables, secret_name};
pub use self::sent::{awaits_echo, decode_inputs};
pub use self::verify::CLEAN_RUNS;
