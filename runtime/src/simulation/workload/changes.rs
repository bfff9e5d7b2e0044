//! Local changes and conditional writes.

use std::time::Duration;

use super::tanks::tank;
use super::{Program, spend};
use crate::simulation::history::{Increment, WriteVerdict};
use crate::simulation::scenario::{Change, TankId};
use crate::{Error, RemoteErrorKind};

const ATTEMPTS: usize = 4;

pub(crate) async fn make(program: Program, tank: TankId, change: Change) {
    let store = program.tanks.store(tank);
    let raise = |value: &mut i32| {
        *value += 1;
        *value
    };
    match change {
        Change::RaiseLevel => {
            program.note("level raised", (tank, store.modify(|all| &mut all.level, raise)));
        }
        Change::IncrementLocally => {
            let to = store.modify(|all| &mut all.count, raise);
            program.note("incremented locally", (tank, to));
            let increment = Increment { tank, to, remote: None, verdict: WriteVerdict::Applied };
            program.log.write().live.increments.push(increment);
        }
        Change::IncrementRemotely(mut pause) => {
            for _ in 0..ATTEMPTS {
                let verdict = increment(&program, tank, std::mem::take(&mut pause)).await;
                if verdict != Some(WriteVerdict::Conflict) {
                    break;
                }
            }
        }
    }
}

async fn increment(program: &Program, tank: TankId, pause: Duration) -> Option<WriteVerdict> {
    let consumer = tank::Consumer::new(&program.connection, &tank.to_string()).expect("valid");
    let seen = consumer.read_count().with_response().await.ok()?;
    let (to, revision) = (seen.value() + 1, seen.revision().expect("it publishes changes"));
    let read = program.history()?.note("revision read", (tank, seen.value()));
    spend(pause).await;
    let written = program.history()?.note("conditional write", (tank, to));
    let (event, verdict) = match consumer.write_count(to).if_revision(revision).await {
        Ok(()) => ("conditional write succeeded", WriteVerdict::Applied),
        Err(Error::Remote(error)) if error.kind() == RemoteErrorKind::Conflict => {
            ("conditional write conflicted", WriteVerdict::Conflict)
        }
        Err(_) => ("conditional write failed", WriteVerdict::Unknown),
    };
    let mut history = program.history()?;
    history.note(event, (tank, to));
    history.live.increments.push(Increment { tank, to, remote: Some((read, written)), verdict });
    Some(verdict)
}
