//! Brokers and other helpers for the end-to-end tests.
