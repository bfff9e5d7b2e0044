//! Typed MQTT 5 clients and servers from a DTDL model.
