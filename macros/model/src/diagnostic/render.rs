//! Draws diagnostics with an excerpt of the model.

use std::fmt::Write;

use crate::{Diagnostic, Severity, Sources, Span};

/// How many diagnostics are worth showing at once.
pub const MAX_SHOWN: usize = 20;

/// How many characters of a line an excerpt shows, and how many of them may precede the fault.
const WINDOW: usize = 120;
const LEAD_IN: usize = 40;

/// Sets the excerpt under the message. In a macro's error, rustc does the indenting.
const INDENT: &str = "      ";

/// Whether rendered text has colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Plain text.
    Plain,
    /// ANSI colours, for a terminal.
    Ansi,
}

const RED: &str = "1;31";
const YELLOW: &str = "1;33";
const BLUE: &str = "1;34";
const BOLD: &str = "1";

impl Style {
    fn paint(self, colour: &str, text: &str) -> String {
        match self {
            Self::Plain => text.to_owned(),
            Self::Ansi => format!("\x1b[{colour}m{text}\x1b[0m"),
        }
    }
}

impl Severity {
    fn colour(self) -> &'static str {
        match self {
            Self::Error => RED,
            Self::Warning => YELLOW,
        }
    }
}

impl Diagnostic {
    /// The whole report, from `error` or `warning` to the help line, without a final newline.
    #[must_use]
    pub fn render(&self, sources: &Sources, style: Style) -> String {
        let lead = match self.severity {
            Severity::Error => self.severity.to_string(),
            Severity::Warning => format!("{}[{}]", self.severity, self.code),
        };
        let text = self.draw(sources, style).replace('\n', &format!("\n{INDENT}"));
        format!("{}: {text}", style.paint(self.severity.colour(), &lead))
    }

    /// The report without what rustc adds: the indentation, the severity and a warning's code.
    #[must_use]
    pub fn render_for_compiler(&self, sources: &Sources) -> String {
        self.draw(sources, Style::Plain)
    }

    fn draw(&self, sources: &Sources, style: Style) -> String {
        let primary = self.span.map(|span| (span, "^", self.severity.colour(), ""));
        let labels = self.labels.iter().map(|label| (label.span, "-", BLUE, &*label.message));
        let places: Vec<_> = primary.into_iter().chain(labels).collect();
        let last_line = places.iter().map(|place| sources.locate(place.0).line).max();
        let margin = " ".repeat(last_line.map_or(0, |line| line.to_string().len()));
        let bar = style.paint(BLUE, "|");

        let code = if self.is_error() { format!("{}: ", self.code) } else { String::new() };
        let mut out = style.paint(BOLD, &(code + &self.message));
        for (span, mark, colour, note) in places {
            let at = sources.locate(span);
            let excerpt = Excerpt::of(&sources[span.source].text, span);
            let number = style.paint(BLUE, &format!("{:>1$}", at.line, margin.len()));
            let marks = format!("{} {note}", mark.repeat(excerpt.marked));
            let _ = write!(
                out,
                "\n{margin}{} {}:{}:{}\n{margin} {bar}\n{number} {bar} {}\n{margin} {bar} {}{}",
                style.paint(BLUE, "-->"),
                at.file,
                at.line,
                at.column,
                excerpt.line,
                " ".repeat(excerpt.offset),
                style.paint(colour, marks.trim_end()),
            );
        }
        if let Some(help) = &self.help {
            let (equals, word) = (style.paint(BLUE, "="), style.paint(BOLD, "help"));
            let _ = write!(out, "\n{margin} {equals} {word}: {help}");
        }
        out
    }
}

/// Renders the first [`MAX_SHOWN`] warnings and then as many errors, and says how many more there
/// are of each.
#[must_use]
pub fn render_all(diagnostics: &[Diagnostic], sources: &Sources, style: Style) -> String {
    let mut reports = Vec::new();
    for severity in [Severity::Warning, Severity::Error] {
        let all = || diagnostics.iter().filter(|fault| fault.severity == severity);
        reports.extend(all().take(MAX_SHOWN).map(|fault| fault.render(sources, style)));
        let lead = style.paint(severity.colour(), &severity.to_string());
        reports.extend(omitted_note(severity, all().count()).map(|note| format!("{lead}: {note}")));
    }
    reports.join("\n\n")
}

/// The line that follows the first [`MAX_SHOWN`] of `total` diagnostics, if there are more.
#[must_use]
pub fn omitted_note(severity: Severity, total: usize) -> Option<String> {
    let (one, several) = match severity {
        Severity::Error => ("fault in the model", "faults in the model"),
        Severity::Warning => ("warning", "warnings"),
    };
    match total.saturating_sub(MAX_SHOWN) {
        0 => None,
        1 => Some(format!("1 more {one} is not shown")),
        more => Some(format!("{more} more {several} are not shown")),
    }
}

/// The part of a span's first line that is shown, measured in terminal cells.
struct Excerpt {
    line: String,
    offset: usize,
    marked: usize,
}

impl Excerpt {
    fn of(text: &str, span: Span) -> Self {
        let (before, rest) = text.split_at(text.floor_char_boundary(span.start as usize));
        // A line can be as long as the file. This much holds more characters than are shown.
        let reach = (WINDOW + 3) * char::MAX.len_utf8();
        let before = &before[before.ceil_char_boundary(before.len().saturating_sub(reach))..];
        let rest = &rest[..rest.floor_char_boundary(reach)];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.lines().next().unwrap_or_default();
        let length = span.end.saturating_sub(span.start) as usize;
        let marked = rest[..rest.floor_char_boundary(length)].chars().count();

        let (lead, tail) = (before.chars().count(), rest.chars().count());
        let skipped = if lead + tail > WINDOW { lead.saturating_sub(LEAD_IN) } else { 0 };
        let room = WINDOW - (lead - skipped);
        let mut line = if skipped > 0 { "...".to_owned() } else { String::new() };
        line += &printable(before.chars().skip(skipped));
        let offset = cells(&line);
        let marked = cells(&printable(rest.chars().take(marked.min(room)))).max(1);
        line += &printable(rest.chars().take(room));
        if tail > room {
            line += "...";
        }
        Self { line, offset, marked }
    }
}

fn printable(characters: impl Iterator<Item = char>) -> String {
    let visible = |c: char| {
        if c.is_control() && c != '\t' { char::REPLACEMENT_CHARACTER } else { c }
    };
    characters.map(visible).collect::<String>().replace('\t', "    ")
}

/// The width on a terminal: combining marks take no cell; East Asian scripts and emoji take two.
fn cells(text: &str) -> usize {
    let width = |character| match character as u32 {
        0x300..=0x36F | 0x200B..=0x200F | 0xFE00..=0xFE0F => 0,
        0x1100..=0x115F
        | 0x2E80..=0xA4CF
        | 0xAC00..=0xD7A3
        | 0xF900..=0xFAFF
        | 0xFF01..=0xFF60
        | 0x1F300..=0x1FAFF
        | 0x20000..=0x3FFFD => 2,
        _ => 1,
    };
    text.chars().map(width).sum()
}
