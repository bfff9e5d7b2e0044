//! What saving needs of a Property. Only a program that opens a file gets code for it.

use std::any::Any;
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::PayloadError;
use crate::format::{Codec, Json};

/// The value of one Property, whatever its type.
#[allow(clippy::missing_errors_doc, reason = "only the runtime calls these")]
pub trait Stored {
    /// Takes the value of `source`, which has the same type.
    fn copy(&mut self, source: &dyn Any);

    /// The value as indented JSON.
    fn to_json(&self) -> Result<String, PayloadError>;

    /// Takes the value that `text` spells.
    fn read_json(&mut self, text: &str) -> Result<(), PayloadError>;
}

impl<T: Clone + Serialize + DeserializeOwned + 'static> Stored for T {
    fn copy(&mut self, source: &dyn Any) {
        if let Some(source) = source.downcast_ref() {
            self.clone_from(source);
        }
    }

    fn to_json(&self) -> Result<String, PayloadError> {
        // Only the wire's encoder refuses what could not be read back, such as NaN.
        Json::encode(self)?;
        serde_json::to_string_pretty(self).map_err(PayloadError::new)
    }

    fn read_json(&mut self, text: &str) -> Result<(), PayloadError> {
        Json::decode(PhantomData, text.as_bytes()).map(|value| *self = value)
    }
}
