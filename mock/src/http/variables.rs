//! The environment that sends a program's requests to the server.

use std::ffi::OsString;
use std::io;

use tempfile::TempDir;

const PROXIES: [&str; 6] =
    ["HTTP_PROXY", "http_proxy", "HTTPS_PROXY", "https_proxy", "ALL_PROXY", "all_proxy"];
/// They would let a request pass the server by.
const EXCEPTIONS: [&str; 2] = ["NO_PROXY", "no_proxy"];
/// The first is read by OpenSSL, Go and rustls-native-certs.
const CERTIFICATE_FILES: [&str; 6] = [
    "SSL_CERT_FILE",
    "REQUESTS_CA_BUNDLE",
    "CURL_CA_BUNDLE",
    "GIT_SSL_CAINFO",
    "NODE_EXTRA_CA_CERTS",
    "AWS_CA_BUNDLE",
];
const FILE: &str = "authority.pem";

/// A directory that holds the authority's certificate, and never its key.
pub(super) struct Trust(TempDir);

impl Trust {
    pub(super) fn new(certificate: &str) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("ttyproof-ca-").tempdir()?;
        std::fs::write(folder.path().join(FILE), certificate)?;
        Ok(Self(folder))
    }

    pub(super) fn file(&self) -> std::path::PathBuf {
        self.0.path().join(FILE)
    }
}

/// `None` removes a variable.
pub(super) fn for_origins(
    url: &str,
    trust: Option<&Trust>,
) -> Vec<(&'static str, Option<OsString>)> {
    let mut all = Vec::from(PROXIES.map(|name| (name, Some(url.into()))));
    all.extend(EXCEPTIONS.map(|name| (name, None)));
    all.push(("NODE_USE_ENV_PROXY", Some("1".into())));
    if let Some(trust) = trust {
        all.extend(CERTIFICATE_FILES.map(|name| (name, Some(trust.file().into()))));
        all.push(("SSL_CERT_DIR", Some(trust.0.path().into())));
    }
    all
}

/// With no origins: a proxy of the machine's must not get the requests to the server's own address.
pub(super) fn for_own_address() -> Vec<(&'static str, Option<OsString>)> {
    if PROXIES.iter().all(|name| std::env::var_os(name).is_none()) {
        return Vec::new();
    }
    let others = EXCEPTIONS.iter().find_map(|name| std::env::var(name).ok()).unwrap_or_default();
    let hosts = if others == "*" { others } else { format!("127.0.0.1,{others}") };
    EXCEPTIONS.map(|name| (name, Some(hosts.trim_end_matches(',').into()))).into()
}
