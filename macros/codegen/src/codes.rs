//! The stable codes of binding and option faults. `docs/diagnostics.md` explains each.

use dtdl_model::Code;

pub(crate) const UNKNOWN_FORMAT: Code = Code::new(301);
pub(crate) const UNSUPPORTED_FORMAT: Code = Code::new(302);
pub(crate) const FEATURE_OFF: Code = Code::new(303);
pub(crate) const MISSING_TOPIC: Code = Code::new(304);
pub(crate) const UNKNOWN_TOKEN: Code = Code::new(305);
pub(crate) const MISSING_TOKEN: Code = Code::new(306);
pub(crate) const GROUP_WITH_EXECUTOR: Code = Code::new(307);
pub(crate) const MISSING_VALUE_FIELD: Code = Code::new(308);
pub(crate) const NOT_RAW: Code = Code::new(309);

pub(crate) const BAD_OPTION: Code = Code::new(401);
pub(crate) const NO_MATCH: Code = Code::new(402);
pub(crate) const NAME_TAKEN: Code = Code::new(403);
