//! A server that counts how often each numbered call ran, and its caller.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use dtdl::protocol::{Endpoint, Invoker, Reply};
use dtdl::{Call, Connection, Payload, Serve};
use tokio::sync::watch;

const PATTERN: &str = "ledger/{action}";

/// Serves writes on `ledger/write` and Commands on `ledger/command`. Both echo their request,
/// which starts with a number.
#[derive(Clone, Default)]
pub struct Ledger {
    runs: Arc<Mutex<BTreeMap<u32, u32>>>,
    paused: watch::Sender<bool>,
    stalled: Arc<OnceLock<u32>>,
}

impl Ledger {
    /// A server for this ledger.
    pub fn serve(&self, connection: &Connection) -> Serve {
        Serve::new(connection, PATTERN, None, &[])
            .endpoint(self.endpoint("write").ordered())
            .endpoint(self.endpoint("command"))
    }

    fn endpoint(&self, action: &str) -> Endpoint {
        let ledger = self.clone();
        Endpoint::new(&[("action", action)], move |_, request| {
            let ledger = ledger.clone();
            Box::pin(async move {
                let number = u32::from_be_bytes(*request.bytes().first_chunk().unwrap());
                *ledger.runs.lock().unwrap().entry(number).or_default() += 1;
                if ledger.stalled.get() == Some(&number) {
                    std::future::pending::<()>().await;
                }
                ledger.paused.subscribe().wait_for(|paused| !paused).await.unwrap();
                Ok(Reply::new(request))
            })
        })
    }

    /// While paused, handlers count their call and then wait.
    pub fn set_paused(&self, paused: bool) {
        self.paused.send_replace(paused);
    }

    /// The handler of the call with `number` counts it, and then never ends.
    pub fn stall(&self, number: u32) {
        self.stalled.set(number).unwrap();
    }

    /// How often the call with `number` has run.
    pub fn runs(&self, number: u32) -> u32 {
        self.runs.lock().unwrap().get(&number).copied().unwrap_or(0)
    }
}

/// Calls a [`Ledger`].
#[derive(Clone)]
pub struct Clerk(Invoker);

impl Clerk {
    /// A caller on `connection`.
    pub fn new(connection: &Connection) -> Self {
        Self(Invoker::new(connection, PATTERN, None, &[]).unwrap())
    }

    /// The payload of the call with `number`, padded to `size` bytes.
    pub fn payload(number: u32, size: usize) -> Payload {
        let mut bytes = number.to_be_bytes().to_vec();
        bytes.resize(size.max(bytes.len()), 0);
        Payload::new(bytes)
    }

    /// A write if `number` is even, else a Command.
    pub fn call(&self, number: u32) -> Call<Payload> {
        self.call_padded(number, 0)
    }

    /// The same with a payload of `size` bytes.
    pub fn call_padded(&self, number: u32, size: usize) -> Call<Payload> {
        let action = if number.is_multiple_of(2) { "write" } else { "command" };
        let call = self.0.call_raw(&[("action", action)], Self::payload(number, size));
        call.timeout(crate::harness::PATIENCE)
    }
}
