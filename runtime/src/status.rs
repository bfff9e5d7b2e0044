//! The statuses of a response, numbered as in HTTP.

pub(crate) const OK: u16 = 200;
pub(crate) const NO_CONTENT: u16 = 204;
pub(crate) const BAD_REQUEST: u16 = 400;
pub(crate) const FORBIDDEN: u16 = 403;
pub(crate) const TIMEOUT: u16 = 408;
pub(crate) const CONFLICT: u16 = 409;
pub(crate) const UNSUPPORTED_MEDIA_TYPE: u16 = 415;
pub(crate) const INTERNAL_ERROR: u16 = 500;
pub(crate) const UNAVAILABLE: u16 = 503;
pub(crate) const VERSION_NOT_SUPPORTED: u16 = 505;
