//! A mock HTTP/1.1 server on a loopback port, which the test controls step by step. A screen is not
//! settled while bytes are in transit between the program and this server, so each part of a
//! streamed reply has an exact screen, with no sleep.
//!
//! A [`Route`] answers matching requests automatically. Any other request waits until the test
//! takes it with [`Http::request`] and answers it. A request that neither has claimed fails the
//! test at its end.
//!
//! ```
//! use ttyproof_expect::Command;
//! use ttyproof_mock::http::{Http, Response, Route, Server};
//!
//! let server = Server::start()?;
//! server.route(Route::new("GET", "/stock/*", "3 plums\n"))?;
//! let script = r#"
//!     exec 3<>/dev/tcp/127.0.0.1/$PORT 4<>/dev/tcp/127.0.0.1/$PORT
//!     printf 'GET /stock/plums HTTP/1.0\r\n\r\n' >&3; cat <&3
//!     printf 'GET /price HTTP/1.0\r\n\r\n' >&4; cat <&4"#;
//! let port = server.address().port().to_string();
//! let mut app = Command::new("bash").args(["-c", script]).env("PORT", port).server(&server).spawn()?;
//! app.see("3 plums")?;
//! let request = app.request("GET", "/price")?;
//! app.reply(Response::new(format!("no {}", request.path())).status(404))?;
//! app.see("no /price")?;
//! # Ok::<(), ttyproof_expect::Error>(())
//! ```

mod connection;
mod delay;
mod exchange;
mod failure;
mod framing;
mod headers;
pub mod limits;
mod matcher;
mod origin;
mod parser;
mod request;
mod response;
mod route;
mod server;
mod state;
mod steps;
#[cfg_attr(not(feature = "tls"), path = "no_tls.rs")]
mod tls;
mod traffic;
mod transport;
mod variables;
mod verbs;

pub use self::exchange::{Exchange, ReplyEvent};
#[doc(hidden)]
pub use self::matcher::Matcher;
#[doc(hidden)]
pub use self::origin::Origin;
pub use self::request::Request;
pub use self::response::Response;
pub use self::route::Route;
pub use self::server::Server;
#[cfg(feature = "tokio")]
pub use self::verbs::AsyncHttp;
pub use self::verbs::Http;
