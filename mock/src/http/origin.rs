//! The scheme, host and port of a URL.

use std::fmt;
use std::str::FromStr;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::quote;

/// Such as `https://api.example.com`, in lower case and without its default port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub(super) is_tls: bool,
    pub(super) host: String,
    /// A pattern may have `*` here.
    port: Option<String>,
}

impl Origin {
    /// From `host` or `host:port`.
    pub(super) fn new(is_tls: bool, authority: &str) -> Option<Self> {
        let authority = authority.to_ascii_lowercase();
        let (host, port) = match authority.rsplit_once(':').filter(|it| !it.1.ends_with(']')) {
            Some((host, port)) => (host, Some(port)),
            None => (&*authority, None),
        };
        let is_host = match host.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            Some(address) => address.parse::<std::net::Ipv6Addr>().is_ok(),
            None => host.chars().all(|c| c.is_ascii_alphanumeric() || "-._*".contains(c)),
        };
        let is_port = port.is_none_or(|it| it == "*" || it.parse::<u16>().is_ok());
        let port = port.filter(|it| *it != if is_tls { "443" } else { "80" }).map(Into::into);
        (is_host && is_port && !host.is_empty()).then(|| Self { is_tls, host: host.into(), port })
    }

    /// The origin of a URL, and what follows it. A user's name and password are left out.
    pub(super) fn split(url: &str) -> Option<(Self, &str)> {
        let (scheme, rest) = url.split_once("://")?;
        let is_tls = scheme.eq_ignore_ascii_case("https");
        let (authority, rest) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
        let origin = Self::new(is_tls, authority.rsplit('@').next()?)?;
        (is_tls || scheme.eq_ignore_ascii_case("http")).then_some((origin, rest))
    }

    /// Whether this one, with its `*`s, stands for the other.
    pub fn covers(&self, other: &Self) -> bool {
        self.is_tls == other.is_tls
            && glob(&self.host, &other.host)
            && (self.port == other.port || self.port.as_deref() == Some("*"))
    }

    /// Whether it may be a server's own address, whose port only a run can tell.
    pub fn is_loopback(&self) -> bool {
        !self.is_tls && matches!(&*self.host, "127.0.0.1" | "localhost")
    }
}

impl FromStr for Origin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let why = match Self::split(text) {
            Some((origin, "" | "/")) => return Ok(origin),
            Some(_) => "an origin has no path",
            None => "write one like https://api.example.com or http://example.com:8080",
        };
        Err(Error::new(format!("{} is not an origin; {why}", quote(text))))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "http{}://{}", if self.is_tls { "s" } else { "" }, self.host)?;
        self.port.iter().try_for_each(|port| write!(f, ":{port}"))
    }
}

/// Whether the text fits a pattern in which `*` matches any text.
pub(super) fn glob(pattern: &str, text: &str) -> bool {
    let Some((first, others)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = others.rsplit_once('*').unwrap_or(("", others));
    let rest = text.strip_prefix(first).and_then(|it| it.strip_suffix(last));
    let after =
        |rest| middle.split('*').try_fold(rest, |it: &str, part| Some(it.split_once(part)?.1));
    rest.and_then(after).is_some()
}
