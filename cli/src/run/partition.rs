//! `--partition`: splits the tests into shards.

use std::str::FromStr;

use ttyproof_script::Test;

#[derive(Clone, Copy)]
pub(super) struct Partition {
    /// Otherwise scripts are dealt out in turn, which is even but shifts when one is added.
    /// nextest's `slice` and `count` differ only across binaries, so here they are the same.
    by_hash: bool,
    /// From 1.
    shard: u64,
    shards: u64,
}

impl Partition {
    /// A script's variants are dealt out from its own turn on, so that they move no other script.
    pub(super) fn select(self, tests: Vec<Test>) -> Vec<Test> {
        let scripts = tests.chunk_by(|a, b| a.script.path == b.script.path).zip(0..);
        let turns = scripts.flat_map(|(variants, first)| variants.iter().zip(first..));
        let is_ours = |(test, turn): &(&Test, u64)| {
            let name = || format!("{}{}", test.script.name, test.variant);
            (if self.by_hash { hash(&name()) } else { *turn }) % self.shards == self.shard - 1
        };
        turns.filter(is_ours).map(|(test, _)| test.clone()).collect()
    }
}

/// FNV-1a, folded so that the low bits depend on all others. Shards rely on it never changing.
fn hash(name: &str) -> u64 {
    let hash = name.bytes().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    hash ^ (hash >> 32)
}

impl FromStr for Partition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (kind, numbers) = text
                .split_once(':')
                .filter(|(kind, _)| matches!(*kind, "hash" | "slice" | "count"))?;
            let (shard, shards) = numbers.split_once('/')?;
            Some(Self {
                by_hash: kind == "hash",
                shard: shard.parse().ok()?,
                shards: shards.parse().ok()?,
            })
        };
        let partition =
            parse().filter(|partition| (1..=partition.shards).contains(&partition.shard));
        partition
            .ok_or("expected hash:I/N, slice:I/N or count:I/N, with I from 1 to N, as in hash:1/4")
    }
}
