//! Redirects the time functions of the kernel's vDSO, in one process.
//!
//! The kernel keeps that vDSO's address for `/proc/self/auxv`, `PR_GET_AUXV` and `/proc/self/maps`,
//! so a program can find it whatever its stack says. It cannot be unmapped: it may be sealed, and on
//! aarch64 signal handlers return through it.

use std::ffi::c_long;
use std::io;
use std::sync::OnceLock;

use super::calls::TIME;
use super::raw::poke;
use crate::sys::linux::tracer::Stopped;

/// Each function's name without its prefix, and the call that does the same.
const FUNCTIONS: [(&str, c_long); 3] = [
    ("clock_gettime", libc::SYS_clock_gettime),
    ("gettimeofday", libc::SYS_gettimeofday),
    ("time", TIME),
];
const STUB_SIZE: u64 = 16;

/// Offsets in the vDSO, which is the same in every process.
struct Layout {
    /// The value of each symbol to redirect, with its function's index.
    symbols: Vec<(u64, usize)>,
    /// The end of the last page, which holds nothing that runs.
    stubs: u64,
    /// The two sizes of the loaded segment. rustix asserts that a function lies within them.
    sizes: u64,
}

/// Makes the functions of the vDSO at `base` jump to `targets`, or else make their system calls.
pub(super) fn redirect(thread: &Stopped, base: u64, targets: Option<[u64; 3]>) -> io::Result<()> {
    static LAYOUT: OnceLock<Layout> = OnceLock::new();
    let layout = match LAYOUT.get() {
        Some(layout) => layout,
        None => read_layout(thread, base).map(|it| LAYOUT.get_or_init(|| it))?,
    };
    let stub_of = |index: usize| layout.stubs + STUB_SIZE * index as u64;
    for (index, (_, call)) in FUNCTIONS.into_iter().enumerate() {
        poke(thread.id, base + stub_of(index), &stub(call, targets.map(|it| it[index])))?;
    }
    poke(thread.id, base + layout.sizes, &[stub_of(FUNCTIONS.len()); 2])?;
    layout.symbols.iter().try_for_each(|&(at, index)| poke(thread.id, base + at, &[stub_of(index)]))
}

fn read_layout(thread: &Stopped, base: u64) -> io::Result<Layout> {
    const DYNAMIC_SYMBOLS: u64 = 11;
    const LOADED: u32 = 1;
    let [.., segments, sections, _, counts] = thread.read::<8>(base)?;
    let (count, mut symbols) = (counts >> 32 & 0xffff, Vec::new());
    let section = |index: u64| thread.read::<6>(base + sections + 64 * index);
    for index in 0..count {
        let [kind, _, _, table, size, link] = section(index)?;
        if kind >> 32 != DYNAMIC_SYMBOLS {
            continue;
        }
        let [_, _, _, names, ..] = section(link & 0xffff_ffff)?;
        for symbol in (table..table + size).step_by(24) {
            let [name] = thread.read(base + symbol)?;
            let name = thread.read::<4>(base + names + (name & 0xffff_ffff))?.map(u64::to_ne_bytes);
            let name = String::from_utf8_lossy(name.as_flattened());
            let name = name.trim_start_matches("__vdso_").trim_start_matches("__kernel_");
            let function = FUNCTIONS.iter().position(|it| name.split('\0').next() == Some(it.0));
            symbols.extend(function.map(|index| (symbol + 8, index)));
        }
    }
    let is_loaded = |at: &u64| thread.read(base + at).is_ok_and(|[kind]| kind as u32 == LOADED);
    let segment = (0..counts & 0xffff).map(|index| segments + 56 * index).find(is_loaded);
    let Some(segment) = segment.filter(|_| !symbols.is_empty()) else {
        return Err(io::Error::other("the kernel's vDSO has no symbol table that we can read"));
    };
    let end = (sections + 64 * count).next_multiple_of(4096);
    Ok(Layout { symbols, sizes: segment + 32, stubs: end - STUB_SIZE * FUNCTIONS.len() as u64 })
}

#[cfg(target_arch = "x86_64")]
fn stub(call: c_long, target: Option<u64>) -> [u64; 2] {
    match target {
        // jmp [rip + 2]
        Some(target) => [0x0002_25ff, target],
        // mov eax, call; syscall; ret
        None => [0xc305_0f00_0000_00b8 | (call as u64) << 8, 0],
    }
}

#[cfg(target_arch = "aarch64")]
fn stub(call: c_long, _: Option<u64>) -> [u64; 2] {
    // bti c; mov x8, call; svc 0; ret
    [0xd280_0008_d503_245f | u64::from(call as u16) << 37, 0xd65f_03c0_d400_0001]
}
