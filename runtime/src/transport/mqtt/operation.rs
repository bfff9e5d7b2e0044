//! A publish, subscribe or unsubscribe, from the call to the broker's verdict.

use rumqttc::{
    Packet, RetainForwardRule, Subscribe, SubscribeFilter, SubscribeProperties, Unsubscribe,
};

use super::handshake::Terms;
use super::packet;
use crate::deadline::Moment;
use crate::transport::expiry::Expiry;
use crate::transport::extended::SubscriptionId;
use crate::transport::{
    Completer, Completion, Message, QoS, Reach, ReasonCode, TransportError, rules,
};

const NO_SUBSCRIBERS: ReasonCode = ReasonCode(0x10);
const RETAIN_NOT_SUPPORTED: ReasonCode = ReasonCode(0x9A);
const QOS_NOT_SUPPORTED: ReasonCode = ReasonCode(0x9B);

pub(super) struct Operation {
    pub packet: Packet,
    /// The size of the packet when encoded.
    pub size: usize,
    /// Zero until it is sent. A message keeps it when it is sent again.
    pub packet_id: u16,
    pub expiry: Expiry,
    /// How many connections have ended while it awaited its verdict.
    pub losses: u8,
    /// `None` when it restores a subscription, for which nobody waits.
    completer: Option<Completer>,
}

pub(super) type Started = Result<(Operation, Completion), TransportError>;

impl Operation {
    pub(super) fn publish(message: Message) -> Started {
        rules::check_message(&message)?;
        let (size, expiry) = (message.packet_size(), Expiry::after(message.expiry));
        let packet = Packet::Publish(packet::to_publish(message));
        Ok(Self::new(packet, size, expiry).awaited())
    }

    pub(super) fn subscribe(filter: &str, qos: QoS, id: Option<SubscriptionId>) -> Started {
        rules::check_filter(filter)?;
        let filter = SubscribeFilter::new(filter, packet::to_level(qos));
        Ok(Self::subscription(filter, id).awaited())
    }

    pub(super) fn unsubscribe(filter: &str) -> Started {
        rules::check_filter(filter)?;
        Ok(Self::control(Packet::Unsubscribe(Unsubscribe::new(filter, None))).awaited())
    }

    /// Has no effect if the broker still has the subscription.
    pub(super) fn restore(mut filter: SubscribeFilter, id: Option<SubscriptionId>) -> Self {
        filter.retain_forward_rule = RetainForwardRule::OnNewSubscribe;
        Self::subscription(filter, id)
    }

    fn subscription(filter: SubscribeFilter, id: Option<SubscriptionId>) -> Self {
        let properties = id
            .map(|id| SubscribeProperties { id: Some(id.0 as usize), user_properties: Vec::new() });
        Self::control(Packet::Subscribe(Subscribe::new(filter, properties)))
    }

    fn control(packet: Packet) -> Self {
        let size = packet.size();
        Self::new(packet, size, Expiry::NEVER)
    }

    fn new(packet: Packet, size: usize, expiry: Expiry) -> Self {
        Self { packet, size, packet_id: 0, expiry, losses: 0, completer: None }
    }

    fn awaited(mut self) -> (Self, Completion) {
        let (completer, completion) = Completion::pending();
        self.completer = Some(completer);
        (self, completion)
    }

    pub(super) fn is_restoration(&self) -> bool {
        self.completer.is_none()
    }

    /// What it subscribes to or unsubscribes from.
    pub(super) fn filter(&self) -> Option<&str> {
        match &self.packet {
            Packet::Subscribe(subscribe) => Some(&subscribe.filters.first()?.path),
            Packet::Unsubscribe(unsubscribe) => Some(unsubscribe.filters.first()?),
            _ => None,
        }
    }

    pub(super) fn joins_a_group(&self) -> bool {
        matches!(self.packet, Packet::Subscribe(_)) && self.filter().is_some_and(is_shared)
    }

    /// Whether it must wait for a network connection with a shorter session expiry.
    pub(super) fn needs_other_terms(&self, terms: &Terms) -> bool {
        !terms.suits_a_group && self.joins_a_group()
    }

    pub(super) fn is_publish(&self) -> bool {
        matches!(self.packet, Packet::Publish(_))
    }

    pub(super) fn gets_verdict(&self) -> bool {
        !matches!(&self.packet, Packet::Publish(publish) if publish.qos == rumqttc::QoS::AtMostOnce)
    }

    /// The memory it holds, near enough.
    pub(super) fn weight(&self) -> usize {
        size_of::<Self>() + self.size
    }

    /// Readies the packet for a connection on `terms`, unless the broker would refuse it.
    pub(super) fn prepare(&mut self, terms: &Terms, now: Moment) -> Result<(), TransportError> {
        let (size, limit) = (self.size, terms.max_packet_size);
        if size > limit {
            return Err(TransportError::TooLarge { size, limit });
        }
        match &mut self.packet {
            Packet::Subscribe(subscribe) => subscribe.pkid = self.packet_id,
            Packet::Unsubscribe(unsubscribe) => unsubscribe.pkid = self.packet_id,
            Packet::Publish(publish) => {
                if publish.retain && !terms.allows_retain {
                    return Err(TransportError::PublishRefused(RETAIN_NOT_SUPPORTED));
                }
                if publish.qos != rumqttc::QoS::AtMostOnce && !terms.allows_qos_1 {
                    return Err(TransportError::PublishRefused(QOS_NOT_SUPPORTED));
                }
                publish.pkid = self.packet_id;
                publish.dup = self.losses > 0 && terms.session_resumed;
                if let Some(properties) = &mut publish.properties {
                    self.expiry.refresh(&mut properties.message_expiry_interval, now)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn verdict(&self, code: ReasonCode) -> Result<Reach, TransportError> {
        match code {
            NO_SUBSCRIBERS => Ok(Reach::Nobody),
            ReasonCode(..0x80) => Ok(Reach::Subscribers),
            _ => Err(self.refusal(code)),
        }
    }

    pub(super) fn refusal(&self, code: ReasonCode) -> TransportError {
        match self.packet {
            Packet::Subscribe(_) => TransportError::SubscribeRefused(code),
            Packet::Unsubscribe(_) => TransportError::UnsubscribeRefused(code),
            _ => TransportError::PublishRefused(code),
        }
    }

    pub(super) fn complete(self, verdict: Result<Reach, TransportError>) {
        match (&verdict, &self.packet) {
            (Err(error), _) if self.is_restoration() => {
                tracing::error!(filter = self.filter(), %error, "cannot restore a subscription");
            }
            (Err(error), Packet::Publish(publish)) => {
                tracing::debug!(topic = ?publish.topic, %error, "a publish failed");
            }
            _ => {}
        }
        if let Some(completer) = self.completer {
            completer.conclude(verdict);
        }
    }
}

pub(super) fn is_shared(filter: &str) -> bool {
    rules::split_share(filter).0.is_some()
}
