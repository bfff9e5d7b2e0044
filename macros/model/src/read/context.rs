//! `@context`: which DTDL version, limits and extensions govern an element.

use super::Reader;
use crate::diagnostic::code;
use crate::diagnostic::prose::{either, quote};
use crate::language::extension::Edition;
use crate::language::limits::{self, Limits};
use crate::language::syntax::check_dtmi;
use crate::language::{IOT_CENTRAL, LATEST, built_in};
use crate::{Diagnostic, Json, Span, Spanned, UndefinedExtensions};

const CORE: &str = "dtmi:dtdl:context";
const LIMITLESS: &str = "dtmi:dtdl:context;4#limitless";
const CORE_LIMITS: &str = "dtmi:dtdl:context;4#limits";

/// An element's own context, combined with those around it.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) version: u8,
    pub(super) limits: &'static Limits,
    pub(super) extensions: Vec<Edition>,
    /// The extensions that have no definition here, without their versions.
    undefined: Vec<String>,
}

impl Context {
    /// Whether an undefined extension might define what nothing else does.
    pub(super) fn is_incomplete(&self) -> bool {
        !self.undefined.is_empty()
    }

    /// Everything that defines co-types here.
    pub(super) fn editions(&self) -> impl Iterator<Item = Edition> {
        [built_in(self.version)].into_iter().chain(self.extensions.iter().copied())
    }

    pub(super) fn reserved_prefixes(&self) -> impl Iterator<Item = &'static str> {
        let added = self.extensions.iter().filter_map(|edition| edition.extension.reserves);
        ["dtmi:dtdl:", "dtmi:standard:"].into_iter().chain(added)
    }

    /// What to change in `@context` to get an extension that `defines` something.
    pub(super) fn advice(&self, defines: impl Fn(Edition) -> bool) -> Option<String> {
        let candidates = Edition::all().filter(|&edition| defines(edition));
        let best = candidates.max_by_key(|edition| edition.suits(self.version))?;
        let (wanted, mut active) = (best.context(), self.extensions.iter());
        Some(match active.find(|edition| edition.extension.context == best.extension.context) {
            _ if !best.suits(self.version) => {
                let versions = either(best.dtdl_versions().map(|version| format!("v{version}")));
                format!("it belongs to \"{wanted}\", which is for DTDL {versions}")
            }
            Some(other) => {
                format!("change \"{}\" to \"{wanted}\" in \"@context\"", other.context())
            }
            None => format!("add \"{wanted}\" to \"@context\""),
        })
    }
}

pub(super) fn missing(span: Span) -> Diagnostic {
    Diagnostic::new(
        code::MISSING_CONTEXT,
        "a top-level element must say which DTDL version it is in",
    )
    .at(span)
    .help(format!("start its \"@context\" with \"{CORE};{LATEST}\""))
}

fn stem(entry: &str) -> &str {
    entry.split_once(';').map_or(entry, |(stem, _)| stem)
}

fn limits_named(entry: &str) -> Option<&'static Limits> {
    limits::EXTENSIONS.iter().find(|(name, _)| *name == entry).map(|&(_, limits)| limits)
}

impl Reader<'_> {
    /// The context under `written`. There is none if the DTDL version is not known.
    pub(super) fn context(&mut self, written: &Json, outer: Option<&Context>) -> Option<Context> {
        let entries: Vec<_> = written.items().iter().filter_map(|json| self.entry(json)).collect();
        let mut version = None;
        for (position, &entry) in entries.iter().enumerate() {
            if stem(entry.value) == CORE {
                version = Some(self.version(entry)?);
                self.check_order(entry, &entries[..position]);
            }
        }
        let mut context = match (outer, version) {
            (Some(outer), None) => outer.clone(),
            (_, Some(version)) => Context {
                version,
                limits: Limits::of_version(version),
                extensions: outer.map(|outer| outer.extensions.clone()).unwrap_or_default(),
                undefined: outer.map(|outer| outer.undefined.clone()).unwrap_or_default(),
            },
            (None, None) => return self.refuse(versionless(written, &entries)),
        };
        self.apply_limits(&entries, &mut context);
        for &entry in &entries {
            if stem(entry.value) != CORE && limits_named(entry.value).is_none() {
                self.apply_extension(entry, &mut context);
            }
        }
        Some(context)
    }

    fn entry<'j>(&mut self, json: &'j Json) -> Option<Spanned<&'j str>> {
        let (message, help) = match json.as_str() {
            Some("") => ("empty string in \"@context\"".to_owned(), "remove it"),
            Some(entry) => return Some(json.span.holds(entry)),
            None if json.is_object() => (
                "a model cannot define terms in \"@context\"".to_owned(),
                "remove this object, and write the terms out where they are used",
            ),
            None => (
                format!("\"@context\" holds strings, not {}", json.describe()),
                "write it like [\"dtmi:dtdl:context;4\", \"dtmi:dtdl:extension:mqtt;4\"]",
            ),
        };
        let span = json.members().first().map_or(json.head(), |term| term.name.span);
        self.refuse(Diagnostic::new(code::INVALID_CONTEXT, message).at(span).help(help))
    }

    fn version(&mut self, entry: Spanned<&str>) -> Option<u8> {
        let fault = match &entry[CORE.len()..] {
            ";2" => return Some(2),
            ";3" => return Some(3),
            ";4" | ";4#limitless" | ";4#limits" => return Some(4),
            ";1" => v1(),
            // A minor version adds nothing to its major one.
            rest if matches!(rest.get(..3), Some(";3." | ";4."))
                && check_dtmi(entry.value, LATEST).is_ok() =>
            {
                return Some(if rest.starts_with(";3") { 3 } else { 4 });
            }
            rest if rest.contains('#') => Diagnostic::new(
                code::INVALID_CONTEXT,
                format!("unknown context {}", quote(entry.value)),
            )
            .help("only DTDL v4 has \"#limitless\" and \"#limits\"; remove any other fragment"),
            _ => Diagnostic::new(
                code::UNKNOWN_VERSION,
                format!("unknown DTDL version in {}", quote(entry.value)),
            )
            .help(format!("use \"{CORE};2\", \";3\" or \";4\"")),
        };
        self.refuse(fault.at(entry.span))
    }

    fn check_order(&mut self, core: Spanned<&str>, before: &[Spanned<&str>]) {
        // Early IoT Central models were written with its context first.
        let is_excused = core.ends_with(";2")
            && before.first().is_some_and(|first| stem(first) == IOT_CENTRAL.context);
        let mut others = before.iter().skip(usize::from(is_excused));
        if let Some(early) = others.find(|entry| stem(entry) != CORE) {
            self.faults.push(
                Diagnostic::new(
                    code::CONTEXT_ORDER,
                    "the DTDL context must come before extensions",
                )
                .at(core.span)
                .label(early.span, "this comes first")
                .help("move it to the start of \"@context\""),
            );
        }
    }

    fn apply_limits(&mut self, entries: &[Spanned<&str>], context: &mut Context) {
        let sets_limits = |entry: &str| entry == CORE_LIMITS || limits_named(entry).is_some();
        for (position, entry) in entries.iter().enumerate() {
            let previous = entries[..position].last().map(|entry| entry.value);
            let next = entries.get(position + 1).map_or("", |entry| entry.value);
            let fault = |message| Diagnostic::new(code::LIMITS_CONTEXT, message).at(entry.span);
            if entry.value == LIMITLESS
                && !sets_limits(next)
                && Some(next) != LIMITLESS.split('#').next()
            {
                let known = limits::EXTENSIONS.iter().map(|(name, _)| *name).chain([CORE_LIMITS]);
                let help = format!("follow it with {}", either(known.map(quote)));
                self.faults.push(fault("no limits follow the limitless context").help(help));
            } else if sets_limits(entry) && previous != Some(LIMITLESS) {
                let help = format!("start \"@context\" with \"{LIMITLESS}\" and then this");
                self.faults
                    .push(fault("limits must directly follow the limitless context").help(help));
            }
            context.limits = limits_named(entry).unwrap_or(context.limits);
        }
    }

    fn apply_extension(&mut self, entry: Spanned<&str>, context: &mut Context) {
        let name = stem(entry.value);
        context.extensions.retain(|edition| edition.extension.context != name);
        context.undefined.retain(|undefined| undefined != name);
        let mut versions = Edition::all().filter(|edition| edition.extension.context == name);
        if let Some(edition) = versions.find(|edition| edition.context() == entry.value) {
            context.extensions.push(edition);
            return;
        }
        context.undefined.push(name.to_owned());

        let default = if context.version == 2 {
            UndefinedExtensions::Allow
        } else {
            UndefinedExtensions::Deny
        };
        let syntax = check_dtmi(entry.value, if name == entry.value { 2 } else { context.version });
        let fault = if let Err(help) = syntax {
            let message = format!("context {} is not a DTMI with a version", quote(entry.value));
            Diagnostic::new(code::INVALID_CONTEXT, message).help(help)
        } else if self.undefined_extensions.unwrap_or(default) == UndefinedExtensions::Deny {
            Diagnostic::new(
                code::UNDEFINED_EXTENSION,
                format!("unknown extension {}", quote(entry.value)),
            )
            .help(
                "remove it, or accept it unchecked with the option `undefined_extensions = allow`",
            )
        } else {
            return;
        };
        // Newest first, so that an unknown version suggests the latest.
        let mut known: Vec<_> = Edition::all().filter(|it| it.suits(context.version)).collect();
        known.reverse();
        let meant = crate::closest(name, known.iter().map(|edition| edition.extension.context));
        let meant = known
            .iter()
            .find(|it| it.extension.context == name)
            .or_else(|| known.iter().find(|it| Some(it.extension.context) == meant));
        let fault = fault.at(entry.span);
        self.faults.push(match meant {
            Some(edition) => fault.help(format!("did you mean \"{}\"?", edition.context())),
            None => fault,
        });
    }
}

fn v1() -> Diagnostic {
    Diagnostic::new(code::DTDL_V1, "this is a model in the retired DTDL v1 preview").help(format!(
        "rewrite it for \"{CORE};{LATEST}\": ids become DTMIs, \
         and a CapabilityModel an Interface with Components"
    ))
}

/// Why a top-level context gives no DTDL version.
fn versionless(written: &Json, entries: &[Spanned<&str>]) -> Diagnostic {
    if let Some(entry) = entries.iter().find(|entry| entry.contains("azureiot.com/v1/contexts")) {
        return v1().at(entry.span);
    }
    match entries.first() {
        Some(first) if entries.iter().all(|entry| entry.starts_with("http")) => {
            Diagnostic::new(code::NOT_DTDL, "this JSON-LD is not a DTDL model")
                .at(first.span)
                .help(format!("a model's \"@context\" starts with \"{CORE};{LATEST}\""))
        }
        Some(first) => {
            let cores = ["dtmi:dtdl:context;2", "dtmi:dtdl:context;3", "dtmi:dtdl:context;4"];
            missing(first.span).suggest(first.value, cores)
        }
        None => missing(written.head()),
    }
}
