//! A topic is set for contents that the model lacks.

dtdl::dtdl_interface!(
    "gauge.json",
    command_topic = "gauges/{commandName}",
);

fn main() {}
