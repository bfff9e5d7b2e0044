//! Reads JSON that is no model, such as a value that a user gives.

use super::decode::decode;
use crate::diagnostic::code;
use crate::{Diagnostic, Json, Sources, Span, json};

impl Sources {
    /// Adds `bytes` under `name`, and reads them as one JSON value in any Unicode encoding.
    ///
    /// # Errors
    ///
    /// The faults in its encoding or its syntax.
    pub fn parse(&mut self, name: &str, bytes: Vec<u8>) -> Result<Json, Vec<Diagnostic>> {
        let decoded = decode(bytes);
        let source = self.add(name.to_owned(), None, decoded.text);
        if let Some((encoding, at)) = decoded.damage {
            let fault = Diagnostic::new(code::ENCODING, format!("this is not valid {encoding}"));
            let place = Span::new(source, at, at + char::REPLACEMENT_CHARACTER.len_utf8());
            return Err(vec![fault.at(place).help("save it as UTF-8")]);
        }
        let mut faults = Vec::new();
        let values = json::parse(&self[source].text, source, |_| false, &mut faults);
        values.and_then(|mut all| all.pop()).filter(|_| faults.is_empty()).ok_or(faults)
    }
}
