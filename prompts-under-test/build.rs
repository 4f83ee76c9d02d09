//! Gives a build for another system one message, in place of an error for each Unix call.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_CFG_UNIX").is_none() {
        println!(
            "cargo::error=the prompts need a Unix system. On Windows, use WSL, or list \
             ttyproof-prompts under `[target.'cfg(unix)'.dependencies]`."
        );
    }
}
