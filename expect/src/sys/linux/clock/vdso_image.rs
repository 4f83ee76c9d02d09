//! A vDSO for x86-64 that reads virtual time from a shared page, and its mapping into a program.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;

use super::clocks::DATA;
use crate::sys::linux::tracer::{Stopped, with_injected_calls};

/// Where the parts lie in the page.
const SEGMENTS: usize = 0x40;
const DYNAMIC: usize = 0x100;
const HASH: usize = 0x1a0;
const SYMBOL_VERSIONS: usize = 0x1c0;
const SYMBOLS: usize = 0x200;
const VERSIONS: usize = 0x280;
const NAMES: usize = 0x300;
const CODE: usize = 0x400;
/// From here on the page is empty.
pub(super) const FREE: usize = 0x800;

/// Each function has this much room, after the one that they share.
const ROOM: usize = 0x40;

/// Takes a clock in eax. Gives its seconds in rax and nanoseconds in rdx, or the sign flag.
#[rustfmt::skip]
const READ: &[u8] = &[
    0x4c, 0x8d, 0x05, 0xf9, 0x0b, 0, 0, // lea r8, [DATA]
    0x83, 0xf8, 0x0b,                   // cmp eax, 11
    0x77, 0x2f,                         // ja  refuse
    0x89, 0xc1,                         // mov ecx, eax
    0x49, 0x8b, 0x44, 0xc8, 0x08,       // mov rax, [r8 + 8 + 8 * rcx]
    0x48, 0x85, 0xc0,                   // test rax, rax
    0x74, 0x23,                         // jz  refuse
    0x49, 0xff, 0x08,                   // dec qword [r8]
    0x78, 0x1e,                         // js  refuse
    0x49, 0x8b, 0x54, 0xc8, 0x70,       // mov rdx, [r8 + READ_TIMES + 8 * rcx]
    0x48, 0x01, 0xd0,                   // add rax, rdx
    0xf0, 0x49, 0x0f, 0xc1, 0x50, 0x68, // lock xadd [r8 + DRIFT], rdx
    0x48, 0x01, 0xd0,                   // add rax, rdx
    0x31, 0xd2,                         // xor edx, edx
    0xb9, 0x00, 0xca, 0x9a, 0x3b,       // mov ecx, 1000000000
    0x48, 0xf7, 0xf1,                   // div rcx
    0x31, 0xc9,                         // xor ecx, ecx
    0xc3,                               // ret
    0x83, 0xc8, 0xff,                   // refuse: or eax, -1
    0xc3,                               // ret
];

#[rustfmt::skip]
const FUNCTIONS: [(&str, &[u8]); 3] = [
    ("__vdso_clock_gettime", &[
        0x89, 0xf8,                     // mov eax, edi
        0xe8, 0xb9, 0xff, 0xff, 0xff,   // call READ
        0x78, 0x0a,                     // js  ask
        0x48, 0x89, 0x06,               // mov [rsi], rax
        0x48, 0x89, 0x56, 0x08,         // mov [rsi + 8], rdx
        0x31, 0xc0,                     // xor eax, eax
        0xc3,                           // ret
        0xb8, 0xe4, 0, 0, 0,            // ask: mov eax, SYS_clock_gettime
        0x0f, 0x05, 0xc3,               // syscall; ret
    ]),
    ("__vdso_gettimeofday", &[
        0x48, 0x85, 0xf6,               // test rsi, rsi
        0x75, 0x26,                     // jnz ask
        0x48, 0x85, 0xff,               // test rdi, rdi
        0x74, 0x21,                     // jz  ask
        0x31, 0xc0,                     // xor eax, eax
        0xe8, 0x6f, 0xff, 0xff, 0xff,   // call READ
        0x78, 0x18,                     // js  ask
        0x48, 0x89, 0x07,               // mov [rdi], rax
        0x89, 0xd0,                     // mov eax, edx
        0x31, 0xd2,                     // xor edx, edx
        0xb9, 0xe8, 0x03, 0, 0,         // mov ecx, 1000
        0xf7, 0xf1,                     // div ecx
        0x48, 0x89, 0x47, 0x08,         // mov [rdi + 8], rax
        0x31, 0xc0,                     // xor eax, eax
        0xc3,                           // ret
        0x90, 0x90, 0x90,
        0xb8, 0x60, 0, 0, 0,            // ask: mov eax, SYS_gettimeofday
        0x0f, 0x05, 0xc3,               // syscall; ret
    ]),
    ("__vdso_time", &[
        0x31, 0xc0,                     // xor eax, eax
        0xe8, 0x39, 0xff, 0xff, 0xff,   // call READ
        0x78, 0x09,                     // js  ask
        0x48, 0x85, 0xff,               // test rdi, rdi
        0x74, 0x03,                     // jz  done
        0x48, 0x89, 0x07,               // mov [rdi], rax
        0xc3,                           // done: ret
        0xb8, 0xc9, 0, 0, 0,            // ask: mov eax, SYS_time
        0x0f, 0x05, 0xc3,               // syscall; ret
    ]),
];

static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(image);

/// The least of an ELF library that glibc, musl, Go and rustix find functions in.
fn image() -> Vec<u8> {
    let mut page = vec![0; DATA as usize];
    let mut put = |at: usize, bytes: &[u8]| page[at..at + bytes.len()].copy_from_slice(bytes);
    let words = |words: &[usize]| words.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>();
    let pair = |low: usize, high: usize| low | high << 32;

    put(0, b"\x7fELF\x02\x01\x01");
    // A library for x86-64, with two segments and no sections.
    put(16, &words(&[pair(3 | 62 << 16, 1), 0, SEGMENTS, 0, pair(0, 64 | 56 << 16), 2 | 64 << 16]));
    put(SEGMENTS, &words(&[pair(1, 5), 0, 0, 0, DATA as usize, DATA as usize, 4096]));
    put(SEGMENTS + 56, &words(&[pair(2, 4), DYNAMIC, DYNAMIC, DYNAMIC, 0xa0, 0xa0, 8]));
    put(DYNAMIC, &words(&[4, HASH, 5, NAMES, 6, SYMBOLS, 10, CODE - NAMES, 11, 24, 14, 1]));
    put(DYNAMIC + 0x60, &words(&[0x6fff_fffc, VERSIONS, 0x6fff_fff0, SYMBOL_VERSIONS]));
    put(DYNAMIC + 0x80, &words(&[0x6fff_fffd, 2]));
    // The library's own entry, and then the version that each function has, with its name's hash.
    put(VERSIONS, &words(&[pair(1 | 1 << 16, 1 | 1 << 16), pair(0x0dee_bfa1, 20), pair(32, 1)]));
    put(VERSIONS + 32, &words(&[pair(1, 2 | 1 << 16), pair(0x03ae_75f6, 20), pair(0, 17)]));
    put(SYMBOL_VERSIONS, &[0, 0, 2, 0, 2, 0, 2, 0]);
    // One bucket, whose chain runs through the three symbols.
    put(HASH, &words(&[pair(1, 4), pair(1, 0), pair(2, 3), 0]));
    put(CODE, READ);
    let library = b"\0linux-vdso.so.1\0LINUX_2.6\0";
    put(NAMES, library);
    let mut name_at = library.len();
    for ((name, code), number) in FUNCTIONS.into_iter().zip(1..) {
        // A global function, in some section.
        put(
            SYMBOLS + 24 * number,
            &words(&[pair(name_at, 0x12 | 1 << 16), CODE + ROOM * number, code.len()]),
        );
        put(NAMES + name_at, name.as_bytes());
        put(CODE + ROOM * number, code);
        name_at += name.len() + 1;
    }
    page
}

/// Whether a program's page starts as ours does.
pub(super) fn has_image(page: &[u64]) -> bool {
    page.iter().flat_map(|it| it.to_le_bytes()).take(HASH).eq(IMAGE[..HASH].iter().copied())
}

/// Where `clock_gettime`, `gettimeofday` and `time` are, in an image at this address.
pub(super) fn functions(address: u64) -> [u64; 3] {
    [1, 2, 3].map(|number| address + (CODE + ROOM * number) as u64)
}

/// Has the program make a file and map it, and returns where. `None` if it may not.
///
/// The file is the program's, since one that is confined or has changed its user cannot open ours.
pub(super) fn map(thread: &Stopped) -> io::Result<Option<(u64, File)>> {
    let name = thread.stack() - 256;
    if thread.write_bytes(name, b"ttyproof-clock\0").is_err() {
        return Ok(None);
    }
    with_injected_calls(thread, |call| {
        let Some(theirs) = call(libc::SYS_memfd_create, [name, 0, 0, 0, 0, 0])? else {
            return Ok(None);
        };
        let (shared, code) = (libc::MAP_SHARED as u64, (libc::PROT_READ | libc::PROT_EXEC) as u64);
        let (data, mut mapped) = ((libc::PROT_READ | libc::PROT_WRITE) as u64, None);
        let path = format!("/proc/{}/fd/{theirs}", thread.id);
        if let Ok(file) = File::options().read(true).write(true).open(path)
            && file.write_all_at(&IMAGE, 0).is_ok()
            && let Some(at) = call(libc::SYS_mmap, [0, 2 * DATA, data, shared, theirs, 0])?
        {
            // The code is private, so that each process can be given stubs of its own.
            let own = (libc::MAP_PRIVATE | libc::MAP_FIXED) as u64;
            mapped = call(libc::SYS_mmap, [at, DATA, code, own, theirs, 0])?.map(|_| (at, file));
        }
        call(libc::SYS_close, [theirs, 0, 0, 0, 0, 0]).map(|_| mapped)
    })
}
