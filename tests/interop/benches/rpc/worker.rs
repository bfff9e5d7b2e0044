//! A contestant in a child process, so that it inherits nobody's heap, cache or broker.
//!
//! The child reads a [`Load`] from each line of its input, and answers with a [`Sample`].

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;

use dtdl_tests::{Broker, Mosquitto};

use crate::contestants::{self, Entrant};
use crate::load::{Load, Pair, Sample};

pub(crate) const CHILD_FLAG: &str = "--worker";

pub(crate) struct Worker {
    child: Child,
    samples: BufReader<ChildStdout>,
    _broker: Broker,
}

impl Worker {
    pub(crate) fn start(entrant: Entrant, warm_up: Option<Load>) -> Self {
        let broker = Mosquitto::new()
            .option("set_tcp_nodelay", "true")
            .option("max_inflight_messages", "1024")
            .start();
        let mut child = Command::new(std::env::current_exe().unwrap())
            .arg(CHILD_FLAG)
            .arg(serde_json::to_string(&(entrant, broker.address(), warm_up)).unwrap())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut samples = BufReader::new(child.stdout.take().unwrap());
        // An empty line tells that it is ready, and will not disturb another's sample.
        samples.skip_until(b'\n').unwrap();
        Self { child, samples, _broker: broker }
    }

    /// A sample in which every call succeeded.
    pub(crate) fn sample(&mut self, load: Load) -> Sample {
        let sample = self.sample_with_refusals(load);
        assert_eq!(sample.refused, 0, "calls were refused in {load:?}");
        sample
    }

    pub(crate) fn sample_with_refusals(&mut self, load: Load) -> Sample {
        let loads = self.child.stdin.as_mut().unwrap();
        writeln!(loads, "{}", serde_json::to_string(&load).unwrap()).unwrap();
        let mut line = String::new();
        self.samples.read_line(&mut line).unwrap();
        serde_json::from_str(&line).expect("the worker failed")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // Waiting closes the child's input, which ends it.
        let _ = self.child.wait();
    }
}

/// What the child does with a pair of clients.
#[derive(Clone, Copy)]
pub(crate) enum Duty {
    /// Clients that are thrown away warm up the process, and leave the measured ones fresh.
    WarmUp(Load),
    TakeSamples,
}

impl Duty {
    pub(crate) async fn apply(self, pair: impl Pair) {
        let pair = Arc::new(pair);
        if let Self::WarmUp(load) = self {
            load.apply(pair).await;
            return;
        }
        println!();
        // Blocking is harmless, as no call is in flight between loads.
        for line in io::stdin().lines() {
            let load: Load = serde_json::from_str(&line.unwrap()).unwrap();
            println!("{}", serde_json::to_string(&load.apply(Arc::clone(&pair)).await).unwrap());
        }
    }
}

pub(crate) fn run_as_child(setup: &str) {
    let (entrant, broker, warm_up): (_, _, Option<Load>) = serde_json::from_str(setup).unwrap();
    for duty in warm_up.map(Duty::WarmUp).into_iter().chain([Duty::TakeSamples]) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime.unwrap().block_on(contestants::run(entrant, broker, duty));
    }
}
