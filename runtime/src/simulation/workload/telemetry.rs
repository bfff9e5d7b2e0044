//! A sender, and receivers that are late, slow or panic.

use std::future::pending;
use std::thread;

use fastrand::Rng;
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinSet;

use super::{Program, spend};
use crate::protocol::Sender;
use crate::simulation::history::{History, Listening, Reading, Subject};
use crate::simulation::hooks::planned_panic;
use crate::simulation::process::Order;
use crate::simulation::scenario::{Audience, Ending, LAST_FAULT, ReceiverPlan, Stop, pick};
use crate::simulation::{millis, seconds};
use crate::{Receive, Received};

const PATTERN: &str = "sensors/{ex:zone}";

pub(crate) async fn send(program: Program, expires: bool) {
    let Some(number) = program.history().map(|mut history| {
        history.telemetry.push(expires);
        history.telemetry.len() - 1
    }) else {
        return;
    };
    let zone = if number % 3 == 0 { "south" } else { "north" };
    let sender = Sender::new(&program.connection, PATTERN, &[]).expect("it is valid");
    let publish = sender.send(&[("zone", zone)], Ok(Subject::Telemetry(number).payload()));
    // The invariants go by what reached the broker.
    let _ = if expires { publish.await } else { publish.never_expire().await };
}

/// Starts one receiver after another.
pub(crate) async fn keep_receiving(
    program: Program,
    plan: ReceiverPlan,
    mut rng: Rng,
    orders: UnboundedSender<Order>,
) {
    loop {
        spend(plan.lateness * rng.u32(..=100) / 100).await;
        // In a task of its own for the panic, and in a set so that it ends with this one.
        let mut task = JoinSet::new();
        task.spawn(receive(program.clone(), plan));
        let panicked = task.join_next().await.is_some_and(|result| result.is_err());
        spend(millis(pick(&mut rng, &[1, 50, 1000]))).await;
        if panicked && matches!(plan.ending, Some((_, Ending::Crash))) {
            let _ = orders.send(Order::Stop { how: Stop::random(&mut rng), downtime: seconds(1) });
            pending::<()>().await;
        }
    }
}

fn configure(program: &Program, plan: ReceiverPlan) -> Receive<Subject> {
    let decode = |_, payload: crate::Payload| Ok(Subject::read(payload.bytes()));
    let receive = Receive::new(&program.connection, PATTERN, None, &[], decode);
    let receive = match plan.audience {
        Audience::All => receive,
        Audience::North => receive.token("zone", "north"),
        Audience::Group => receive.service_group("loggers"),
    };
    let receive = receive.endpoint(&[]).capacity(plan.capacity);
    if plan.manual_ack { receive.manual_ack() } else { receive }
}

async fn receive(program: Program, plan: ReceiverPlan) {
    let (life, audience) = (program.life, plan.audience);
    let Some(index) = program.history().map(|mut history| {
        history.listenings.push(Listening { life, audience, started: None, ended: None });
        history.listenings.len() - 1
    }) else {
        return;
    };
    let _ended = program.on_drop(|history| {
        let (event, ending) = if thread::panicking() {
            ("receiver panicked", Ending::Panic)
        } else {
            ("receiver dropped", Ending::Drop)
        };
        history.listenings[index].ended = Some((history.note(event, (life, audience)), ending));
    });
    let Ok(mut receiver) = configure(&program, plan).await else { return };
    if let Some(mut history) = program.history() {
        let now = history.note("receiver started", (life, audience));
        history.listenings[index].started = Some(now);
    }

    for count in 1.. {
        // At the end of the stream the receiver is kept, as by a program that is about to exit.
        let Some(message) = receiver.recv().await else { return pending().await };
        let misbehaves = program.history().is_some_and(|mut history| history.now() < LAST_FAULT);
        let ending = plan.ending.filter(|&(last, _)| misbehaves && count == last);
        let ending = ending.map(|(_, ending)| ending);
        consume(&program, plan, message, misbehaves, ending).await;
        if ending.is_some() {
            return;
        }
    }
}

async fn consume(
    program: &Program,
    plan: ReceiverPlan,
    message: Received<Subject>,
    is_slow: bool,
    ending: Option<Ending>,
) {
    let Subject::Telemetry(telemetry) = *message.value() else {
        panic!("a receiver was given {message:?}");
    };
    let (life, audience) = (program.life, plan.audience);
    let Some(index) = program.history().map(|mut history| {
        let now = history.note("read", (life, audience, telemetry));
        let finished = (!plan.manual_ack).then_some(now);
        history.readings.push(Reading { telemetry, life, audience, finished });
        history.readings.len() - 1
    }) else {
        return;
    };
    let _released = program.on_drop(|history: &mut History| {
        if plan.manual_ack && !thread::panicking() {
            let now = history.note("released", (life, audience, telemetry));
            history.readings[index].finished = Some(now);
        }
    });
    if is_slow {
        spend(plan.pace).await;
    }
    if matches!(ending, Some(Ending::Panic | Ending::Crash)) {
        planned_panic();
    }
    if telemetry % 2 == 0 {
        message.ack();
    }
}
