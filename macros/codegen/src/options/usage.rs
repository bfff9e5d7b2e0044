//! Reads the options one by one, and says how to write those that are malformed.

use darling::FromMeta;
use darling::ast::NestedMeta;
use dtdl_model::Diagnostic;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;

use super::Options;
use crate::codes;
use crate::report::Report;

/// An example of every option.
const EXAMPLES: &[&str] = &[
    "name = oven",
    "crate = ::dtdl",
    "id = \"dtmi:example:Oven;1\"",
    "include = [\"models/base.json\", \"models/parts\"]",
    "repository = \"models\"",
    "property_topic = \"ovens/{maintainerId}/{propertyName}/{action}\"",
    "command_topic = \"ovens/{executorId}/{commandName}\"",
    "telemetry_topic = \"ovens/{senderId}/{telemetryName}\"",
    "payload_format = \"Json/ecma/404\"",
    "undefined_extensions = allow",
    "unknown_members = ignore",
    "peers = protocol_compiler",
    "derive(PartialOrd, Mode(Ord))",
    "attributes(#[must_use], Mode(#[non_exhaustive]), Program::kind(#[doc(hidden)]))",
    "rename(setpoint = target, Mode = Heating, Program::kind = style)",
    "exact_names",
    "replace(Mode = crate::Mode)",
    "resource(identifiers(ovenId), properties(mode), commands(configure(not_property(dryRun))))",
    "view(Operator(read, write(setpoint), invoke(configure)))",
    "restrict(tags(insert = false, delete = false))",
    "enforce_limits",
    "reflect",
    "variants(Program(kind(roast(probeTarget), steam(humidity))))",
    "open_enums(Mode)",
    "overrides(temperature)",
    "omit(Maintainer, Sender)",
];

fn name_of(example: &str) -> &str {
    example.split([' ', '(']).next().unwrap_or(example)
}

/// The options that are sound. The module must get its name in spite of the others, or the user's
/// code adds errors of its own.
pub(super) fn read(tokens: TokenStream, report: &mut Report) -> Options {
    let mut items = NestedMeta::parse_meta_list(tokens).unwrap_or_else(|error| {
        refuse(
            error,
            "write options as `name = value` or `name(..)`, with commas between them",
            report,
        );
        Vec::new()
    });
    let mut seen = Vec::new();
    items.retain(|item| is_sound(item, &mut seen, report));
    Options::from_list(&items).unwrap_or_default()
}

fn is_sound(item: &NestedMeta, seen: &mut Vec<String>, report: &mut Report) -> bool {
    let head = match item {
        NestedMeta::Meta(meta) => meta.path().to_token_stream(),
        NestedMeta::NameValueInvalidExpr(meta) => meta.path.to_token_stream(),
        NestedMeta::Lit(literal) => literal.to_token_stream(),
    };
    let name = head.to_string();
    let fault = match EXAMPLES.iter().find(|example| name_of(example) == name) {
        None => {
            let names: Vec<_> = EXAMPLES.iter().copied().map(name_of).collect();
            let fault = Diagnostic::new(codes::BAD_OPTION, format!("unknown option `{name}`"));
            fault.help(format!("the options are {}", names.join(", "))).suggest(&name, names)
        }
        Some(_) if seen.contains(&name) => given_twice(&name),
        Some(example) => {
            seen.push(name);
            let parsed = Options::from_list(std::slice::from_ref(item));
            return parsed
                .map_err(|error| {
                    refuse(error.into(), &format!("write it like `{example}`"), report);
                })
                .is_ok();
        }
    };
    report.option(head.span(), fault);
    false
}

pub(crate) fn given_twice(name: &str) -> Diagnostic {
    Diagnostic::new(codes::BAD_OPTION, format!("`{name}` is given twice"))
        .help("remove one of them")
}

/// Reports the errors of syn or darling in our own words and form.
pub(super) fn refuse(errors: syn::Error, help: &str, report: &mut Report) {
    for error in errors {
        let text = error
            .to_string()
            .replace("field:", "option")
            .replace(" field `", " option `")
            .replace("meta-item format `word`", "lack of a value");
        let (message, help) = match text.split_once(". Did you mean") {
            Some((message, suggestion)) => (message, format!("did you mean{suggestion}")),
            None => (&*text, help.to_owned()),
        };
        let mut letters = message.chars();
        let message: String =
            letters.next().iter().map(char::to_ascii_lowercase).chain(letters).collect();
        report.option(error.span(), Diagnostic::new(codes::BAD_OPTION, message).help(help));
    }
}
