//! Writes results to standard output and messages to standard error.

use std::io::{self, ErrorKind, Write};

use clap::builder::styling::AnsiColor;
use dtdl_model::{Diagnostic, MAX_SHOWN, Skipped, Sources, Style, render_all};

/// Writes `text` to standard output. A reader that has left, as `head` does, is not an error.
pub(crate) fn result(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Writes a line to standard error, without its colours unless the user would want them.
pub(crate) fn message(text: &str) {
    // There is nowhere left to report a failure, and the exit status still tells the verdict.
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub(crate) fn error(text: &str) {
    let red = AnsiColor::Red.on_default().bold();
    message(&format!("{red}error{red:#}: {text}"));
}

/// `text` with JSON's escape for each character that could steer a terminal or reorder a line.
pub(crate) fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            safe.extend(format!("\\u{:04x}", u32::from(character)).chars());
        } else {
            safe.push(character);
        }
    }
    safe
}

pub(crate) fn faults(faults: &[Diagnostic], sources: &Sources) {
    if !faults.is_empty() {
        message(&render_all(faults, sources, Style::Ansi));
    }
}

pub(crate) fn skipped(sources: &Sources) {
    for Skipped { name, reason, .. } in sources.skipped().iter().take(MAX_SHOWN) {
        message(&format!("note: skipped {name:?}, since {reason}"));
    }
    if let Some(more @ 1..) = sources.skipped().len().checked_sub(MAX_SHOWN) {
        message(&format!("note: skipped {more} more"));
    }
}

/// The first few of `items`, between commas.
#[cfg(feature = "devices")]
pub(crate) fn listed(items: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let mut items: Vec<_> = items.collect();
    let more = items.len().saturating_sub(SHOWN);
    items.truncate(SHOWN);
    match (items.join(", "), more) {
        (none, _) if none.is_empty() => "none at all".to_owned(),
        (all, 0) => all,
        (some, more) => format!("{some} and {more} more"),
    }
}
