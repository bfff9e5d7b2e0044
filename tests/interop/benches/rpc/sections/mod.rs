//! What is measured.

mod comparison;
pub(crate) mod fleet;
mod growth;
mod live;

use crate::report::Report;
use crate::scale::Scale;

type Section = fn(&Scale, &mut Report);

pub(crate) const SECTIONS: [(&str, Section); 12] = [
    ("throughput", comparison::throughput),
    ("latency", comparison::latency),
    ("large", comparison::large),
    ("telemetry", comparison::telemetry),
    ("changes", live::changes),
    ("allocations", comparison::allocations),
    ("sustained", growth::sustained),
    ("endurance", growth::endurance),
    ("memory", growth::memory),
    ("cache", growth::cache),
    ("routing", growth::routing),
    ("fleet", fleet::fleet),
];
