//! What the protocol adds to a message, whatever the model: MQTT properties and headers.

use dtdl_codegen::wire::Format;

use super::Side;

/// What the messages of a topic are to the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Request,
    Response,
    Change,
    Telemetry,
    Presence,
}

/// An MQTT 5 user property, or one of the properties that MQTT defines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub(crate) name: &'static str,
    pub(crate) is_required: bool,
    pub(crate) meaning: &'static str,
}

const fn required(name: &'static str, meaning: &'static str) -> Header {
    Header { name, is_required: true, meaning }
}

const fn optional(name: &'static str, meaning: &'static str) -> Header {
    Header { name, is_required: false, meaning }
}

const STAMPS: [Header; 3] = [
    optional("__protVer", "The protocol's version, `1.0`."),
    optional("__ts", "The sender's clock: `<Unix ms>:<counter>:<node>`."),
    optional("__srcId", "The sender's MQTT client id."),
];
const REVISION: &str = "dtdl-revision";
const PRIORITY: Header = optional("$high_priority", "Empty; a hint to the broker.");
const REQUEST: &[Header] = &[
    PRIORITY,
    optional("$partition", "The caller's client id, for service groups."),
    optional("dtdl-if-revision", "On a write: the revision that must still hold."),
];
const ANSWER: &[Header] = &[
    required("__stat", "200, 204 without a payload, or from 400 a failure."),
    optional("__apErr", "`true` if the handler failed, else `false`."),
    optional("__stMsg", "On a failure: what went wrong."),
    optional("__propName", "On a failure: the header at fault."),
    optional("__propVal", "On a failure: that header's value."),
    PRIORITY,
];
const RESPONSE: &[Header] = &[
    optional(REVISION, "On a read, from a device that publishes changes: the value's revision."),
    optional("__supProtMajVer", "With 505: the major versions that are supported."),
    optional("__requestProtVer", "With 505: the version that was refused."),
    optional("dtdl-resend", "On a failure: send it again. With 500 it may have run before."),
];
const CHANGE: &[Header] = &[required(REVISION, "`<start, Unix microseconds>:<random>:<count>`.")];
const TELEMETRY: &[Header] = &[optional("dtdl-cleared", "Empty; marks the message that clears.")];

impl Role {
    pub(super) const ALL: [Self; 5] =
        [Self::Request, Self::Response, Self::Change, Self::Telemetry, Self::Presence];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Request => "Request",
            Self::Response => "Response",
            Self::Change => "Change",
            Self::Telemetry => "Telemetry",
            Self::Presence => "Presence",
        }
    }

    pub(crate) fn publisher(self) -> Side {
        if self == Self::Request { Side::Client } else { Side::Device }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::Request => "QoS 1, not retained. Subscribe for the response before sending.",
            Self::Response => {
                "QoS 1, not retained. It goes to the request's Response Topic, which the caller \
                 may choose. The one shown is the default."
            }
            Self::Change => {
                "QoS 1, not retained. It is the response that a read would get, and is sent only \
                 by a device that publishes changes."
            }
            Self::Telemetry => "QoS 1 and not retained, unless the sender chooses otherwise.",
            Self::Presence => {
                "QoS 1, retained, and JSON whatever the model's format. It is sent only by a \
                 device that announces itself, every 30 s. The gateway's message expires after \
                 90 s, and is its Last Will with `online` false."
            }
        }
    }

    /// The name and meaning of a message without a payload, which any of its topics may carry.
    pub(crate) fn common_message(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::Request => None,
            Self::Response | Self::Change => {
                Some(("failure", "A failure has a `__stat` of 400 or more, and no payload."))
            }
            Self::Telemetry | Self::Presence => {
                Some(("cleared", "A retained message without a payload clears the one before."))
            }
        }
    }

    /// The properties that MQTT defines, but for those that tell the format.
    pub(crate) fn properties(self) -> Vec<Header> {
        const CORRELATION: &str = "Correlation Data";
        const EXPIRY: &str = "Message Expiry";
        match self {
            Self::Request => vec![
                required("Response Topic", "Where to answer."),
                required(CORRELATION, "16 bytes, new for each request."),
                required(EXPIRY, "The timeout in seconds, at least 1."),
            ],
            Self::Response => vec![
                required(CORRELATION, "That of the request."),
                optional(EXPIRY, "The seconds that are left of the timeout."),
            ],
            Self::Telemetry => vec![
                optional(CORRELATION, "16 bytes, new for each message."),
                optional(EXPIRY, "By default 10 seconds."),
            ],
            Self::Change | Self::Presence => {
                vec![optional(EXPIRY, "How many seconds the broker may hold it.")]
            }
        }
    }

    pub(crate) fn user_properties(self) -> Vec<Header> {
        match self {
            Self::Request => [&STAMPS, REQUEST].concat(),
            Self::Response => [ANSWER, RESPONSE, &STAMPS].concat(),
            Self::Change => [ANSWER, CHANGE, &STAMPS].concat(),
            Self::Telemetry => [&STAMPS, TELEMETRY].concat(),
            Self::Presence => Vec::new(),
        }
    }

    /// The Content Type and Payload Format Indicator, unless the application chooses them.
    pub(crate) fn content(self, format: Format) -> Option<(&'static str, u8)> {
        match (self, format) {
            (Self::Presence, _) | (_, Format::Json) => Some(("application/json", 1)),
            (_, Format::Avro) => Some(("application/avro", 0)),
            (_, Format::Raw) => Some(("application/octet-stream", 0)),
            (_, Format::Custom) => None,
        }
    }
}
