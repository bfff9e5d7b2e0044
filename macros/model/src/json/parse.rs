//! A JSON parser that keeps places and names the usual mistakes.

use std::collections::HashMap;

use crate::diagnostic::code;
use crate::diagnostic::prose::quote;
use crate::{Diagnostic, Json, JsonKind, Member, SourceId, Span, Spanned};

/// How deep arrays and objects may nest: well above what the language's own limits can reach. It
/// bounds every recursion over a [`Json`].
const MAX_DEPTH: usize = 256;

/// Parses `text` into its top-level values. `may_continue` says from the first whether more may
/// follow it.
///
/// Comments, trailing commas and duplicate keys are faults that still give a value, so that the
/// model's other faults show in the same build.
pub(crate) fn parse(
    text: &str,
    source: SourceId,
    may_continue: impl FnOnce(&Json) -> bool,
    faults: &mut Vec<Diagnostic>,
) -> Option<Vec<Json>> {
    let mut parser = Parser { text, bytes: text.as_bytes(), at: 0, source, faults };
    parser.document(may_continue).map_err(|fault| faults.push(fault)).ok()
}

struct Parser<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    source: SourceId,
    faults: &'a mut Vec<Diagnostic>,
}

type Parsed<T> = Result<T, Diagnostic>;

impl Parser<'_> {
    fn document(&mut self, may_continue: impl FnOnce(&Json) -> bool) -> Parsed<Vec<Json>> {
        self.skip_space();
        if self.at == self.bytes.len() {
            return Err(Diagnostic::new(code::EMPTY_FILE, "the file is empty")
                .at(Span::new(self.source, 0, 0))
                .help("a model is an Interface, or an array of Interfaces, in JSON"));
        }
        let mut values = vec![self.value(0)?];
        self.skip_space();
        if may_continue(&values[0]) {
            while self.has_another_value() {
                values.push(self.value(0)?);
            }
        }
        match self.peek() {
            _ if self.at == self.bytes.len() => Ok(values),
            b'{' | b',' => Err(self
                .unexpected("the end of the file")
                .help("put several Interfaces in one array: [{ ... }, { ... }]")),
            _ => Err(self.unexpected("the end of the file")),
        }
    }

    /// Files that are joined keep their byte-order marks.
    fn has_another_value(&mut self) -> bool {
        self.skip_space();
        self.at = self.text.len() - self.text[self.at..].trim_start_matches('\u{feff}').len();
        self.skip_space();
        matches!(self.peek(), b'{' | b'[')
    }

    /// The next byte, or zero at the end.
    fn peek(&self) -> u8 {
        if self.at < self.bytes.len() { self.bytes[self.at] } else { 0 }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.at += 1;
        }
        found
    }

    fn since(&self, start: usize) -> Span {
        Span::new(self.source, start, self.at)
    }

    // The loops over bytes call nothing, because this crate usually runs unoptimised.
    fn skip_space(&mut self) {
        let end = self.bytes.len();
        while self.at < end {
            let byte = self.bytes[self.at];
            match byte {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                b'/' if self.skip_comment() => {}
                _ => return,
            }
        }
    }

    fn skip_comment(&mut self) -> bool {
        let (start, rest) = (self.at, &self.text[self.at..]);
        self.at += match rest.as_bytes() {
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            _ => return false,
        };
        let fault =
            Diagnostic::new(code::JSON_COMMENT, "JSON has no comments").at(self.since(start));
        self.faults.push(fault.help("remove it, or move the text to a \"comment\" member"));
        true
    }

    fn value(&mut self, depth: usize) -> Parsed<Json> {
        let start = self.at;
        let kind = match self.peek() {
            b'"' => JsonKind::String(self.string()?.value),
            b'{' | b'[' if depth == MAX_DEPTH => return Err(self.too_deep()),
            b'{' => {
                let members = self.sequence(b'}', |parser| parser.member(depth + 1))?;
                JsonKind::Object(self.without_duplicates(members))
            }
            b'[' => JsonKind::Array(self.sequence(b']', |parser| parser.value(depth + 1))?),
            b'-' | b'0'..=b'9' => self.number()?,
            _ => self.word()?,
        };
        Ok(Json { kind, span: self.since(start) })
    }

    fn sequence<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let open = self.at;
        self.at += 1;
        self.skip_space();
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            self.skip_space();
            let comma = self.at;
            if self.eat(b',') {
                self.skip_space();
                if self.peek() == close {
                    self.trailing_comma(comma);
                }
            } else if self.peek() != close {
                return Err(self.unclosed(open, close));
            }
        }
        Ok(items)
    }

    fn member(&mut self, depth: usize) -> Parsed<Member> {
        if self.peek() != b'"' {
            return Err(self.unexpected("a name in double quotes"));
        }
        let name = self.string()?;
        self.skip_space();
        if !self.eat(b':') {
            return Err(self.unexpected("\":\""));
        }
        self.skip_space();
        Ok(Member { name, value: self.value(depth)? })
    }

    fn without_duplicates(&mut self, members: Vec<Member>) -> Vec<Member> {
        // Hashing costs more than comparing a few names with each other.
        let is_first =
            |at: usize| members[..at].iter().all(|it| it.name.value != members[at].name.value);
        if members.len() <= 16 && (1..members.len()).all(is_first) {
            return members;
        }
        let mut seen = HashMap::new();
        let is_new = |Member { name, .. }: &Member| {
            let first = *seen.entry(name.value.clone()).or_insert(name.span);
            if first != name.span {
                let fault =
                    Diagnostic::new(code::DUPLICATE_KEY, format!("duplicate key {}", quote(name)));
                self.faults.push(
                    fault.at(name.span).label(first, "first written here").help("keep one of them"),
                );
            }
            first == name.span
        };
        members.into_iter().filter(is_new).collect()
    }

    fn string(&mut self) -> Parsed<Spanned<String>> {
        let (start, end) = (self.at, self.bytes.len());
        let mut text = String::new();
        self.at += 1;
        loop {
            let run = self.at;
            while self.at < end && !matches!(self.bytes[self.at], b'"' | b'\\' | ..b' ') {
                self.at += 1;
            }
            text.push_str(&self.text[run..self.at]);
            match self.peek() {
                b'"' => break,
                b'\\' => text.push(self.escape()?),
                _ => return Err(self.broken_string(start)),
            }
        }
        self.at += 1;
        Ok(self.since(start).holds(text))
    }

    fn escape(&mut self) -> Parsed<char> {
        let start = self.at;
        self.at += 1;
        let character = match self.peek() {
            byte @ (b'"' | b'\\' | b'/') => Some(char::from(byte)),
            b'b' => Some('\u{8}'),
            b'f' => Some('\u{c}'),
            b'n' => Some('\n'),
            b'r' => Some('\r'),
            b't' => Some('\t'),
            b'u' => {
                let units = [start, start + 6].into_iter().map_while(|at| self.code_unit(at));
                let decoded = char::decode_utf16(units).next().and_then(Result::ok);
                self.at += decoded.map_or(0, |character| 6 * character.len_utf16() - 2);
                decoded
            }
            _ => None,
        };
        self.at = self.text.ceil_char_boundary(self.at + 1);
        character.ok_or_else(|| {
            syntax("invalid escape in a string", self.since(start)).help(
                "write a backslash as \\\\; \\u takes four hex digits, \
                 and surrogates come in pairs",
            )
        })
    }

    fn code_unit(&self, at: usize) -> Option<u16> {
        let digits = self.text.get(at..at + 6)?.strip_prefix("\\u")?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    }

    fn number(&mut self) -> Parsed<JsonKind> {
        let start = self.at;
        self.eat(b'-');
        let is_valid = (self.eat(b'0') || self.digits())
            && (!self.eat(b'.') || self.digits())
            && (!(self.eat(b'e') || self.eat(b'E')) || {
                let _ = self.eat(b'+') || self.eat(b'-');
                self.digits()
            });
        if self.digits() || !is_valid {
            return Err(syntax("invalid number", self.since(start))
                .help("write it like 7, -0.5 or 1e3, without leading zeros"));
        }
        Ok(JsonKind::Number(self.text[start..self.at].to_owned()))
    }

    fn digits(&mut self) -> bool {
        let start = self.at;
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
        self.at > start
    }

    fn word(&mut self) -> Parsed<JsonKind> {
        let word = self.next_word();
        let kind = match word {
            "true" => JsonKind::Bool(true),
            "false" => JsonKind::Bool(false),
            "null" => JsonKind::Null,
            _ => return Err(self.unexpected("a JSON value")),
        };
        self.at += word.len();
        Ok(kind)
    }

    fn next_word(&self) -> &str {
        let rest = &self.text[self.at..];
        &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())]
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let (word, next) = (self.next_word(), self.text[self.at..].chars().next());
        let (found, length) = match next {
            None => ("the end of the file".to_owned(), 0),
            Some(_) if !word.is_empty() => (quote(word), word.len()),
            Some('"') => ("a string".to_owned(), 1),
            Some(visible) if visible.is_ascii_graphic() => (format!("\"{visible}\""), 1),
            Some(other) => (format!("the character U+{:04X}", other as u32), other.len_utf8()),
        };
        let help = match next {
            None => "the file is cut short; close every string, array and object",
            Some('\'' | '‘' | '’' | '“' | '”' | '„') => "use straight double quotes (\")",
            Some('`') => "remove the Markdown fence around the JSON",
            Some(_) if matches!(word, "NaN" | "Infinity") => "JSON has only finite numbers",
            Some('<') => "this looks like XML or HTML; a model is JSON",
            Some(other)
                if other.is_whitespace()
                    || other.is_control()
                    || matches!(other, '\u{200b}' | '\u{feff}') =>
            {
                "remove this invisible character"
            }
            Some(_) if !word.is_empty() => {
                "put text in double quotes; true, false and null are lower case"
            }
            Some(_) => "a model is strict JSON; check the punctuation here",
        };
        let span = Span::new(self.source, self.at, self.at + length);
        syntax(format!("expected {expected}, found {found}"), span).help(help)
    }

    fn unclosed(&self, open: usize, close: u8) -> Diagnostic {
        let fault = self.unexpected(&format!("\",\" or \"{}\"", char::from(close)));
        match self.peek() {
            b'"' | b'{' | b'[' => fault.help("add a comma before this"),
            _ => fault.label(Span::new(self.source, open, open + 1), "opened here"),
        }
    }

    fn broken_string(&self, start: usize) -> Diagnostic {
        if self.at == self.bytes.len() || matches!(self.peek(), b'\n' | b'\r') {
            syntax("the string does not end on its line", self.since(start))
                .help("add the closing quote, or write the line break as \\n")
        } else {
            syntax("control character in a string", Span::new(self.source, self.at, self.at + 1))
                .help(format!("remove it, or write it as \\u{:04x}", self.peek()))
        }
    }

    fn trailing_comma(&mut self, at: usize) {
        let fault = Diagnostic::new(code::TRAILING_COMMA, "JSON has no trailing commas");
        self.faults.push(fault.at(Span::new(self.source, at, at + 1)).help("remove the comma"));
    }

    fn too_deep(&self) -> Diagnostic {
        Diagnostic::new(code::JSON_TOO_DEEP, format!("JSON is nested more than {MAX_DEPTH} deep"))
            .at(Span::new(self.source, self.at, self.at + 1))
            .help("give inner elements an \"@id\" and refer to them")
    }
}

fn syntax(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(code::JSON_SYNTAX, message).at(span)
}
