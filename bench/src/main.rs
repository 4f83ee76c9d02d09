//! ttyproof and its peers, side by side. `bench/run` starts this; `docs/benchmarks.md` has the method.

mod costs;
mod demos;
mod exploring;
mod frameworks;
mod keys;
mod live;
mod load;
mod measure;
mod programs;
mod replies;
mod review;
mod spinners;
mod throughput;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Benchmark = fn() -> Result;

const BENCHMARKS: [(&str, Benchmark); 25] = [
    ("less", keys::less),
    ("scopes", keys::scopes),
    ("expect", keys::expected_text),
    ("clients", keys::clients),
    ("flood", throughput::flood),
    ("spawn", throughput::spawn),
    ("frames", load::half_drawn_frames),
    ("replies", replies::part_against_key),
    ("streams", replies::parts_under_load),
    ("threads", keys::programs_with_threads),
    ("frameworks", frameworks::keys_and_starts),
    ("sleepers", frameworks::sleeping_threads),
    ("spinners", spinners::same_frames),
    ("linear", throughput::expect_is_linear),
    ("limits", costs::floods_under_a_memory_limit),
    ("many", costs::many_programs),
    ("idle", costs::long_wait),
    ("scripts", costs::many_scripts),
    ("live", live::one_command),
    ("prompts", keys::long_lists),
    ("review", review::one_word_change),
    ("demos", demos::drawing),
    ("explore", exploring::inputs_to_each_fault),
    ("tiers", costs::example_scripts_by_tier),
    ("build", costs::cold_build),
];

fn main() -> Result {
    let args: Vec<_> = std::env::args().skip(1).collect();
    if args.first().is_some_and(|first| first == "program") {
        return programs::run(&args[1..]);
    }
    let names = BENCHMARKS.map(|(name, _)| name);
    if let Some(unknown) = args.iter().find(|arg| !names.contains(&arg.as_str())) {
        return Err(
            format!("there is no benchmark {unknown}; there are {}", names.join(", ")).into()
        );
    }
    let chosen =
        BENCHMARKS.iter().filter(|(name, _)| args.is_empty() || args.iter().any(|arg| arg == name));
    chosen.into_iter().try_for_each(|(_, benchmark)| benchmark())
}
