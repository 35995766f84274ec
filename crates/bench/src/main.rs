//! `make bench`: barelcd against the panel's floor and three other drivers, then the real image.
//!
//! Every time but the shared port's and MQTT's is virtual, so it does not depend on the host.
//! docs/internals/performance.md has the method.

mod comparison;
mod direct;
mod drivers;
mod flash;
mod fleet;
mod floor;
mod image;
mod latency;
mod network;
mod page;
mod panels;
mod shared_port;
mod targets;
mod workloads;

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use targets::Targets;

const MICROSECOND: u64 = 1_000;
const MILLISECOND: u64 = 1_000_000;
const SECOND: u64 = 1_000_000_000;

type Part = fn(&Path, &mut Targets) -> Result<()>;

fn main() -> Result<ExitCode> {
    let kernel = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../kernel8.img");
    let mut targets = Targets::default();
    let parts: [(&str, Part); _] = [
        ("drivers", |_, targets| comparison::report(targets)),
        ("direct", |_, targets| direct::report(targets)),
        ("latency", |_, targets| latency::report(targets)),
        ("network", |_, targets| network::report(targets)),
        ("flash", |_, targets| flash::report(targets)),
        ("image", image::report),
        ("i2c", image::i2c::report),
        ("live", image::live::report),
        ("port", shared_port::report),
        ("page", |_, targets| page::report(targets)),
        ("mqtt", |_, targets| fleet::report(targets)),
    ];
    // `cargo bench -- NAME...` measures only those parts.
    let is_named = |name| std::env::args().any(|argument| argument == name);
    let runs_all = !parts.iter().any(|(name, _)| is_named(*name));
    for (name, report) in parts {
        if runs_all || is_named(name) {
            report(&kernel, &mut targets)?;
        }
    }
    Ok(targets.report())
}

fn millis(nanos: u64) -> f64 {
    nanos as f64 / MILLISECOND as f64
}

fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole as f64
}
