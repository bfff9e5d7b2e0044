//! Loads and validates DTDL models.
