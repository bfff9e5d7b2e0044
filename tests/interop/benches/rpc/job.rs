//! Takes each sample in a child process, so that none inherits another's heap, cache or broker.

use std::net::SocketAddr;
use std::process::{Command, Stdio};

use dtdl_tests::Mosquitto;
use serde::{Deserialize, Serialize};

use crate::contestants::{self, Entrant};
use crate::load::{Load, Sample};

pub(crate) const CHILD_FLAG: &str = "--job";

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Job(pub(crate) Entrant, pub(crate) Load);

impl Job {
    /// A sample in which every call succeeded.
    pub(crate) fn sample(self) -> Sample {
        let sample = self.sample_with_refusals();
        assert_eq!(sample.refused, 0, "calls were refused in {self:?}");
        sample
    }

    pub(crate) fn sample_with_refusals(self) -> Sample {
        let broker = Mosquitto::new()
            .option("set_tcp_nodelay", "true")
            .option("max_inflight_messages", "1024")
            .start();
        let output = Command::new(std::env::current_exe().unwrap())
            .args([CHILD_FLAG, &broker.address().to_string()])
            .arg(serde_json::to_string(&self).unwrap())
            .stderr(Stdio::inherit())
            .output()
            .unwrap();
        assert!(output.status.success(), "{self:?} failed");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

pub(crate) fn run_as_child(broker: &str, job: &str) {
    let broker: SocketAddr = broker.parse().unwrap();
    let Job(entrant, load) = serde_json::from_str(job).unwrap();
    let run = |load| {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime.unwrap().block_on(contestants::run(entrant, broker, load))
    };
    // Clients that are thrown away warm up the process, and leave the measured ones fresh.
    if let Some(warm_up) = load.warm_up() {
        run(warm_up);
    }
    println!("{}", serde_json::to_string(&run(load)).unwrap());
}

/// The samples of one job.
#[derive(Default)]
pub(crate) struct Rounds(Vec<Sample>);

impl Rounds {
    /// Samples every job once in each round, and starts each round with another.
    pub(crate) fn interleave<const N: usize>(rounds: usize, jobs: [Job; N]) -> [Self; N] {
        let mut results = jobs.map(|_| Self::default());
        for round in 0..rounds {
            for index in (0..N).map(|turn| (round + turn) % N) {
                results[index].0.push(jobs[index].sample());
            }
        }
        results
    }

    pub(crate) fn median(&self, figure: impl Fn(&Sample) -> f64) -> f64 {
        let mut figures: Vec<_> = self.0.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    }
}
