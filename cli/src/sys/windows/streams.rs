//! The standard streams, and the console that they may be.
#![allow(unsafe_code)]

use std::io::{self, BufRead, PipeReader};
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, HandleOrNull, OwnedHandle};

use windows_sys::Win32::System::Console::{
    CONSOLE_SCREEN_BUFFER_INFO, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode,
    GetConsoleScreenBufferInfo, SetConsoleMode,
};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW, TH32CS_SNAPPROCESS,
};
use windows_sys::Win32::System::Threading::{
    INFINITE, OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject,
};

/// Whether standard output shows escape sequences. A console has to be asked to.
pub(crate) fn enable_escapes() -> bool {
    let (console, mut mode) = (io::stdout().as_raw_handle(), 0);
    // SAFETY: the one pointer is to a local.
    unsafe {
        GetConsoleMode(console, &mut mode) == 0
            || SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0
    }
}

/// It does not wait, since the read will. A client that has gone closes our input.
pub(crate) fn await_input(_wakeup: &PipeReader) -> bool {
    true
}

/// One read of standard input, to the end of `bytes`.
pub(crate) fn read_input(bytes: &mut Vec<u8>) -> io::Result<usize> {
    let mut input = io::stdin().lock();
    let length = input.fill_buf().inspect(|it| bytes.extend(*it))?.len();
    input.consume(length);
    Ok(length)
}

/// Columns and rows.
pub(crate) fn window(console: impl AsRawHandle) -> io::Result<(u16, u16)> {
    let mut info = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the pointer is to a local.
    if unsafe { GetConsoleScreenBufferInfo(console.as_raw_handle(), &mut info) } == 0 {
        return Err(io::Error::last_os_error());
    }
    let shown = info.srWindow;
    Ok((shown.Right.abs_diff(shown.Left) + 1, shown.Bottom.abs_diff(shown.Top) + 1))
}

/// 0 if it is not known.
pub(crate) fn parent() -> u32 {
    // SAFETY: the handle is new, or invalid.
    let list = unsafe {
        HandleOrInvalid::from_raw_handle(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0))
    };
    let Ok(list) = OwnedHandle::try_from(list) else { return 0 };
    let mut entry =
        PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..Default::default() };
    // SAFETY: the handle is open, and the entry states its size.
    unsafe {
        let mut has_entry = Process32FirstW(list.as_raw_handle(), &mut entry) != 0;
        while has_entry && entry.th32ProcessID != std::process::id() {
            has_entry = Process32NextW(list.as_raw_handle(), &mut entry) != 0;
        }
        if has_entry { entry.th32ParentProcessID } else { 0 }
    }
}

/// Blocks until `parent` has ended. False if that cannot be told.
pub(crate) fn await_desertion(parent: Option<u32>) -> bool {
    // SAFETY: the handle is new, or null.
    let open =
        |id| unsafe { HandleOrNull::from_raw_handle(OpenProcess(PROCESS_SYNCHRONIZE, 0, id)) };
    let Some(Ok(parent)) = parent.map(open).map(OwnedHandle::try_from) else { return false };
    // SAFETY: the handle is open.
    unsafe { WaitForSingleObject(parent.as_raw_handle(), INFINITE) == 0 }
}

/// The console, for writing.
pub(crate) fn open_terminal() -> io::Result<std::fs::File> {
    std::fs::File::options().write(true).open("CONOUT$")
}
