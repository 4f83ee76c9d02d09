//! Stands in for `tls` without that feature.

use std::io::{self, Write};

pub(super) enum Authority {}

impl Authority {
    pub(super) fn new() -> io::Result<Self> {
        Err(io::Error::other("an `https` origin needs ttyproof's feature `mock-tls`"))
    }

    pub(super) fn certificate(&self) -> &str {
        match *self {}
    }

    pub(super) fn accept(&mut self, _: &str) -> io::Result<Tls> {
        match *self {}
    }
}

pub(super) enum Tls {}

impl Tls {
    pub(super) fn decrypt(&mut self, _: &[u8], _: &mut Vec<u8>) -> io::Result<bool> {
        match *self {}
    }

    pub(super) fn encrypt(&mut self, _: &[u8], _: &mut impl Write) {
        match *self {}
    }

    pub(super) fn close(&mut self) {
        match *self {}
    }

    pub(super) fn is_handshaking(&self) -> bool {
        match *self {}
    }
}
