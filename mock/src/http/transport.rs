//! A socket that never blocks, with or without TLS, which counts its bytes.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;

use super::tls::Tls;
use crate::sys::sockets::acknowledge_now;

const READ_SIZE: usize = 16 << 10;

pub(super) struct Transport {
    pub(super) socket: Arc<TcpStream>,
    pub(super) tls: Option<Tls>,
    outbox: VecDeque<u8>,
    /// On the wire. The end of a direction counts as a byte.
    written: u64,
    pub(super) received: u64,
    /// We send nothing after the outbox.
    pub(super) is_closing: bool,
    is_shut: bool,
    /// The socket has no more to read.
    pub(super) is_at_end: bool,
    /// That, or TLS has said that no more will come.
    pub(super) has_ended: bool,
}

impl Transport {
    pub(super) fn new(socket: TcpStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        // Nagle's algorithm would hold a part of a reply back until the last is acknowledged.
        socket.set_nodelay(true)?;
        Ok(Self {
            socket: socket.into(),
            tls: None,
            outbox: VecDeque::new(),
            written: 0,
            received: 0,
            is_closing: false,
            is_shut: false,
            is_at_end: false,
            has_ended: false,
        })
    }

    /// One read, which appends to `plain`. False if there was nothing. Only TLS can fail.
    pub(super) fn read(&mut self, plain: &mut Vec<u8>) -> io::Result<bool> {
        let mut buffer = [0; READ_SIZE];
        let length = match (&*self.socket).read(&mut buffer) {
            _ if self.is_at_end => return Ok(false),
            Err(it) if matches!(it.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                return Ok(false);
            }
            outcome => outcome.unwrap_or(0),
        };
        self.received += length.max(1) as u64;
        if length == 0 {
            (self.is_at_end, self.has_ended) = (true, true);
            return Ok(true);
        }
        acknowledge_now(&self.socket);
        self.take_in(&buffer[..length], plain).map(|()| true)
    }

    /// For bytes from the wire.
    pub(super) fn take_in(&mut self, wire: &[u8], plain: &mut Vec<u8>) -> io::Result<()> {
        match &mut self.tls {
            _ if self.is_closing => {}
            None => plain.extend_from_slice(wire),
            Some(tls) => {
                let outcome = tls.decrypt(wire, plain);
                self.send(&[]);
                self.has_ended |= outcome?;
            }
        }
        Ok(())
    }

    pub(super) fn send(&mut self, bytes: &[u8]) {
        match &mut self.tls {
            _ if self.is_closing => {}
            Some(tls) => tls.encrypt(bytes, &mut self.outbox),
            None => self.outbox.extend(bytes),
        }
        self.flush();
    }

    /// Ends our direction in good order.
    pub(super) fn close(&mut self) {
        self.tls.iter_mut().for_each(Tls::close);
        self.send(&[]);
        self.cut();
    }

    /// Ends it without notice. The socket stays open until the client closes it, since a reset
    /// could take away what the client has yet to read.
    pub(super) fn cut(&mut self) {
        self.is_closing = true;
        self.flush();
    }

    pub(super) fn flush(&mut self) {
        while !self.outbox.is_empty() {
            match (&*self.socket).write(self.outbox.as_slices().0) {
                Ok(length) => {
                    self.outbox.drain(..length);
                    self.written += length as u64;
                }
                Err(it) if it.kind() == ErrorKind::WouldBlock => return,
                Err(it) if it.kind() == ErrorKind::Interrupted => {}
                Err(_) => {
                    self.outbox.clear();
                    (self.is_closing, self.has_ended) = (true, true);
                }
            }
        }
        if self.is_closing && !std::mem::replace(&mut self.is_shut, true) {
            let _ = self.socket.shutdown(Shutdown::Write);
        }
    }

    pub(super) fn unsent(&self) -> usize {
        self.outbox.len()
    }

    /// All that the client is to get.
    pub(super) fn sent(&self) -> u64 {
        self.written + self.outbox.len() as u64 + u64::from(self.is_closing)
    }

    /// Goes up with each read and write.
    pub(super) fn events(&self) -> u64 {
        self.written + self.received + u64::from(self.is_shut)
    }
}

impl Drop for Transport {
    /// The server's thread may still hold the socket.
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}
