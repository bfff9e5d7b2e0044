//! How long a user waits for the compiler.
//!
//! ```text
//! cargo bench -p dtdl-cli --bench compile                 every section
//! cargo bench -p dtdl-cli --bench compile -- edit check   only these
//! ```
//!
//! The crates that it compiles have Cargo's default profiles, so the macro runs unoptimised.

mod clean;
mod growth;
mod models;
mod project;
mod rebuild;
mod release;

use std::process::ExitCode;
use std::time::Instant;

const SECTIONS: [(&str, fn()); 7] = [
    ("edit", rebuild::after_an_edit),
    ("release", release::after_an_edit),
    ("trait", rebuild::bare_trait),
    ("include", rebuild::with_a_large_include),
    ("check", rebuild::check_command),
    ("growth", growth::check_command),
    ("build", clean::release_build),
];

const ROUNDS: usize = 5;

fn main() -> ExitCode {
    let chosen: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!("unknown section `{unknown}`: choose from {}", names.join(", "));
        return ExitCode::from(2);
    }
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            section();
        }
    }
    ExitCode::SUCCESS
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median of each contestant's samples. They take turns, after a round to warm up.
fn medians<T>(contestants: &[T], mut sample: impl FnMut(&T, usize) -> f64) -> Vec<f64> {
    let mut samples = vec![Vec::new(); contestants.len()];
    for round in 0..=ROUNDS {
        for (contestant, samples) in contestants.iter().zip(&mut samples) {
            samples.push(sample(contestant, round));
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples[1..].sort_by(f64::total_cmp);
        samples[1 + ROUNDS / 2]
    };
    samples.into_iter().map(median).collect()
}
