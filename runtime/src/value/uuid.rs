use std::fmt;
use std::str::FromStr;

use super::ValueError;
use super::text::{debug_as_display, serde_as_text};

const MALFORMED: ValueError = ValueError::new("uuid", "expected 8-4-4-4-12 hexadecimal digits");

/// The DTDL `uuid` schema.
///
/// Converts to and from [`uuid::Uuid`], and differs from it in being a string in Avro too.
/// The default is the nil UUID.
///
/// ```
/// let id: dtdl::Uuid = "0A1B2C3D-0000-4000-8000-00000000002A".parse()?;
/// assert_eq!(id.to_string(), "0a1b2c3d-0000-4000-8000-00000000002a");
/// # Ok::<(), dtdl::ValueError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Uuid(uuid::Uuid);

impl Uuid {
    /// The UUID with these bytes, in the order they are written.
    #[must_use]
    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(uuid::Uuid::from_bytes(bytes))
    }

    /// The bytes, in the order they are written.
    #[must_use]
    pub const fn as_bytes(&self) -> &[u8; 16] {
        self.0.as_bytes()
    }
}

impl From<uuid::Uuid> for Uuid {
    fn from(id: uuid::Uuid) -> Self {
        Self(id)
    }
}

impl From<Uuid> for uuid::Uuid {
    fn from(id: Uuid) -> Self {
        id.0
    }
}

impl FromStr for Uuid {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        uuid::Uuid::try_parse(text).map(Self).map_err(|_| MALFORMED)
    }
}

impl fmt::Display for Uuid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

debug_as_display!(Uuid);
serde_as_text!(Uuid, "a uuid string");
