//! The blocks of a page, as plain text and as Markdown.

use dtdl_codegen::{markdown_code, markdown_text};

/// Where plain text wraps its paragraphs.
const WIDTH: usize = 96;

#[derive(Debug)]
pub(crate) enum Block {
    /// Of level 1 to 3.
    Heading(usize, String),
    Paragraph(Vec<Span>),
    /// Lines that stay as they are, in some language.
    Code(&'static str, String),
    Table(&'static [&'static str], Vec<Vec<Span>>),
}

/// A piece of one line.
#[derive(Debug)]
pub(crate) enum Span {
    /// Words of our own, which are Markdown.
    Prose(String),
    /// Words of the model's, which may have any character.
    Quote(String),
    Code(String),
}

impl Span {
    pub(super) fn prose(text: impl Into<String>) -> Self {
        Self::Prose(text.into())
    }

    pub(super) fn code(text: impl Into<String>) -> Self {
        Self::Code(text.into())
    }

    fn text(&self) -> String {
        match self {
            Self::Prose(text) => text.replace(['`', '*'], ""),
            Self::Quote(text) | Self::Code(text) => text.clone(),
        }
    }

    fn markdown(&self) -> String {
        match self {
            Self::Prose(text) => text.clone(),
            Self::Quote(text) => markdown_text(text),
            Self::Code(text) => markdown_code(text),
        }
    }
}

pub(crate) fn text(blocks: &[Block]) -> String {
    let (mut page, mut margin) = (String::new(), "");
    for block in blocks {
        let (indent, lines) = match block {
            Block::Heading(3, title) => {
                margin = "  ";
                ("", format!("\n{title}"))
            }
            Block::Heading(level, title) => {
                margin = "";
                let (gap, rule) = if *level == 1 { ("", "=") } else { ("\n", "-") };
                ("", format!("{gap}{title}\n{}", rule.repeat(title.len())))
            }
            Block::Paragraph(spans) => (margin, wrap(&joined(spans, Span::text))),
            Block::Code(_, code) => (if margin.is_empty() { "" } else { "      " }, code.clone()),
            Block::Table(_, rows) => ("  ", columns(rows)),
        };
        for line in lines.lines() {
            page.extend([if line.is_empty() { "" } else { indent }, line, "\n"]);
        }
    }
    page
}

fn joined(spans: &[Span], render: fn(&Span) -> String) -> String {
    spans.iter().map(render).collect::<Vec<_>>().join(" ")
}

fn wrap(paragraph: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

fn columns(rows: &[Vec<Span>]) -> String {
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(Span::text).collect()).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths);
        let cells = cells.map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.len()));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub(crate) fn markdown(blocks: &[Block]) -> String {
    let blocks = blocks.iter().map(|block| match block {
        Block::Heading(level, title) => {
            format!("{} {}\n", "#".repeat(*level), markdown_text(title))
        }
        Block::Paragraph(spans) => joined(spans, Span::markdown) + "\n",
        Block::Code(language, code) => {
            let longest_run = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(3.max(longest_run + 1));
            format!("{fence}{language}\n{code}\n{fence}\n")
        }
        Block::Table(titles, rows) => {
            let head = format!("| {} |\n{}|\n", titles.join(" | "), "|---".repeat(titles.len()));
            let rows = rows.iter().map(|row| {
                // In a table, a bar ends its cell even within code.
                let cells = row.iter().map(|cell| cell.markdown().replace('|', "\\|"));
                format!("| {} |\n", cells.collect::<Vec<_>>().join(" | "))
            });
            [head].into_iter().chain(rows).collect()
        }
    });
    blocks.collect::<Vec<_>>().join("\n")
}
