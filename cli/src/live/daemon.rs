//! The process that keeps a session. One thread runs statements. Another accepts connections, so
//! that `stop`, `list` and `watch` never wait for the first.

use std::io::{self, PipeReader};
use std::net::Shutdown;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use serde_json::Value;

use super::connection::{Connection, IO_TIMEOUT, Reply};
use super::directory::{Directory, Name};
use super::session::Session;
use super::view::{SharedView, lock};
use crate::Problem;
use crate::sys::sockets::{self, UnixListener, UnixStream};
use crate::sys::streams::{is_readable, source};
use crate::sys::{await_readable, signals};

/// The most commands that can await their turn.
const MAX_WAITING: usize = 100;

type Caller = Arc<UnixStream>;

/// What both threads know.
#[derive(Default)]
struct Shared {
    /// Whose request is being run.
    serving: Mutex<Option<Caller>>,
    /// Ends its waits.
    interrupt: Arc<AtomicBool>,
    is_closing: AtomicBool,
    view: Arc<SharedView>,
}

pub(super) fn serve(name: &Name, idle: Duration, is_quick: bool) -> Result<u8, Problem> {
    let listener = sockets::detach()?;
    let (directory, shared, (requests, queue)) =
        (Directory::open()?, Arc::<Shared>::default(), mpsc::channel());
    let (identity, (signals, bell)) = (directory.identity(name), io::pipe()?);
    signals::ring_at_stop(&bell)?;
    let acceptor =
        Acceptor { name: name.clone(), shared: shared.clone(), requests, callers: Vec::new() };
    thread::Builder::new()
        .name("ttyproof-acceptor".into())
        .spawn(move || acceptor.run(&listener, &signals))?;

    let mut session = Session::new(name, is_quick, shared.interrupt.clone(), shared.view.clone())?;
    let (mut timeout, mut last_reply) = (IO_TIMEOUT, None);
    while let Ok(Some((caller, request))) = queue.recv_timeout(timeout) {
        if request["stop"] == true {
            last_reply = Some((caller, Reply::default()));
            break;
        }
        let reply = shared.run(&caller, &request, &mut session);
        if session.has_started() {
            timeout = idle;
        } else if request["start"] == true {
            last_reply = Some((caller, reply));
            break;
        }
        let _ = reply.send(&caller);
        let _ = caller.shutdown(Shutdown::Both);
    }
    // Once the caller has its answer, the programs are gone and the name is free.
    drop(session);
    directory.release(name, identity);
    let later = queue.try_iter().flatten().filter(|(_, request)| request["stop"] == true);
    for (caller, reply) in last_reply.into_iter().chain(later.map(|it| (it.0, Reply::default()))) {
        let _ = reply.send(&caller);
    }
    Ok(0)
}

/// A caller sends one request, so anything more on its stream is the end.
fn has_left(caller: &UnixStream) -> bool {
    is_readable(caller)
}

impl Shared {
    fn run(&self, caller: &Caller, request: &Value, session: &mut Session) -> Reply {
        let is_wanted = {
            let mut serving = lock(&self.serving);
            *serving = Some(caller.clone());
            self.interrupt.store(false, Ordering::Relaxed);
            !self.is_closing.load(Ordering::Relaxed) && !has_left(caller)
        };
        let reply = match is_wanted {
            true => session.answer(request),
            false => Err("the session was stopped".into()),
        };
        *lock(&self.serving) = None;
        reply.unwrap_or_else(|why| {
            Reply::refusal(&session.redact(&why.to_string()), request["json"] == true)
        })
    }

    fn close(&self) {
        let _serving = lock(&self.serving);
        self.is_closing.store(true, Ordering::Relaxed);
        self.interrupt.store(true, Ordering::Relaxed);
    }

    fn abandon(&self, caller: &Caller) {
        let serving = lock(&self.serving);
        if serving.as_ref().is_some_and(|it| Arc::ptr_eq(it, caller)) {
            self.interrupt.store(true, Ordering::Relaxed);
        }
    }
}

struct Acceptor {
    name: Name,
    shared: Arc<Shared>,
    /// `None` ends the session.
    requests: mpsc::Sender<Option<(Caller, Value)>>,
    /// Those that await an answer.
    callers: Vec<Caller>,
}

impl Acceptor {
    fn run(mut self, listener: &UnixListener, signals: &PipeReader) {
        loop {
            let callers = self.callers.iter().map(source);
            let sources =
                Vec::from_iter([source(signals), source(listener)].into_iter().chain(callers));
            let mut is_ready = await_readable(&sources, None).into_iter();
            let [is_signalled, is_called] = [(); 2].map(|()| is_ready.next() == Some(true));
            if is_signalled {
                self.shared.close();
                let _ = self.requests.send(None);
                return;
            }
            let gone = self.callers.extract_if(.., |_| is_ready.next() == Some(true));
            gone.for_each(|caller| self.shared.abandon(&caller));
            if is_called && let Ok((stream, _)) = listener.accept() {
                self.admit(Connection::new(stream));
            }
        }
    }

    fn admit(&mut self, mut connection: Connection) {
        if !sockets::is_own_user(connection.stream()) || connection.set_timeout(IO_TIMEOUT).is_err()
        {
            return;
        }
        let reply = match connection.request() {
            Err(problem) => Reply::refusal(&problem.to_string(), false),
            Ok(request) if request["list"] == true => {
                let serving = lock(&self.shared.serving);
                self.shared.view.describe(&self.name, serving.is_some(), request["json"] == true)
            }
            Ok(request) if request.get("watch").is_some() => {
                let view = self.shared.view.clone();
                let _ = thread::Builder::new().spawn(move || view.serve(connection, request));
                return;
            }
            Ok(request) if request["stop"] != true && self.callers.len() >= MAX_WAITING => {
                let why = format!("{MAX_WAITING} commands are waiting for this session already");
                Reply::refusal(&why, request["json"] == true)
            }
            Ok(request) => {
                if request["stop"] == true {
                    self.shared.close();
                }
                let caller = Arc::new(connection.into_stream());
                self.callers.push(caller.clone());
                let _ = self.requests.send(Some((caller, request)));
                return;
            }
        };
        let _ = reply.send(connection.stream());
    }
}
