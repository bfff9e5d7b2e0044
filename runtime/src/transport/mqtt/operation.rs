//! A publish, subscribe or unsubscribe, from the call to the broker's verdict.

use super::handshake::Terms;
use super::packet::{Filter, Outgoing};
use crate::deadline::Moment;
use crate::transport::expiry::Expiry;
use crate::transport::filter::split_share;
use crate::transport::{
    Completer, Completion, Message, QoS, Reach, ReasonCode, SubscriptionId, TransportError, rules,
};

const NO_SUBSCRIBERS: ReasonCode = ReasonCode(0x10);
const RETAIN_NOT_SUPPORTED: ReasonCode = ReasonCode(0x9A);
const QOS_NOT_SUPPORTED: ReasonCode = ReasonCode(0x9B);

/// What an operation asks of the broker.
pub(super) enum Request {
    Publish(Message),
    Subscribe(Filter, Option<SubscriptionId>),
    Unsubscribe(String),
}

pub(super) struct Operation {
    pub request: Request,
    /// The size of a packet that carries it alone.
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
        Ok(Self::new(Request::Publish(message), size, expiry).awaited())
    }

    pub(super) fn subscribe(filter: &str, qos: QoS, id: Option<SubscriptionId>) -> Started {
        rules::check_filter(filter)?;
        let filter = Filter { path: filter.into(), qos, restores: false };
        Ok(Self::subscription(filter, id).awaited())
    }

    pub(super) fn unsubscribe(filter: &str) -> Started {
        rules::check_filter(filter)?;
        let size = Outgoing::unsubscribe(0, [filter]).size();
        Ok(Self::new(Request::Unsubscribe(filter.into()), size, Expiry::NEVER).awaited())
    }

    /// Has no effect if the broker still has the subscription.
    pub(super) fn restore(filter: Filter, id: Option<SubscriptionId>) -> Self {
        Self::subscription(Filter { restores: true, ..filter }, id)
    }

    fn subscription(filter: Filter, id: Option<SubscriptionId>) -> Self {
        let size = Outgoing::subscribe(0, [&filter], id).size();
        Self::new(Request::Subscribe(filter, id), size, Expiry::NEVER)
    }

    fn new(request: Request, size: usize, expiry: Expiry) -> Self {
        Self { request, size, packet_id: 0, expiry, losses: 0, completer: None }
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
        match &self.request {
            Request::Subscribe(Filter { path, .. }, _) | Request::Unsubscribe(path) => Some(path),
            Request::Publish(_) => None,
        }
    }

    pub(super) fn joins_a_group(&self) -> bool {
        matches!(self.request, Request::Subscribe(..)) && self.filter().is_some_and(is_shared)
    }

    /// Whether it must wait for a network connection with a shorter session expiry.
    pub(super) fn needs_other_terms(&self, terms: &Terms) -> bool {
        !terms.suits_a_group && self.joins_a_group()
    }

    pub(super) fn is_publish(&self) -> bool {
        matches!(self.request, Request::Publish(_))
    }

    pub(super) fn gets_verdict(&self) -> bool {
        !matches!(&self.request, Request::Publish(message) if message.qos == QoS::AtMostOnce)
    }

    /// The memory it holds, near enough.
    pub(super) fn weight(&self) -> usize {
        size_of::<Self>() + self.size
    }

    /// Readies the request for a connection on `terms`, unless the broker would refuse it.
    pub(super) fn prepare(&mut self, terms: &Terms, now: Moment) -> Result<(), TransportError> {
        let (size, limit) = (self.size, terms.max_packet_size);
        if size > limit {
            return Err(TransportError::TooLarge { size, limit });
        }
        if let Request::Publish(message) = &mut self.request {
            if message.retain && !terms.allows_retain {
                return Err(TransportError::PublishRefused(RETAIN_NOT_SUPPORTED));
            }
            if message.qos != QoS::AtMostOnce && !terms.allows_qos_1 {
                return Err(TransportError::PublishRefused(QOS_NOT_SUPPORTED));
            }
            message.duplicate = self.losses > 0 && terms.session_resumed;
            self.expiry.refresh(&mut message.expiry, now)?;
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
        match self.request {
            Request::Subscribe(..) => TransportError::SubscribeRefused(code),
            Request::Unsubscribe(_) => TransportError::UnsubscribeRefused(code),
            Request::Publish(_) => TransportError::PublishRefused(code),
        }
    }

    pub(super) fn complete(self, verdict: Result<Reach, TransportError>) {
        match (&verdict, &self.request) {
            (Err(error), _) if self.is_restoration() => {
                tracing::error!(filter = self.filter(), %error, "cannot restore a subscription");
            }
            (Err(error), Request::Publish(message)) => {
                tracing::debug!(topic = message.topic, %error, "a publish failed");
            }
            _ => {}
        }
        if let Some(completer) = self.completer {
            completer.conclude(verdict);
        }
    }
}

pub(super) fn is_shared(filter: &str) -> bool {
    split_share(filter).0.is_some()
}
