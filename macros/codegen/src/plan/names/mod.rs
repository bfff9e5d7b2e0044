//! Rust names for the elements of a model. `docs/names.md` states the rules.

mod naming;
mod renames;
mod scope;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;

pub(crate) use naming::{Naming, Style, Target};
pub(crate) use scope::{Claim, Granted, allocate};

/// Keywords of any edition that can be written as raw identifiers.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// Keywords that cannot.
const PATH_KEYWORDS: &[&str] = &["crate", "self", "super"];

/// The crates that a module must not hide from the code around it.
pub(crate) const RESERVED_MODULES: &[&str] = &["alloc", "core", "dtdl", "std"];

/// The methods that a generated client has of its own or from the prelude.
pub(crate) const RESERVED_METHODS: &[&str] =
    &["clone", "clone_from", "clone_into", "into", "new", "to_owned", "try_into", "with_options"];

/// Generated items, whether or not a given model has them, and names that generated code or a
/// glob import of it would hide.
pub(crate) const RESERVED_TYPES: &[&str] = &[
    "Consumer",
    "Executor",
    "Invoker",
    "Maintainer",
    "Patch",
    "Properties",
    "ReadErrors",
    "Receiver",
    "Sender",
    "Store",
    "Telemetry",
    "WriteErrors", //
    "AsMut",
    "AsRef",
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
    "BTreeMap",
    "Box",
    "Clone",
    "Copy",
    "Default",
    "DoubleEndedIterator",
    "Drop",
    "Eq",
    "Err",
    "ExactSizeIterator",
    "Extend",
    "Fn",
    "FnMut",
    "FnOnce",
    "From",
    "FromIterator",
    "Future",
    "Infallible",
    "Into",
    "IntoFuture",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Result",
    "Self",
    "Send",
    "Sized",
    "Some",
    "String",
    "Sync",
    "ToOwned",
    "ToString",
    "TryFrom",
    "TryInto",
    "Unpin",
    "Vec",
];

/// How the words of a name are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    /// Modules, methods, fields and parameters.
    Snake,
    /// Types and variants.
    Camel,
}

impl Case {
    /// `name` in this case. The result is an identifier, whatever `name` holds.
    pub(crate) fn convert(self, name: &str) -> String {
        let words = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        let (converted, lead) = match self {
            Self::Snake => (words.to_snake_case(), 'n'),
            Self::Camel => (words.to_upper_camel_case(), 'N'),
        };
        if converted.starts_with(char::is_alphabetic) {
            converted
        } else {
            format!("{lead}{converted}")
        }
    }

    /// As [`convert`](Self::convert), but a word that starts with a digit stays apart from the last.
    fn convert_exactly(self, name: &str) -> String {
        let words = Self::Snake.convert(name);
        if self == Self::Snake {
            return words;
        }
        let capitalized = |word: &str| match word.split_at_checked(1) {
            Some((first, _)) if first.starts_with(char::is_numeric) => format!("_{word}"),
            Some((first, rest)) => first.to_ascii_uppercase() + rest,
            None => String::new(),
        };
        words.split('_').map(capitalized).collect()
    }

    /// The case that the user wrote `name` in.
    pub(crate) fn of(name: &Ident) -> Self {
        if name.unraw().to_string().starts_with(char::is_uppercase) {
            Self::Camel
        } else {
            Self::Snake
        }
    }
}

/// `name` as an identifier: raw if it is a keyword, with `_` added if it is reserved.
pub(crate) fn ident(name: &str, reserved: &[&str]) -> Ident {
    if KEYWORDS.contains(&name) {
        Ident::new_raw(name, Span::call_site())
    } else if PATH_KEYWORDS.contains(&name) || reserved.contains(&name) {
        Ident::new(&format!("{name}_"), Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

/// The last segment of a DTMI's path.
pub(crate) fn last_segment(id: &str) -> &str {
    let path = id.split([';', '#']).next().unwrap_or(id);
    path.rsplit(':').next().unwrap_or(path)
}

/// The module for the Interface `id`.
pub(crate) fn module_name(id: &str) -> Ident {
    ident(&Case::Snake.convert(last_segment(id)), RESERVED_MODULES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn converts_case_at_word_boundaries() {
        for (name, snake, camel) in [
            ("targetTemperature", "target_temperature", "TargetTemperature"),
            ("HTTPServer", "http_server", "HttpServer"),
            ("CO2_level", "co2_level", "Co2Level"),
            ("a__b", "a_b", "AB"),
            ("_9lives", "n9lives", "N9lives"),
            ("é", "n", "N"),
        ] {
            assert_eq!((&*Case::Snake.convert(name), &*Case::Camel.convert(name)), (snake, camel));
        }
    }

    #[test]
    fn exact_names_keep_the_underscore_before_a_digit() {
        for (name, camel) in [
            ("hz12_5", "Hz12_5"),
            ("hz125", "Hz125"),
            ("Utc_1", "Utc_1"),
            ("a1__2b_c", "A1_2bC"),
            ("CO2_level", "Co2Level"),
            ("HTTPServer", "HttpServer"),
            ("_9lives", "N9lives"),
        ] {
            assert_eq!(Case::Camel.convert_exactly(name), camel);
        }
    }

    #[test]
    fn modules_avoid_keywords_and_crates() {
        for (id, module) in [
            ("dtmi:example:SteamOven;1.2", "steam_oven"),
            ("dtmi:example:Loop", "r#loop"),
            ("dtmi:example:Self;1", "self_"),
            ("dtmi:example:Core;1", "core_"),
        ] {
            assert_eq!(module_name(id), module);
        }
    }
}
