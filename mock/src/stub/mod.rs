//! Command stubs: fake programs that the program under test finds first in its `PATH`.
//!
//! ```
//! use ttyproof_expect::Command;
//! use ttyproof_mock::stub::{Stub, Stubs};
//!
//! let mut stubs = Stubs::new();
//! stubs.add(Stub::new(["git", "push"]).prints("rejected\n").exit(1))?;
//! let mut command = Command::new("sh");
//! command.args(["-c", "git push origin || echo 'Pull first.'"]);
//! let mut app = stubs.install(&mut command)?.spawn()?;
//! app.see("rejected\nPull first.")?;
//! stubs.check_called(&mut app, ["git", "push", "origin"])?;
//! stubs.check_not_called(&mut app, ["git", "reset"])?;
//! # Ok::<(), ttyproof_expect::Error>(())
//! ```

mod calls;
mod rule;
mod set;
mod shim;

pub use self::rule::Stub;
#[doc(hidden)]
pub use self::rule::check_name;
pub use self::set::Stubs;
