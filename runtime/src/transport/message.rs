use bytes::Bytes;

use super::SubscriptionId;

/// How hard the network tries to deliver a message.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum QoS {
    /// Level 0: sent once and never acknowledged, so it may be lost.
    AtMostOnce,
    /// Level 1: sent until acknowledged, so it may arrive twice.
    #[default]
    AtLeastOnce,
}

/// An MQTT 5 application message.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The topic name.
    pub topic: String,
    /// The body.
    pub payload: Bytes,
    /// The quality of service.
    pub qos: QoS,
    /// Whether the broker keeps the message for later subscribers or, on receipt, had kept it.
    pub retain: bool,
    /// On receipt, whether the broker may have delivered the message before.
    pub duplicate: bool,
    /// The Correlation Data property.
    pub correlation_data: Option<Bytes>,
    /// The Response Topic property.
    pub response_topic: Option<String>,
    /// The Content Type property.
    pub content_type: Option<String>,
    /// The Payload Format Indicator property: 1 for UTF-8, 0 for bytes.
    pub format_indicator: Option<u8>,
    /// The Message Expiry Interval property, in seconds.
    pub expiry: Option<u32>,
    /// The user properties, in order. Names may repeat.
    pub user_properties: Vec<(String, String)>,
    /// On receipt, the subscriptions that it came through, as far as they have identifiers.
    pub(crate) subscription_ids: Vec<SubscriptionId>,
}

impl Message {
    /// The size of the largest packet that MQTT can frame.
    pub(crate) const MAX_PACKET_SIZE: usize = 1 + 4 + 268_435_455;

    /// An unretained message at [`QoS::AtLeastOnce`] without properties.
    pub fn new(topic: impl Into<String>, payload: impl Into<Bytes>) -> Self {
        Self { topic: topic.into(), payload: payload.into(), ..Self::default() }
    }

    /// The value of the first user property called `name`.
    #[must_use]
    pub fn user_property(&self, name: &str) -> Option<&str> {
        let (_, value) = self.user_properties.iter().find(|(key, _)| key == name)?;
        Some(value)
    }

    /// Whether both could be deliveries of one published message.
    pub(crate) fn is_copy_of(&self, other: &Self) -> bool {
        self.correlation_data == other.correlation_data
            && self.topic == other.topic
            && self.user_properties == other.user_properties
            && self.payload == other.payload
    }

    /// The size in bytes of the PUBLISH packet that carries this message.
    #[must_use]
    pub fn packet_size(&self) -> usize {
        // A property starts with a one-byte id; text and binary data with a two-byte length.
        let sized = |length: Option<usize>| length.map_or(0, |length| 1 + 2 + length);
        let pair = |(name, value): &(String, String)| 1 + 2 + name.len() + 2 + value.len();
        let properties = sized(self.correlation_data.as_ref().map(Bytes::len))
            + sized(self.response_topic.as_ref().map(String::len))
            + sized(self.content_type.as_ref().map(String::len))
            + self.format_indicator.map_or(0, |_| 1 + 1)
            + self.expiry.map_or(0, |_| 1 + 4)
            + self.user_properties.iter().map(pair).sum::<usize>();
        let packet_id = if self.qos == QoS::AtMostOnce { 0 } else { 2 };
        let header = 2 + self.topic.len() + packet_id + with_length_prefix(properties);
        1 + with_length_prefix(header + self.payload.len())
    }
}

/// Adds the size of the variable byte integer that announces `length` bytes.
fn with_length_prefix(length: usize) -> usize {
    length
        + match length {
            0..0x80 => 1,
            0x80..0x4000 => 2,
            0x4000..0x20_0000 => 3,
            _ => 4,
        }
}

/// Identifies a delivered message to the transport that must acknowledge it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Receipt {
    epoch: u64,
    packet_id: u16,
}

impl Receipt {
    /// A receipt for the packet `packet_id` of the network connection numbered `epoch`.
    #[must_use]
    pub fn new(epoch: u64, packet_id: u16) -> Self {
        Self { epoch, packet_id }
    }

    /// Which network connection delivered the message.
    #[must_use]
    pub fn epoch(self) -> u64 {
        self.epoch
    }

    /// The message's packet id on that connection.
    #[must_use]
    pub fn packet_id(self) -> u16 {
        self.packet_id
    }
}
