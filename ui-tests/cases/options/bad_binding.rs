//! Binding options obey the rules that the model does.

dtdl::dtdl_interface!(
    "kettle.json",
    property_topic = "kettles/+/{action}",
    command_topic = "kettles/{senderId}",
    payload_format = "xml",
);

fn main() {}
