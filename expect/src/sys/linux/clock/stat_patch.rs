//! Spares a program the stops for files that are older than the test, on x86-64.
//!
//! A start of Python makes a thousand `stat` calls, and two stops for each would double its time.
//! So where the C library makes such a call, its `mov eax, NUMBER` is replaced by a jump to a stub
//! in our vDSO. The stub makes the call in a way that the filter lets pass, and stops once only if
//! the file is new. A call that is made in any other way keeps its two stops.

use std::io;

use super::calls::UNTRACED;
use super::raw::poke;
use super::vdso_image::{FREE, has_image};
use crate::sys::linux::tracer::{Stopped, Tracees};

const STUB_WORDS: usize = 10;
const MOV_EAX: u8 = 0xb8;
const SYSCALL: [u8; 2] = [0x0f, 0x05];

/// What a stub has to know of its call.
pub(super) struct Check {
    /// The argument that points to the result, and the words of that to compare.
    pub(super) argument: usize,
    pub(super) words: [usize; 3],
    /// A file is old if all three are less.
    pub(super) seconds: u64,
}

/// Patches the place of the call that a thread has stopped in, if that is safe.
pub(super) fn patch(
    thread: &Stopped,
    vdso: u64,
    check: &Check,
    tracees: &mut Tracees,
) -> io::Result<()> {
    let (site, number) = (thread.counter() - 7, (thread.number() as u32).to_le_bytes());
    let mut code = thread.read::<1>(site)?[0].to_le_bytes();
    if code[..7] != [&[MOV_EAX][..], &number, &SYSCALL].concat() {
        return Ok(());
    }
    let page = thread.read::<512>(vdso)?;
    let free = (FREE / 8..page.len() - STUB_WORDS).step_by(STUB_WORDS).find(|at| page[*at] == 0);
    let Some(at) = free.filter(|_| has_image(&page)).map(|it| vdso + 8 * it as u64) else {
        return Ok(());
    };
    let mut stub = stub(number, check);
    let back = jump(at + stub.len() as u64, site + 7);
    let Some((there, back)) = jump(site, at).zip(back) else { return Ok(()) };
    stub.extend(back);
    stub.resize(8 * STUB_WORDS, 0);
    let words: Vec<_> = stub.as_chunks().0.iter().map(|it| u64::from_le_bytes(*it)).collect();
    // Another thread could run the instruction while it is half written.
    if !tracees.pause_others(thread.id) {
        return Ok(());
    }
    poke(thread.id, at, &words)?;
    code[..5].copy_from_slice(&there);
    poke(thread.id, site, &[u64::from_le_bytes(code)])
}

/// `None` if it is too far, as from a static program.
fn jump(from: u64, to: u64) -> Option<[u8; 5]> {
    let [a, b, c, d] = i32::try_from(to.wrapping_sub(from + 5) as i64).ok()?.to_le_bytes();
    Some([0xe9, a, b, c, d])
}

/// Like the call itself, it changes rax and rcx. The sixth argument, r9, tells the filter and the
/// tracer what is wanted.
#[rustfmt::skip]
fn stub(number: [u8; 4], check: &Check) -> Vec<u8> {
    // rsi, rdx or r8
    let (prefix, base) = match check.argument { 1 => (0x48, 0x4e), 2 => (0x48, 0x4a), _ => (0x49, 0x48) };
    let [a, b, c] = check.words.map(|word| [prefix, 0x39, base, 8 * word as u8]);
    let call = [&[MOV_EAX][..], &number, &SYSCALL].concat();
    [
        &[0x48, 0x8d, 0x64, 0x24, 0x80][..],            // lea  rsp, [rsp - 128]
        &[0x41, 0x51],                                  // push r9
        &[0x41, 0xb9], &UNTRACED.to_le_bytes(),         // mov  r9d, UNTRACED
        &call,
        &[0x85, 0xc0, 0x75, 38],                        // test eax, eax; jnz done
        &[0x48, 0xb9], &check.seconds.to_le_bytes(),    // mov  rcx, seconds
        &a, &[0x7d, 12],                                // cmp  [first], rcx; jge new
        &b, &[0x7d, 6],                                 // cmp  [second], rcx; jge new
        &c, &[0x7c, 10],                                // cmp  [third], rcx; jl done
        &[0x41, 0xff, 0xc1],                            // new: inc r9d, to TRANSLATE_ONLY
        &call,
        &[0x41, 0x59],                                  // done: pop r9
        &[0x48, 0x8d, 0xa4, 0x24, 0x80, 0, 0, 0],       // lea  rsp, [rsp + 128]
    ].concat()
}
