//! A process of its own, since what it does to SIGCHLD would reach other tests.
#![allow(unsafe_code)]

use ttyproof::{Command, ErrorKind, Result};

extern "C" fn handler(_: libc::c_int) {}

/// Returns the handler that there was.
fn set_action(handler: libc::sighandler_t, flags: libc::c_int) -> libc::sighandler_t {
    // SAFETY: the pointers are to locals, and the one handler does nothing.
    unsafe {
        let [mut action, mut old]: [libc::sigaction; 2] = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler, flags | libc::SA_RESTART);
        assert_eq!(libc::sigaction(libc::SIGCHLD, &action, &mut old), 0);
        old.sa_sigaction
    }
}

#[test]
fn an_exit_code_is_right_or_is_said_to_be_lost() -> Result<()> {
    let handler = handler as *const () as libc::sighandler_t;
    let mut command = Command::new("sh");
    command.args(["-c", "read x; exit 7"]);
    for (action, flags) in
        [(libc::SIG_IGN, 0), (libc::SIG_DFL, libc::SA_NOCLDWAIT), (handler, libc::SA_NOCLDWAIT)]
    {
        set_action(action, flags);
        let mut app = command.spawn()?;
        app.press("Enter")?;
        app.exit(7)?;
    }

    let mut app = command.spawn()?;
    assert_eq!(set_action(libc::SIG_IGN, 0), handler);
    app.press("Enter")?;
    let error = app.exit_any().unwrap_err();
    assert!(error.kind() == ErrorKind::Io && error.summary().contains("is lost"), "{error}");
    assert!(!app.is_alive());
    Ok(())
}
