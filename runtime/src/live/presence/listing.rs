//! One server's place among the devices of its gateway.

use std::sync::Arc;

use super::announcer::{Announcer, Event};
use super::record::{Identity, check_level};
use crate::protocol::executor::{Companion, Prepared};
use crate::sync::BoxFuture;
use crate::transport::TransportError;
use crate::{ConfigError, Error};

pub(in crate::live) struct Listing {
    announcer: Arc<Announcer>,
    model_id: Arc<str>,
    identity: Arc<Identity>,
    /// What to tell on being dropped, once it has been announced.
    farewell: Option<Event>,
}

impl Listing {
    pub(in crate::live) async fn of(server: &Prepared) -> Result<Self, Error> {
        let missing = || ConfigError::new("announce", "the server has no {modelId}");
        let model_id = server.scope.fixed_value("modelId").ok_or_else(missing)?;
        check_level("{modelId}", model_id)?;
        check_level("id", &server.id)?;
        let tokens = server
            .pattern
            .prefixed_values()
            .map(|(name, value)| (name.to_owned(), value.to_owned()));
        let identity = Identity {
            id: server.id.clone(),
            namespace: server.scope.namespace.clone(),
            tokens: tokens.collect(),
        };
        let (model_id, identity) = (model_id.into(), Arc::new(identity));
        Ok(Self {
            announcer: Announcer::of(&server.connection).await?,
            model_id,
            identity,
            farewell: None,
        })
    }

    pub(in crate::live) async fn announce(&mut self) -> Result<(), Error> {
        // A server that fails to start was never there.
        self.farewell = Some(Event::ShutDown);
        self.announcer.note(&self.model_id, &self.identity, Event::Started).await?;
        self.farewell = Some(Event::Dropped);
        Ok(())
    }
}

impl Companion for Listing {
    fn retire(mut self: Box<Self>) -> BoxFuture<Result<(), Error>> {
        self.farewell = None;
        let told = self.announcer.note(&self.model_id, &self.identity, Event::ShutDown);
        Box::pin(async {
            match told.await {
                Err(Error::Transport(TransportError::Closed)) => Ok(()),
                verdict => verdict,
            }
        })
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        if let Some(event) = self.farewell {
            drop(self.announcer.note(&self.model_id, &self.identity, event));
        }
    }
}
