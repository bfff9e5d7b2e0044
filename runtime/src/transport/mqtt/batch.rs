//! Several changes to subscriptions in one packet.

use std::collections::VecDeque;

use rumqttc::Packet;

use super::handshake::Terms;
use super::operation::Operation;
use super::suspects::is_suspect;

/// AWS IoT Core takes no more, and Azure Event Grid ten.
const MAX_FILTERS: usize = 8;

/// Takes the operations that can travel with `first` off the front of `waiting`, and gives them
/// with the packet for all.
pub(super) fn gather(
    first: &Operation,
    waiting: &mut VecDeque<Operation>,
    terms: &Terms,
) -> (Packet, Vec<Operation>) {
    let (mut packet, mut size, mut riders) = (first.packet.clone(), first.size, Vec::new());
    while !is_suspect(first)
        && riders.len() + 1 < MAX_FILTERS
        && let Some(mut next) = waiting.pop_front_if(|next| {
            size += next.size;
            size <= terms.max_packet_size
                && !is_suspect(next)
                && !next.needs_other_terms(terms)
                && add(&mut packet, &next.packet)
        })
    {
        next.packet_id = first.packet_id;
        riders.push(next);
    }
    if let Packet::Subscribe(subscribe) = &mut packet {
        subscribe.properties.take_if(|_| !terms.allows_subscription_ids);
    }
    (packet, riders)
}

/// Adds the filter of `next` to `packet`, if they are alike in all else.
fn add(packet: &mut Packet, next: &Packet) -> bool {
    match (packet, next) {
        (Packet::Subscribe(all), Packet::Subscribe(next)) if all.properties == next.properties => {
            all.filters.extend_from_slice(&next.filters);
        }
        (Packet::Unsubscribe(all), Packet::Unsubscribe(next)) => {
            all.filters.extend_from_slice(&next.filters);
        }
        _ => return false,
    }
    true
}
