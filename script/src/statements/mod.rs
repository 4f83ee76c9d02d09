//! The statements. Each family of statements has a file, which parses, prints and runs them.
//! `docs/reference/scripts.md` says what each statement means.

mod assertion;
mod demo;
mod effect;
mod file_step;
mod flow;
mod http;
mod input;
mod mouse;
#[cfg_attr(not(feature = "mock"), path = "refuse_doubles.rs")]
mod run_doubles;
mod scan;
mod scope;
mod setting;
mod snapshot;
mod statement;
mod stub;
mod template;
mod variable;

pub use self::assertion::{Assertion, Check};
pub use self::demo::Demo;
pub use self::effect::{Effect, Scope};
pub use self::file_step::FileStep;
pub use self::flow::{Condition, Flow, Requirement};
pub(crate) use self::http::NO_SERVER;
pub use self::http::{Answer, Endpoint, HttpStep};
pub use self::input::Input;
pub(crate) use self::scan::is_statement;
pub use self::setting::{Setting, Stream};
pub use self::snapshot::Snapshot;
pub use self::statement::Statement;
pub(crate) use self::statement::{MAX_FINALLY, TOO_MANY_FINALLY};
pub use self::stub::{StubRule, StubStep};
pub use self::template::Template;
pub(crate) use self::template::Unresolved;
pub use self::variable::Variable;
