//! A [`Message`] as the codec's PUBLISH or Will. Text and data are moved, never copied.

use symqtt_codec::v5::{Publish, PublishProperties, Will, WillProperties};

use crate::transport::{Message, QoS, SubscriptionId};

pub(super) fn to_level(qos: QoS) -> symqtt_codec::QoS {
    match qos {
        QoS::AtMostOnce => symqtt_codec::QoS::AtMostOnce,
        QoS::AtLeastOnce => symqtt_codec::QoS::AtLeastOnce,
    }
}

pub(super) fn to_publish(message: Message, packet_id: u16) -> Publish {
    Publish {
        dup: message.duplicate,
        qos: to_level(message.qos),
        retain: message.retain,
        topic: message.topic,
        pkid: (message.qos != QoS::AtMostOnce).then_some(packet_id),
        properties: PublishProperties {
            payload_format_indicator: message.format_indicator,
            message_expiry_interval: message.expiry,
            response_topic: message.response_topic,
            correlation_data: message.correlation_data,
            user_properties: message.user_properties,
            content_type: message.content_type,
            ..PublishProperties::default()
        },
        payload: message.payload,
    }
}

pub(super) fn to_will(message: Message) -> Will {
    Will {
        topic: message.topic,
        payload: message.payload,
        qos: to_level(message.qos),
        retain: message.retain,
        properties: WillProperties {
            will_delay_interval: None,
            payload_format_indicator: message.format_indicator,
            message_expiry_interval: message.expiry,
            content_type: message.content_type,
            response_topic: message.response_topic,
            correlation_data: message.correlation_data,
            user_properties: message.user_properties,
        },
    }
}

pub(super) fn to_message(publish: Publish) -> Message {
    let properties = publish.properties;
    Message {
        topic: publish.topic,
        payload: publish.payload,
        qos: match publish.qos {
            symqtt_codec::QoS::AtMostOnce => QoS::AtMostOnce,
            _ => QoS::AtLeastOnce,
        },
        retain: publish.retain,
        duplicate: publish.dup,
        correlation_data: properties.correlation_data,
        response_topic: properties.response_topic,
        content_type: properties.content_type,
        format_indicator: properties.payload_format_indicator,
        expiry: properties.message_expiry_interval,
        user_properties: properties.user_properties,
        subscription_ids: (properties.subscription_identifiers.into_iter())
            .map(SubscriptionId)
            .collect(),
    }
}
