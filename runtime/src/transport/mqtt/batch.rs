//! Several changes to subscriptions in one packet.

use std::collections::VecDeque;
use std::iter::once;

use super::handshake::Terms;
use super::operation::{Operation, Request};
use super::packet::Outgoing;
use super::suspects::is_suspect;

/// AWS IoT Core takes no more, and Azure Event Grid ten.
const MAX_FILTERS: usize = 8;

/// Takes the operations that can travel with `first` off the front of `waiting`, and gives them
/// with the packet for all.
pub(super) fn gather(
    first: &Operation,
    waiting: &mut VecDeque<Operation>,
    terms: &Terms,
) -> (Outgoing, Vec<Operation>) {
    let (mut size, mut riders) = (first.size, Vec::new());
    while !is_suspect(first)
        && riders.len() + 1 < MAX_FILTERS
        && let Some(mut next) = waiting.pop_front_if(|next| {
            size += next.size;
            size <= terms.max_packet_size
                && !is_suspect(next)
                && !next.needs_other_terms(terms)
                && are_alike(&first.request, &next.request)
        })
    {
        next.packet_id = first.packet_id;
        riders.push(next);
    }
    let all = once(first).chain(&riders);
    let packet = if let Request::Subscribe(_, id) = first.request {
        let filters = all.filter_map(|operation| match &operation.request {
            Request::Subscribe(filter, _) => Some(filter),
            _ => None,
        });
        Outgoing::subscribe(first.packet_id, filters, id.filter(|_| terms.allows_subscription_ids))
    } else {
        Outgoing::unsubscribe(first.packet_id, all.filter_map(Operation::filter))
    };
    (packet, riders)
}

/// Whether they differ in nothing but their filters.
fn are_alike(first: &Request, next: &Request) -> bool {
    match (first, next) {
        (Request::Subscribe(_, first), Request::Subscribe(_, next)) => first == next,
        (Request::Unsubscribe(_), Request::Unsubscribe(_)) => true,
        _ => false,
    }
}
