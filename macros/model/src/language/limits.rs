//! The size limits of each DTDL version and limit extension.

/// The limits in force for an element.
pub(crate) struct Limits {
    pub(crate) id: usize,
    pub(crate) interface_id: usize,
    pub(crate) name: usize,
    pub(crate) display_name: usize,
    pub(crate) description: usize,
    pub(crate) schema_depth: usize,
    pub(crate) extends_depth: usize,
    pub(crate) extends_count: usize,
    /// Elements under an Interface, counting a shared schema at each use.
    pub(crate) element_count: usize,
    pub(crate) interface_bytes: usize,
}

const V2: Limits = Limits {
    id: 2048,
    interface_id: 128,
    name: 64,
    display_name: 64,
    description: 512,
    schema_depth: 5,
    extends_depth: 10,
    extends_count: usize::MAX,
    element_count: usize::MAX,
    interface_bytes: usize::MAX,
};
const V3: Limits = Limits {
    name: 512,
    display_name: 512,
    extends_count: 1024,
    element_count: 100_000,
    interface_bytes: 1 << 20,
    ..V2
};
const V4: Limits = Limits { schema_depth: 8, extends_depth: 12, ..V3 };
const AIO: Limits =
    Limits { id: 512, interface_id: 256, description: 2048, schema_depth: 12, ..V4 };
const ONVIF: Limits = Limits { description: 4096, schema_depth: 24, ..AIO };

/// The limit extensions, all for DTDL v4.
pub(crate) static EXTENSIONS: [(&str, &Limits); 2] =
    [("dtmi:dtdl:limits:aio;1", &AIO), ("dtmi:dtdl:limits:onvif;1", &ONVIF)];

impl Limits {
    pub(crate) fn of_version(version: u8) -> &'static Self {
        match version {
            2 => &V2,
            3 => &V3,
            _ => &V4,
        }
    }
}

/// The longest a text may be.
#[derive(Clone, Copy)]
pub(crate) enum Length {
    Any,
    Fixed(usize),
    Name,
    DisplayName,
    Description,
}

impl Length {
    pub(crate) fn under(self, limits: &Limits) -> usize {
        match self {
            Self::Any => usize::MAX,
            Self::Fixed(length) => length,
            Self::Name => limits.name,
            Self::DisplayName => limits.display_name,
            Self::Description => limits.description,
        }
    }
}
