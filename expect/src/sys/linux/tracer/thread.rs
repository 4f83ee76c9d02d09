//! The registers and the memory of a stopped thread.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use super::raw::{self, RegisterSet};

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

    /// At a signal's delivery: gives the interrupted read this result, where it would be made again.
    pub(crate) fn finish_interrupted(&mut self, result: i64) -> io::Result<()> {
        const INTERRUPTED: i64 = -512;
        const SVC: [u8; 4] = [0x01, 0x00, 0x00, 0xd4];
        if cfg!(target_arch = "aarch64") {
            // The kernel has gone back to the call's instruction already, which is the only sign.
            let mut next = [0; 4];
            raw::transfer(self.id, self.registers[layout::COUNTER], &mut next, false)?;
            if next != SVC || !matches!(self.number(), libc::SYS_read | libc::SYS_readv) {
                return Ok(());
            }
            self.registers[layout::COUNTER] += 4;
        } else if self.result() != INTERRUPTED {
            return Ok(());
        }
        self.set_result(result);
        self.store()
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
