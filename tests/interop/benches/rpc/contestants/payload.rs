//! The payloads of `meter.json`, for the contestants that do not read the model.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Action;

pub(super) const NUMBER: i32 = 180;

/// The payload that holds one Property.
pub(super) trait Property:
    Clone + Serialize + DeserializeOwned + Send + Sync + 'static
{
    const NAME: &str;

    /// What every read gives and every write sets.
    fn sample() -> Self;

    /// Panics unless this looks like the sample.
    fn check(&self);
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Level {
    pub(super) level: i32,
}

impl Property for Level {
    const NAME: &str = "level";

    fn sample() -> Self {
        Self { level: NUMBER }
    }

    fn check(&self) {
        assert_eq!(self.level, NUMBER);
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Document {
    pub(super) document: String,
}

impl Property for Document {
    const NAME: &str = "document";

    fn sample() -> Self {
        Self { document: "sixteen letters ".repeat(4000) }
    }

    fn check(&self) {
        assert_eq!(self.document.len(), 64_000);
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Reading {
    pub(super) reading: i32,
}

/// The payloads of a call. `None` is an empty one.
impl Action {
    pub(super) fn request<P: Property>(self) -> Option<P> {
        (self == Self::Write).then(P::sample)
    }

    pub(super) fn respond<P: Property>(self, request: Option<&P>) -> Option<P> {
        if self == Self::Write {
            request.unwrap().check();
        }
        (self == Self::Read).then(P::sample)
    }

    pub(super) fn check<P: Property>(self, response: Option<&P>) {
        if self == Self::Read {
            response.unwrap().check();
        }
    }
}
