//! The registers and the memory of a stopped thread.

use std::ffi::{c_int, c_long};
use std::io;
use std::time::Duration;

use super::raw::{self, RegisterSet};
use crate::sys::linux::task::Call;

/// Where things are in the kernel's block of registers.
#[cfg(target_arch = "x86_64")]
mod layout {
    pub(super) const COUNT: usize = 27;
    pub(super) const NUMBER: usize = 15;
    pub(super) const ARGUMENTS: [usize; 6] = [14, 13, 12, 7, 9, 8];
    pub(super) const RESULT: usize = 10;
    pub(super) const STACK: usize = 19;
    pub(super) const COUNTER: usize = 16;
}
#[cfg(target_arch = "aarch64")]
mod layout {
    pub(super) const COUNT: usize = 34;
    pub(super) const NUMBER: usize = 8;
    pub(super) const ARGUMENTS: [usize; 6] = [0, 1, 2, 3, 4, 5];
    pub(super) const RESULT: usize = 0;
    pub(super) const STACK: usize = 31;
    pub(super) const COUNTER: usize = 32;
}

/// The kernel's own result for a call that is made again, unless a signal handler runs.
pub(crate) const RESTART: i64 = -514;

/// Changes to the registers take effect with `store`.
#[derive(Clone)]
pub(crate) struct Stopped {
    pub(crate) id: u32,
    registers: [u64; layout::COUNT],
}

impl Stopped {
    /// `Unsupported` for a 32-bit thread.
    pub(crate) fn load(id: u32) -> io::Result<Self> {
        let mut registers = [0; layout::COUNT];
        let length = raw::exchange(id, RegisterSet::Registers, &mut registers, false)?;
        (length == size_of_val(&registers))
            .then_some(Self { id, registers })
            .ok_or(io::ErrorKind::Unsupported.into())
    }

    pub(crate) fn store(&mut self) -> io::Result<()> {
        raw::exchange(self.id, RegisterSet::Registers, &mut self.registers, true).map(drop)
    }

    /// Like the kernel and the filter, this ignores the register's upper half.
    pub(crate) fn number(&self) -> c_long {
        (self.registers[layout::NUMBER] as i32).into()
    }

    pub(crate) fn arguments(&self) -> [u64; 6] {
        layout::ARGUMENTS.map(|index| self.registers[index])
    }

    pub(crate) fn result(&self) -> i64 {
        self.registers[layout::RESULT] as i64
    }

    pub(crate) fn stack(&self) -> u64 {
        self.registers[layout::STACK]
    }

    /// On aarch64 this overwrites the first argument.
    pub(crate) fn set_result(&mut self, result: i64) {
        self.registers[layout::RESULT] = result as u64;
    }

    /// Makes the present call another one. -1 is none.
    pub(crate) fn set_call(&mut self, number: c_long, arguments: [u64; 6]) -> io::Result<()> {
        layout::ARGUMENTS
            .into_iter()
            .zip(arguments)
            .for_each(|(index, value)| self.registers[index] = value);
        #[cfg(target_arch = "aarch64")]
        return raw::exchange(self.id, RegisterSet::CallNumber, &mut [number as u64], true)
            .map(drop);
        #[cfg(target_arch = "x86_64")]
        {
            self.registers[layout::NUMBER] = number as u64;
            Ok(())
        }
    }

    /// At a call's entry: skips it, with this result.
    pub(crate) fn skip_call(&mut self, result: i64) -> io::Result<()> {
        self.set_call(-1, self.arguments())?;
        self.set_result(result);
        self.store()
    }

    /// At a call's exit: whether a signal or an interrupt has ended it.
    pub(crate) fn was_interrupted(&self) -> bool {
        self.result() == -i64::from(libc::EINTR) || (-516..=-512).contains(&self.result())
    }

    /// The result that has an interrupted call made again. What a handler does to it stays the same.
    pub(crate) fn restart_code(&self) -> i64 {
        // `ERESTARTSYS` and `ERESTARTNOINTR`.
        if matches!(self.result(), -512 | -513) { self.result() } else { RESTART }
    }

    /// By a signal's stop, aarch64 has gone back to the instruction of a call that it will restart.
    fn is_at_call(&self) -> bool {
        const SVC: [u8; 4] = [0x01, 0x00, 0x00, 0xd4];
        let mut next = [0; 4];
        cfg!(target_arch = "aarch64")
            && raw::transfer(self.id, self.registers[layout::COUNTER], &mut next, false).is_ok()
            && next == SVC
    }

    /// At the stop for a signal or an interrupt: whether that has ended this call.
    pub(crate) fn is_interrupted_in(&self, call: Call) -> bool {
        // On aarch64 the result has taken the first argument's place.
        let first = usize::from(cfg!(target_arch = "aarch64"));
        self.number() == call.number
            && self.arguments()[first..] == call.arguments[first..]
            && (self.was_interrupted() || self.is_at_call())
    }

    /// At such a stop: gives the interrupted call this result.
    pub(crate) fn finish_interrupted(&mut self, result: i64) -> io::Result<()> {
        if !self.was_interrupted() {
            self.registers[layout::COUNTER] += 4;
        }
        self.set_result(result);
        self.store()
    }

    /// At a signal's stop: its `siginfo_t`.
    pub(crate) fn signal_info(&self) -> io::Result<[c_int; 32]> {
        let mut info = [0; 32];
        raw::exchange_signal(self.id, &mut info, false).map(|()| info)
    }

    pub(crate) fn set_signal_info(&self, mut info: [c_int; 32]) -> io::Result<()> {
        raw::exchange_signal(self.id, &mut info, true)
    }

    /// Has a call that failed with `EINTR` made again, unless a signal handler runs.
    pub(crate) fn restart_if_interrupted(&mut self) -> io::Result<()> {
        if self.result() != -i64::from(libc::EINTR) {
            return Ok(());
        }
        self.set_result(RESTART);
        self.store()
    }

    #[cfg(target_arch = "x86_64")]
    pub(crate) fn counter(&self) -> u64 {
        self.registers[layout::COUNTER]
    }

    pub(crate) fn read<const N: usize>(&self, address: u64) -> io::Result<[u64; N]> {
        let mut words = [[0; 8]; N];
        raw::transfer(self.id, address, words.as_flattened_mut(), false)?;
        Ok(words.map(u64::from_ne_bytes))
    }

    pub(crate) fn read_int(&self, address: u64) -> io::Result<c_int> {
        let mut bytes = [0; 4];
        raw::transfer(self.id, address, &mut bytes, false).map(|()| c_int::from_ne_bytes(bytes))
    }

    /// Puts a call's argument below the stack, as a signal would, and gives its address.
    pub(crate) fn push(&self, words: &[u64]) -> io::Result<u64> {
        const RED_ZONE: u64 = 128;
        let address = self.stack().wrapping_sub(RED_ZONE + size_of_val(words) as u64);
        self.write(address, words).map(|()| address)
    }

    /// Writes nothing to the null address.
    pub(crate) fn write_bytes(&self, address: u64, bytes: &[u8]) -> io::Result<()> {
        if address == 0 {
            Ok(())
        } else {
            raw::transfer(self.id, address, &mut bytes.to_vec(), true)
        }
    }

    pub(crate) fn write(&self, address: u64, words: &[u64]) -> io::Result<()> {
        self.write_bytes(
            address,
            &words.iter().flat_map(|word| word.to_ne_bytes()).collect::<Vec<_>>(),
        )
    }

    /// Seconds and a fraction that counts `unit` nanoseconds. `EINVAL` if the kernel would say so.
    pub(crate) fn read_time(&self, address: u64, unit: u32) -> io::Result<Duration> {
        let [seconds, fraction] = self.read(address)?;
        if (seconds as i64) < 0 || fraction >= u64::from(1_000_000_000 / unit) {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        Ok(Duration::new(seconds, fraction as u32 * unit))
    }

    pub(crate) fn write_times(
        &self,
        address: u64,
        unit: u32,
        times: &[Duration],
    ) -> io::Result<()> {
        let words =
            times.iter().flat_map(|time| [time.as_secs(), u64::from(time.subsec_nanos() / unit)]);
        self.write(address, &words.collect::<Vec<_>>())
    }
}
