//! The text of the file.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::value::RawValue;

use crate::store::table::writable;
use crate::{PropertySet, StoreError, StoreErrorKind};

const FORMAT: u64 = 1;
const FORMAT_KEY: &str = "format";
const PROPERTIES_KEY: &str = "properties";

/// The members of an object, each as it was written.
type Members = BTreeMap<String, String>;

/// What the file holds besides the values of this model, which every save writes back.
pub(super) struct Document {
    /// As the program gave it, for errors.
    pub(super) path: PathBuf,
    top: Members,
    /// By Component, where `None` is the Interface itself.
    unknown: BTreeMap<Option<&'static str>, Members>,
}

impl Document {
    pub(super) fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), top: Members::new(), unknown: BTreeMap::new() }
    }

    /// Puts the file's values into `values`, and keeps the rest.
    pub(super) fn read<P: PropertySet>(
        &mut self,
        bytes: &[u8],
        values: &mut P,
    ) -> Result<(), StoreError> {
        let mut own = self.read_envelope(bytes)?;
        for &(index, name) in writable::<P>() {
            let (component, key) = split(name);
            if let Some(text) = component.and_then(|component| own.remove(component)) {
                let members = members(&text).map_err(|_| {
                    self.misfit(component.unwrap_or(name), "a Component must be an object")
                })?;
                self.unknown.insert(component, members);
            }
            let holder =
                if component.is_some() { self.unknown.get_mut(&component) } else { Some(&mut own) };
            let text = holder.and_then(|members| members.remove(key));
            if let Some((text, property)) = text.zip(values.stored(index)) {
                property.read_json(&text).map_err(|error| self.misfit(name, error))?;
            }
        }
        self.unknown.insert(None, own);
        Ok(())
    }

    /// The members of `properties`.
    fn read_envelope(&mut self, bytes: &[u8]) -> Result<Members, StoreError> {
        let error = |kind, cause: String| StoreError::new(&self.path, kind, cause);
        let damaged = |why: &dyn Display| {
            error(StoreErrorKind::Damaged, format!("the file is damaged: {why}"))
        };
        let text = decode(bytes).ok_or_else(|| damaged(&"it is not Unicode text"))?;
        let mut top = members(&text).map_err(|why| damaged(&crate::PayloadError::new(why)))?;
        match top.remove(FORMAT_KEY).and_then(|format| format.parse().ok()) {
            Some(FORMAT) => {}
            Some(newer @ FORMAT..) => {
                let cause = format!("it has format {newer}, and this program reads only {FORMAT}");
                return Err(error(StoreErrorKind::NewerFormat, cause));
            }
            _ => return Err(damaged(&"it has no valid \"format\"")),
        }
        let properties = top.remove(PROPERTIES_KEY).and_then(|text| members(&text).ok());
        let properties = properties.ok_or_else(|| damaged(&"it has no object \"properties\""))?;
        self.top = top;
        Ok(properties)
    }

    fn misfit(&self, name: &str, why: impl Display) -> StoreError {
        let cause = format!("the value of `{name}` does not fit the model: {why}");
        StoreError::new(&self.path, StoreErrorKind::Value, cause)
    }

    pub(super) fn write<P: PropertySet>(&self, values: &mut P) -> Result<String, StoreError> {
        let mut holders = self.unknown.clone();
        for &(index, name) in writable::<P>() {
            let Some(property) = values.stored(index) else { continue };
            let text = property.to_json().map_err(|error| {
                let cause = format!("the value of `{name}` cannot be written as JSON: {error}");
                StoreError::new(&self.path, StoreErrorKind::Value, cause)
            })?;
            let (component, key) = split(name);
            let text = text.replace('\n', &new_line(2 + usize::from(component.is_some())));
            holders.entry(component).or_default().insert(key.to_owned(), text);
        }
        let mut own = holders.remove(&None).unwrap_or_default();
        for (component, members) in holders {
            own.extend(component.map(|name| (name.to_owned(), object(&members, 2))));
        }
        let mut top = self.top.clone();
        top.insert(FORMAT_KEY.to_owned(), FORMAT.to_string());
        top.insert(PROPERTIES_KEY.to_owned(), object(&own, 1));
        Ok(object(&top, 0) + "\n")
    }
}

/// A Property's Component, and its own name.
fn split(name: &str) -> (Option<&str>, &str) {
    name.split_once('.').map_or((None, name), |(component, key)| (Some(component), key))
}

/// Editors on Windows write a byte order mark, and some of its tools write UTF-16.
fn decode(bytes: &[u8]) -> Option<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else { return None };
        char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect()
    };
    let text: String = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => str::from_utf8(rest).ok()?.to_owned(),
    };
    Some(text.replace("\r\n", "\n"))
}

/// Values stay text, so that an unknown number keeps all its digits.
fn members(text: &str) -> serde_json::Result<Members> {
    let members: BTreeMap<String, &RawValue> = serde_json::from_str(text)?;
    Ok(members.into_iter().map(|(key, value)| (key, value.get().to_owned())).collect())
}

fn object(members: &Members, depth: usize) -> String {
    let start = new_line(depth + 1);
    let line = |(key, text): (&String, &String)| {
        format!("{start}{}: {text}", serde_json::Value::from(key.as_str()))
    };
    let lines: Vec<_> = members.iter().map(line).collect();
    format!("{{{}{}}}", lines.join(","), new_line(depth))
}

fn new_line(depth: usize) -> String {
    format!("\n{}", "  ".repeat(depth))
}
