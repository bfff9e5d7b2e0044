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
pub(crate) const VALUE_IS_ERROR: Code = Code::new(310);
pub(crate) const TOO_LARGE: Code = Code::new(311);
pub(crate) const PEERS_DIFFER: Code = Code::new(322);
pub(crate) const UNFIT_DEFAULT: Code = Code::new(323);

pub(crate) const BAD_OPTION: Code = Code::new(401);
pub(crate) const NO_MATCH: Code = Code::new(402);
pub(crate) const NAME_TAKEN: Code = Code::new(403);
pub(crate) const NUMBERED_NAME: Code = Code::new(404);
pub(crate) const NAME_CLASH: Code = Code::new(405);
pub(crate) const UNSET_VARIABLE: Code = Code::new(409);

pub(crate) const UNBOUND_MEMBER: Code = Code::new(410);
pub(crate) const SCHEMA_MISMATCH: Code = Code::new(411);
pub(crate) const IDENTIFIER_IS_PROPERTY: Code = Code::new(412);
pub(crate) const UNMENTIONED_PROPERTY: Code = Code::new(413);
pub(crate) const EXCUSED_PROPERTY: Code = Code::new(414);
pub(crate) const BAD_NESTING: Code = Code::new(415);
pub(crate) const BOUND_TWICE: Code = Code::new(416);

pub(crate) const NOT_GRANTABLE: Code = Code::new(420);
pub(crate) const BAD_RESTRICTION: Code = Code::new(421);

pub(crate) const BAD_VARIANTS: Code = Code::new(430);
pub(crate) const CLOSED_FORMAT: Code = Code::new(431);

#[cfg(test)]
mod tests {
    /// The numbers from 300 up that follow `marker` in `text`.
    fn numbers(text: &str, marker: &str) -> Vec<u16> {
        let leading = |rest: &str| {
            rest.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
        };
        text.split(marker).filter_map(leading).filter(|&number| number >= 300).collect()
    }

    #[test]
    fn the_manual_explains_every_code() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/diagnostics.md");
        let explained = numbers(&std::fs::read_to_string(manual).unwrap(), "\n| DTDL");
        assert_eq!(explained, numbers(include_str!("codes.rs"), "Code::new("));
    }
}
