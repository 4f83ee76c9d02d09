//! The throwaway certificate authority, and TLS on a connection. Keys stay in memory.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::Arc;

use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose, date_time_ymd,
};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection};

/// No more hosts keep their certificate. Others get a new one for each connection.
const MAX_KEPT: usize = 1000;

pub(super) struct Authority {
    issuer: Issuer<'static, KeyPair>,
    certificate: String,
    hosts: BTreeMap<String, Arc<ServerConfig>>,
}

/// They hold on any date that a program's clock can show.
fn parameters(name: &str, hosts: Vec<String>) -> io::Result<CertificateParams> {
    let mut parameters = CertificateParams::new(hosts).map_err(io::Error::other)?;
    parameters.distinguished_name.push(DnType::CommonName, name);
    (parameters.not_before, parameters.not_after) =
        (date_time_ymd(1970, 1, 1), date_time_ymd(9999, 1, 1));
    Ok(parameters)
}

impl Authority {
    pub(super) fn new() -> io::Result<Self> {
        let mut own = parameters("ttyproof test authority", Vec::new())?;
        own.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        own.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
        let key = KeyPair::generate().map_err(io::Error::other)?;
        let certificate = own.self_signed(&key).map_err(io::Error::other)?.pem();
        Ok(Self { issuer: Issuer::new(own, key), certificate, hosts: BTreeMap::new() })
    }

    /// As PEM.
    pub(super) fn certificate(&self) -> &str {
        &self.certificate
    }

    pub(super) fn accept(&mut self, host: &str) -> io::Result<Tls> {
        let config = self.hosts.get(host).cloned().map_or_else(|| self.configure(host), Ok)?;
        if self.hosts.len() < MAX_KEPT {
            self.hosts.insert(host.to_owned(), config.clone());
        }
        let mut connection = ServerConnection::new(config).map_err(io::Error::other)?;
        connection.set_buffer_limit(None);
        Ok(Tls(Box::new(connection)))
    }

    fn configure(&self, host: &str) -> io::Result<Arc<ServerConfig>> {
        let mut own =
            parameters("ttyproof mock server", vec![host.trim_matches(['[', ']']).into()])?;
        own.use_authority_key_identifier_extension = true;
        own.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        own.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        let key = KeyPair::generate().map_err(io::Error::other)?;
        let certificate = own.signed_by(&key, &self.issuer).map_err(io::Error::other)?;
        let key = PrivatePkcs8KeyDer::from(key.serialize_der()).into();
        #[allow(
            deprecated,
            reason = "loopback needs no post-quantum keys, and ring builds quickly"
        )]
        let provider = rustls::crypto::ring::default_provider();
        let mut config = ServerConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .and_then(|it| it.with_no_client_auth().with_single_cert(vec![certificate.into()], key))
            .map_err(io::Error::other)?;
        config.alpn_protocols = vec![b"http/1.1".to_vec(), b"http/1.0".to_vec()];
        // They would wait unread in the client's socket, like a reply.
        config.send_tls13_tickets = 0;
        Ok(config.into())
    }
}

pub(super) struct Tls(Box<ServerConnection>);

impl Tls {
    /// True if the client has said that it sends no more.
    pub(super) fn decrypt(&mut self, mut wire: &[u8], plain: &mut Vec<u8>) -> io::Result<bool> {
        while !wire.is_empty() && self.0.read_tls(&mut wire)? > 0 {
            self.0.process_new_packets().map_err(io::Error::other)?;
            if self.0.reader().read_to_end(plain).is_ok() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Appends what the handshake has to say, too.
    pub(super) fn encrypt(&mut self, plain: &[u8], wire: &mut impl Write) {
        let _ = self.0.writer().write_all(plain);
        while self.0.wants_write() && self.0.write_tls(wire).is_ok() {}
    }

    pub(super) fn close(&mut self) {
        self.0.send_close_notify();
    }

    pub(super) fn is_handshaking(&self) -> bool {
        self.0.is_handshaking()
    }
}
