//! Starts a node's process, passes it work, stops it, and starts the next.

use std::time::Duration;

use fastrand::Rng;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender};
use tokio::task::JoinSet;
use tokio::time::sleep;

use super::history::{Life, LifeId, Log};
use super::network::Network;
use super::scenario::{CallPlan, Change, GATEWAY, Node, NodeId, Stop, TankId};
use super::workload::{Program, Tanks, calls, changes, live, serving, telemetry};
use super::{millis, seconds};
use crate::transport::TransportError;
use crate::{Connection, Limits};

#[derive(Debug, Clone, Copy)]
pub(super) enum Order {
    Call(CallPlan),
    Send { expires: bool },
    Change(TankId, Change),
    Stop { how: Stop, downtime: Duration },
}

pub(super) struct Supervisor {
    pub id: NodeId,
    pub node: Node,
    pub network: Network,
    pub log: Log,
    pub tanks: Tanks,
    pub rng: Rng,
    pub orders: UnboundedSender<Order>,
    /// Orders wait here while no process is connected.
    pub inbox: UnboundedReceiver<Order>,
}

impl Supervisor {
    pub(super) async fn run(mut self) {
        loop {
            let life = self.begin_life();
            let connection = self.connect(life).await;
            let program =
                Program { connection, life, log: self.log.clone(), tanks: self.tanks.clone() };
            let mut tasks = self.start(&program);
            let (how, downtime) = loop {
                match self.inbox.recv().await.expect("it holds a sender") {
                    Order::Call(plan) => tasks.spawn(calls::call(program.clone(), plan, false)),
                    Order::Send { expires } => {
                        tasks.spawn(telemetry::send(program.clone(), expires))
                    }
                    Order::Change(tank, change) => {
                        tasks.spawn(changes::make(program.clone(), tank, change))
                    }
                    Order::Stop { how, downtime } => break (how, downtime),
                };
            };
            self.stop(program, tasks, how).await;
            sleep(downtime).await;
        }
    }

    fn begin_life(&self) -> LifeId {
        let mut history = self.log.write();
        let life = history.lives.len();
        history.note("process started", (self.id, life));
        history.lives.push(Life::new(self.id));
        life
    }

    async fn connect(&self, life: LifeId) -> Connection {
        let mut limits = Limits::new().max_requests_in_flight(self.node.in_flight);
        if self.node.tiny_cache {
            limits = limits.duplicate_cache_size(2048);
        }
        let connect = Connection::connect(Network::url(life), self.id.to_string())
            .receive_maximum(self.node.window)
            .clean_start(self.node.clean_start)
            .keep_alive(self.node.keep_alive)
            .reconnect_delay(millis(100), seconds(2))
            .wait_for_broker(Duration::MAX)
            .limits(limits);
        if self.id != GATEWAY || self.node.live.is_none() {
            return connect.await.expect("it waits for the broker");
        }
        loop {
            match connect.clone().presence().await {
                Ok(connection) => return connection,
                // Announcing itself times out in a long outage.
                Err(TransportError::Network(_)) => sleep(seconds(1)).await,
                Err(error) => panic!("{error}"),
            }
        }
    }

    fn start(&mut self, program: &Program) -> JoinSet<()> {
        let mut tasks = JoinSet::new();
        if let Some(plan) = self.node.live.clone() {
            tasks.spawn(live::run(program.clone(), self.node.serves_after, plan));
        } else if self.id.serves() {
            tasks.spawn(serving::serve(program.clone(), self.node.clone()));
        } else {
            program.note_ready();
        }
        for &plan in &self.node.receivers {
            let (rng, orders) = (self.rng.fork(), self.orders.clone());
            tasks.spawn(telemetry::keep_receiving(program.clone(), plan, rng, orders));
        }
        tasks
    }

    async fn stop(&self, program: Program, mut tasks: JoinSet<()>, how: Stop) {
        let life = program.life;
        let event = match how {
            Stop::Close => "stopped by close",
            Stop::Drain => "stopped by drain",
            Stop::Drop(_) => "stopped by drop",
            Stop::Kill => "killed",
            Stop::PowerLoss => "lost power",
        };
        let now = self.log.write().note(event, (self.id, life));
        self.log.write().lives[life].stopping = Some((now, how));
        // Closing fails if the link is down, and the process exits all the same.
        match how {
            Stop::Close => drop(program.connection.close().await),
            Stop::Drain => drop(program.connection.drain().await),
            Stop::Drop(linger) => {
                tasks.abort_all();
                drop(program);
                sleep(linger).await;
            }
            Stop::Kill | Stop::PowerLoss => {}
        }
        self.network.end_process(life, how == Stop::PowerLoss);
        let now = self.log.write().note("process ended", (self.id, life));
        self.log.write().lives[life].ended = Some(now);
    }
}
