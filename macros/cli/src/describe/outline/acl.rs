//! What a broker must allow each side.

use std::collections::HashSet;

use super::topics::{CALLER, widen};
use super::{Outline, Role, Side, presence};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Access {
    Publish,
    Subscribe,
}

impl Access {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Publish => "publish",
            Self::Subscribe => "subscribe",
        }
    }
}

/// One access rule. Its tokens stand for the values that this device or client uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Grant {
    pub(crate) access: Access,
    pub(crate) filter: String,
    /// What it is needed for.
    pub(crate) purpose: &'static str,
}

impl Outline<'_> {
    pub(crate) fn acl(&self, side: Side) -> Vec<Grant> {
        let grant = |access, filter, role| Grant { access, filter, purpose: purpose(role) };
        let mut grants = Vec::new();
        for topic in self.topics() {
            if topic.role.publisher() != side {
                grants.push(grant(Access::Subscribe, topic.filter.clone(), topic.role));
                continue;
            }
            // A device answers every caller, and has as many pages as it needs.
            let is_any = |token: &str| token == "page" || CALLER.contains(&token);
            let filter = widen(&topic.address, |token| side == Side::Device && is_any(token));
            grants.push(grant(Access::Publish, filter, topic.role));
            // A gateway listens for a Will that has replaced its own message.
            if topic.address == presence::GATEWAY {
                grants.push(grant(Access::Subscribe, topic.address.clone(), topic.role));
            }
        }
        let mut seen = HashSet::new();
        grants.retain(|grant| seen.insert(grant.clone()));
        grants.sort_by_key(|grant| grant.access);
        grants
    }
}

fn purpose(role: Role) -> &'static str {
    match role {
        Role::Request => "requests",
        Role::Response => "responses",
        Role::Change => "changes",
        Role::Telemetry => "telemetry",
        Role::Presence => "presence",
    }
}
