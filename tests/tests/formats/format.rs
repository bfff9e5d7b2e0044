//! The formats, behind one pair of functions.

use std::error::Error;

use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Json,
    Toml,
    Cbor,
    /// `MessagePack` with a struct as a map.
    Named,
    /// `MessagePack` with a struct as an array.
    Compact,
    Postcard,
    Csv,
}

impl Format {
    pub(crate) const SELF_DESCRIBING: [Self; 5] =
        [Self::Json, Self::Toml, Self::Cbor, Self::Named, Self::Compact];

    pub(crate) fn write(self, value: &impl Serialize) -> Result<Vec<u8>, Box<dyn Error>> {
        let mut bytes = Vec::new();
        match self {
            Self::Json => bytes = serde_json::to_vec(value)?,
            Self::Toml => bytes = toml::to_string(value)?.into(),
            Self::Cbor => ciborium::into_writer(value, &mut bytes)?,
            Self::Named => bytes = rmp_serde::to_vec_named(value)?,
            Self::Compact => bytes = rmp_serde::to_vec(value)?,
            Self::Postcard => bytes = postcard::to_allocvec(value)?,
            Self::Csv => csv::Writer::from_writer(&mut bytes).serialize(value)?,
        }
        Ok(bytes)
    }

    pub(crate) fn read<T: DeserializeOwned>(self, bytes: &[u8]) -> Result<T, Box<dyn Error>> {
        Ok(match self {
            Self::Json => serde_json::from_slice(bytes)?,
            Self::Toml => toml::from_slice(bytes)?,
            Self::Cbor => ciborium::from_reader(bytes)?,
            Self::Named | Self::Compact => rmp_serde::from_slice(bytes)?,
            Self::Postcard => postcard::from_bytes(bytes)?,
            Self::Csv => csv::Reader::from_reader(bytes).deserialize().next().ok_or("no row")??,
        })
    }
}
