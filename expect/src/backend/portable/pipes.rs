//! A blocking reader and writer, made non-blocking by a thread each.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::sys::{Handle, Notifier, Written, lock};

/// With this much output unread, the reader stops, and the program has to wait as on a real terminal.
const MAX_OUTPUT: usize = 64 << 10;
/// The most that is read or written at once.
const CHUNK: usize = 4096;

/// Dropping it ends the writer. The reader goes on to the end of the output, which it discards.
pub(super) struct Pipes {
    shared: Arc<Shared>,
    /// Readable while there is output, and once after its end or after new room for input.
    pub(super) handle: Arc<Handle>,
    threads: Vec<JoinHandle<()>>,
}

struct Shared {
    queues: Mutex<Queues>,
    changed: Condvar,
}

struct Queues {
    output: VecDeque<u8>,
    last_output: Instant,
    has_ended: bool,
    discards_output: bool,
    /// It is emptied once it is written.
    input: Vec<u8>,
    wants_room: bool,
    refuses_input: bool,
    notifier: Notifier,
    /// The handle stays readable through one more read.
    has_news: bool,
}

impl Queues {
    fn announce(&mut self) {
        self.has_news = true;
        self.notifier.set(true);
    }
}

impl Shared {
    fn wait_while(&self, waits: impl FnMut(&mut Queues) -> bool) -> MutexGuard<'_, Queues> {
        self.changed.wait_while(lock(&self.queues), waits).unwrap_or_else(PoisonError::into_inner)
    }

    fn read_all(&self, mut reader: impl Read) {
        let mut buffer = [0; CHUNK];
        loop {
            let length = match reader.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => break,
                Ok(length) => length,
            };
            let mut queues =
                self.wait_while(|it| it.output.len() >= MAX_OUTPUT && !it.discards_output);
            if !queues.discards_output {
                queues.output.extend(&buffer[..length]);
                queues.last_output = Instant::now();
                queues.notifier.set(true);
            }
        }
        let mut queues = lock(&self.queues);
        queues.has_ended = true;
        queues.announce();
    }

    fn write_all(&self, mut writer: impl Write) {
        loop {
            let queues = self.wait_while(|it| it.input.is_empty() && !it.refuses_input);
            if queues.refuses_input {
                return;
            }
            let input = queues.input.clone();
            drop(queues);
            // A failure loses only this input. The writer stays open, or a console would close.
            let _ = writer.write_all(&input);
            let mut queues = lock(&self.queues);
            queues.input.clear();
            if std::mem::take(&mut queues.wants_room) {
                queues.announce();
            }
        }
    }
}

impl Pipes {
    pub(super) fn start(
        reader: impl Read + Send + 'static,
        writer: impl Write + Send + 'static,
    ) -> io::Result<Self> {
        let notifier = Notifier::new()?;
        let handle = notifier.handle().clone();
        let queues = Mutex::new(Queues {
            output: VecDeque::new(),
            last_output: Instant::now(),
            has_ended: false,
            discards_output: false,
            input: Vec::new(),
            wants_room: false,
            refuses_input: false,
            notifier,
            has_news: false,
        });
        let shared = Arc::new(Shared { queues, changed: Condvar::new() });
        let (reading, writing) = (shared.clone(), shared.clone());
        let mut pipes = Self { shared, handle, threads: Vec::new() };
        let named = |name: &str| thread::Builder::new().name(name.to_owned());
        pipes.threads.push(named("ttyproof-read").spawn(move || reading.read_all(reader))?);
        pipes.threads.push(named("ttyproof-write").spawn(move || writing.write_all(writer))?);
        Ok(pipes)
    }

    /// Drops it, and gives the threads that are about to end.
    pub(super) fn into_threads(mut self) -> Vec<JoinHandle<()>> {
        std::mem::take(&mut self.threads)
    }

    fn queues(&self) -> MutexGuard<'_, Queues> {
        lock(&self.shared.queues)
    }

    pub(super) fn read(&self, buffer: &mut [u8]) -> usize {
        let mut queues = self.queues();
        if queues.output.len() >= MAX_OUTPUT {
            self.shared.changed.notify_all();
        }
        let length = queues.output.read(buffer).unwrap_or(0);
        let is_readable = std::mem::take(&mut queues.has_news) || !queues.output.is_empty();
        queues.notifier.set(is_readable);
        length
    }

    pub(super) fn write(&self, input: &[u8]) -> Written {
        let mut queues = self.queues();
        if queues.has_ended {
            return Written::Refused;
        } else if !queues.input.is_empty() {
            queues.wants_room = true;
            return Written::NoRoom;
        }
        queues.input.extend(input.iter().take(CHUNK));
        self.shared.changed.notify_all();
        Written::Bytes(queues.input.len())
    }

    pub(super) fn has_output(&self) -> bool {
        !self.queues().output.is_empty()
    }

    /// Whether all output has come. Some may still be unread.
    pub(super) fn has_ended(&self) -> bool {
        self.queues().has_ended
    }

    /// For how long no output has come. Unread output may be holding more back, so that is none.
    pub(super) fn silence(&self) -> Duration {
        let queues = self.queues();
        if queues.output.is_empty() { queues.last_output.elapsed() } else { Duration::ZERO }
    }

    /// From now on, nothing that writes to the terminal is held up.
    pub(super) fn discard_output(&self) {
        self.queues().discards_output = true;
        self.shared.changed.notify_all();
    }
}

impl Drop for Pipes {
    fn drop(&mut self) {
        self.queues().refuses_input = true;
        self.discard_output();
    }
}
