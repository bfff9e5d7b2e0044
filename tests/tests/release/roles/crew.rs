//! The members of a service group, and their caller.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};

use dtdl::{Connection, Context, Fault, Server};

dtdl::dtdl_interface!("models/workers.json");

struct Worker {
    name: String,
    jobs: AtomicU32,
}

impl workers::Executor for Worker {
    async fn work(&self, _: &Context) -> Result<String, Fault> {
        Ok(format!("{} {}", self.name, self.jobs.fetch_add(1, Ordering::Relaxed) + 1))
    }
}

pub(super) async fn join(connection: &Connection) -> Server {
    let worker = Worker { name: connection.client_id().to_owned(), jobs: AtomicU32::new(0) };
    workers::execute(connection, worker).await.unwrap()
}

pub(super) async fn keep_two_workers_busy(connection: &Connection) {
    let crew = workers::Invoker::new(connection).unwrap();
    let mut answers = BTreeMap::<String, u32>::new();
    for _ in 0..40 {
        let answer = crew.work().await.unwrap();
        let (name, jobs) = answer.split_once(' ').unwrap();
        let answered = answers.entry(name.to_owned()).or_default();
        *answered += 1;
        assert_eq!(jobs.parse(), Ok(*answered), "{name} ran a call that the other answered");
    }
    assert_eq!(answers.len(), 2, "the calls were not shared: {answers:?}");
}
