//! How each format labels its payloads.

use crate::Payload;
use crate::format::Codec;

/// A DTDL `payloadFormat`.
pub trait Format: Sync {
    /// The content type of its payloads. `None` leaves it to the application.
    const CONTENT_TYPE: Option<&'static str>;

    /// Labels encoded data.
    fn payload(data: bytes::Bytes) -> Payload {
        Self::CONTENT_TYPE.into_iter().fold(Payload::new(data), Payload::with_content_type)
    }
}

impl<C: Codec + Sync> Format for C {
    const CONTENT_TYPE: Option<&'static str> = Some(C::CONTENT_TYPE);

    fn payload(data: bytes::Bytes) -> Payload {
        let payload = if C::IS_UTF8 { Payload::text(data) } else { Payload::new(data) };
        payload.with_content_type(C::CONTENT_TYPE)
    }
}
