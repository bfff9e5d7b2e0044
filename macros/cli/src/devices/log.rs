//! What a verb says while it runs, and the runtime's warnings, such as of a dropped message.
//!
//! A thread of its own writes them, so that a reader who stalls holds up no device and no broker.

use std::fmt::Debug;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, SyncSender};
use std::thread;
use std::time::Duration;

use clap::builder::styling::AnsiColor;
use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::output::{self, inert};

/// How many lines may wait, and how long each may be, before the rest is left out.
const BACKLOG: usize = 4096;
const LONGEST: usize = 16 << 10;

static IS_CLOSED: AtomicBool = AtomicBool::new(false);
static LOST: AtomicUsize = AtomicUsize::new(0);
static QUEUE: LazyLock<SyncSender<Entry>> = LazyLock::new(|| {
    let (queue, entries) = mpsc::sync_channel(BACKLOG);
    thread::spawn(move || {
        for entry in entries {
            match entry {
                Entry::Line(line) => output::message(&line),
                Entry::End(written) => drop(written),
            }
            if let lost @ 1.. = LOST.swap(0, Ordering::Relaxed) {
                output::message(&format!("note: {lost} lines came faster than they were read"));
            }
        }
    });
    queue
});

enum Entry {
    Line(String),
    /// Dropped once all before it has been written.
    End(SyncSender<()>),
}

pub(super) fn line(text: &str) {
    enqueue("", text);
}

pub(super) fn note(text: &str) {
    enqueue("note: ", text);
}

pub(super) fn warning(text: &str) {
    let yellow = AnsiColor::Yellow.on_default().bold();
    enqueue(&format!("{yellow}warning{yellow:#}: "), text);
}

fn enqueue(label: &str, text: &str) {
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    let line =
        format!("{label}{}{}", inert(shown), if shown.len() < text.len() { "..." } else { "" });
    if !IS_CLOSED.load(Ordering::Relaxed) && QUEUE.try_send(Entry::Line(line)).is_err() {
        LOST.fetch_add(1, Ordering::Relaxed);
    }
}

pub(super) fn show_warnings() {
    // Only a second subscriber is refused, and there is none.
    let _ = tracing::subscriber::set_global_default(Warnings::default());
}

/// Writes what is waiting, if that is quick. What is dropped on the way out is no news to the user.
pub(super) fn close() {
    IS_CLOSED.store(true, Ordering::Relaxed);
    let (written, waiting) = mpsc::sync_channel(0);
    if QUEUE.try_send(Entry::End(written)).is_ok() {
        let _ = waiting.recv_timeout(Duration::from_secs(1));
    }
}

#[derive(Default)]
struct Warnings {
    has_timed_out: AtomicBool,
}

impl Subscriber for Warnings {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event()
            && *metadata.level() <= Level::WARN
            && metadata.target().starts_with("dtdl")
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = Line::default();
        event.record(&mut line);
        let Line { message, cause, details } = line;
        // The session tells of outages. A read of all Properties times out once for each.
        if message == "reconnecting"
            || message.starts_with("a call timed out")
                && self.has_timed_out.swap(true, Ordering::Relaxed)
        {
            return;
        }
        let details =
            if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        warning(&format!("{message}{cause}{details}"));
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
    /// With the colon that leads to it.
    cause: String,
    details: Vec<String>,
}

impl Visit for Line {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        match field.name() {
            "message" => self.message = format!("{value:?}"),
            "error" | "cause" => self.cause = format!(": {value:?}"),
            name => self.details.push(format!("{} {value:?}", name.trim_start_matches("message."))),
        }
    }
}
