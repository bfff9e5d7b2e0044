//! Shows the runtime's warnings, such as a lost link or a message that could not be read.

use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering};

use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::output;

static IS_SILENT: AtomicBool = AtomicBool::new(false);

pub(super) fn show_warnings() {
    // Only a second subscriber is refused, and there is none.
    let _ = tracing::subscriber::set_global_default(Warnings);
}

/// What is dropped on the way out is no news to a user who has asked for the end.
pub(super) fn fall_silent() {
    IS_SILENT.store(true, Ordering::Relaxed);
}

struct Warnings;

impl Subscriber for Warnings {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event()
            && *metadata.level() <= Level::WARN
            && metadata.target().starts_with("dtdl")
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = Line::default();
        event.record(&mut line);
        if !line.details.is_empty() {
            line.message = format!("{} ({})", line.message, line.details.join(", "));
        }
        if !IS_SILENT.load(Ordering::Relaxed) {
            output::warning(&line.message);
        }
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

#[derive(Default)]
struct Line {
    message: String,
    details: Vec<String>,
}

impl Visit for Line {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        match field.name() {
            "message" => self.message = format!("{value:?}"),
            name => self.details.push(format!("{} {value:?}", name.trim_start_matches("message."))),
        }
    }
}
