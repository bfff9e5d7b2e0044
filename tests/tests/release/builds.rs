//! Playing a role on today's crates, in this process, or on the release's, in another.

use std::any::Any;
use std::env;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use dtdl_tests::{Broker, soon};
use tokio::task::spawn_blocking;

use crate::roles;

#[derive(Clone, Copy)]
pub(crate) enum Build {
    Release,
    Today,
}

impl Build {
    /// Plays `role` as the client `id`. Its servers run until the result is dropped.
    pub(crate) async fn play(self, broker: &Broker, role: &str, id: &str) -> Box<dyn Any> {
        match self {
            Self::Release => Box::new(soon(Peer::play(broker, role, id)).await),
            Self::Today => {
                let connection = broker.connect(id).await;
                let servers = soon(roles::play(role, &connection)).await;
                Box::new((servers, connection))
            }
        }
    }
}

/// A running `peer.rs`.
struct Peer(Child);

impl Peer {
    async fn play(broker: &Broker, role: &str, id: &str) -> Self {
        let program = env::var_os("DTDL_RELEASE_PEER").expect(".ci/release sets DTDL_RELEASE_PEER");
        let mut command = Command::new(program);
        command.args([&broker.url(), role, id]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut peer = Self(command.spawn().expect("start the release's peer"));
        let output = BufReader::new(peer.0.stdout.take().unwrap());
        let report = spawn_blocking(|| output.lines().next()).await.unwrap().transpose().unwrap();
        assert_eq!(report.as_deref(), Some("played"), "the release failed as {role}");
        peer
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
