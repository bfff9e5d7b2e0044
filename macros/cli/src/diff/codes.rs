//! The stable codes of findings, each with what to do instead. `docs/diff.md` explains them.

use dtdl_model::Code;

/// One kind of finding.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) code: Code,
    pub(super) is_breaking: bool,
    pub(super) help: &'static str,
}

const fn breaking(number: u16, help: &'static str) -> Rule {
    Rule { code: Code::new(number), is_breaking: true, help }
}

const fn caution(number: u16, help: &'static str) -> Rule {
    Rule { is_breaking: false, ..breaking(number, help) }
}

// Contents and topics
pub(super) const CONTENT_GONE: Rule = breaking(
    501,
    "keep it until no peer uses it; for another name in Rust alone, use the option `rename`",
);
pub(super) const READ_ONLY: Rule =
    breaking(502, "keep it writable, and have the server refuse the writes that it does not want");
pub(super) const TOPIC: Rule =
    breaking(503, "keep the topic, or serve both versions until every peer has moved");
pub(super) const MODEL_ID: Rule =
    breaking(504, "serve both versions until every peer has moved, or keep the old topic");
pub(super) const LAYOUT: Rule =
    breaking(505, "keep the layout, or serve both versions until every peer has moved");
pub(super) const FORMAT: Rule =
    breaking(506, "keep the format, or give the new version topics of its own and serve both");

// Payloads
pub(super) const PAYLOAD: Rule =
    breaking(510, "leave this Command as it was, and add another with the new payload");
pub(super) const WRAPPER: Rule =
    breaking(511, "keep the payload's form, and put the new one on a new content");
pub(super) const KEY: Rule =
    breaking(512, "keep the name, which is the payload's key; `displayName` is free to change");
pub(super) const ERROR: Rule =
    breaking(513, "keep the errors that it had; a server can refuse any request with a `Fault`");
pub(super) const HEADER_GONE: Rule = breaking(514, "keep the Field until no caller looks at it");
pub(super) const FRAGMENTED: Rule =
    breaking(515, "leave this Property as it was, and add another that is written the new way");

// Values
pub(super) const SCHEMA: Rule =
    breaking(520, "keep the schema, and add an element with the new one under another name");
pub(super) const FIELD_GONE: Rule = breaking(
    521,
    "keep it until no peer uses it; for another name in Rust alone, use the option `rename`",
);
pub(super) const NEW_REQUIRED: Rule = breaking(522, "make the new Field optional");
pub(super) const PRESENCE: Rule =
    breaking(523, "keep it as it was, and let the program deal with a missing value");
pub(super) const POSITION: Rule = breaking(
    524,
    "Avro sends no names, so keep every position; put what is new in a content with a topic of its own",
);
pub(super) const NEW_VALUE: Rule = breaking(
    525,
    "send it only once every reader has the new model; in JSON, readers built with `open_enums` accept it",
);
pub(super) const VALUE_GONE: Rule = breaking(526, "keep the value until no peer sends it");
pub(super) const LITERAL: Rule =
    breaking(527, "keep the `enumValue`, which is what travels; `name` is free to change");
pub(super) const UNIT: Rule =
    breaking(528, "keep it, and add an element with the new measure under another name");
pub(super) const ENFORCED_RANGE: Rule =
    breaking(529, "widen a range in the servers first, and narrow it in the callers first");
pub(super) const REFINEMENT: Rule =
    breaking(530, "keep the option as it was until no peer sends what the other refuses");

// Cautions
pub(super) const ERASED_FIELD: Rule = caution(
    550,
    "have the server keep its value when a write lacks it, or make it a Property of its own",
);
pub(super) const RUST_NAME: Rule =
    caution(551, "update the code, or keep the old name with the option `rename`");
pub(super) const SAME_POSITION: Rule =
    caution(552, "make sure that it means the same, since peers read the one as the other");
pub(super) const IGNORED_WRITE: Rule =
    caution(553, "write it only to servers that have the new model, or read it back");
pub(super) const RANGE: Rule =
    caution(554, "make sure that readers cope with values outside the range that they know");
pub(super) const DEFAULT: Rule =
    caution(555, "give the value in calls that rely on the old default");
pub(super) const SERVICE_GROUP: Rule =
    caution(556, "keep the group, or stop the old members before the new ones start");
pub(super) const TOKEN_NAME: Rule =
    caution(557, "give the new token the value that the old one had");
pub(super) const UNKNOWN_VALUE: Rule = caution(558, "handle `Unknown` until no peer sends it");
pub(super) const UNREAD_ERROR: Rule =
    caution(559, "make sure that callers cope with errors that name no Property");
pub(super) const CHANGE_TOPIC: Rule =
    caution(560, "have watches read often enough with `poll_every` until every peer has moved");

#[cfg(test)]
mod tests {
    /// The numbers that follow `marker` in `text`.
    fn numbers(text: &str, marker: &str) -> Vec<u16> {
        let leading = |rest: &str| rest.trim_start().get(..3)?.parse().ok();
        text.split(marker).filter_map(leading).collect()
    }

    #[test]
    fn the_manual_explains_every_code_under_its_verdict() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/diff.md");
        let manual = std::fs::read_to_string(manual).unwrap();
        let (breaking, cautions) = manual.split_once("\n## Cautions").unwrap();
        let source = include_str!("codes.rs");
        assert_eq!(numbers(breaking, "\n| DTDL0"), numbers(source, "breaking("));
        assert_eq!(numbers(cautions, "\n| DTDL0"), numbers(source, "caution("));
    }
}
