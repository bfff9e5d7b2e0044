//! Loads a model with the macro's options, as the macro would.

use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use dtdl_codegen::wire::Wire;
use dtdl_codegen::{Environment, Fault, Input};
use dtdl_model::{Code, Diagnostic, Sources};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use crate::{Status, output};

/// An option that is wrong whatever the model says.
const BAD_OPTION: Code = Code::new(401);

const OPTION_NOTE: &str =
    "note: give an option in single quotes, as in --option 'repository = \"models\"'";

/// The model that a verb works on.
#[derive(Debug, Args)]
pub(crate) struct ModelArguments {
    /// The model's file; - is standard input
    #[arg(value_parser = NonEmptyStringValueParser::new(), value_hint = clap::ValueHint::FilePath)]
    model: String,

    #[command(flatten)]
    options: MacroOptions,
}

impl ModelArguments {
    pub(crate) fn bind(&self) -> Result<Bound, Status> {
        Bound::load(&self.model, &self.options.options)
    }
}

#[derive(Debug, Args)]
pub(crate) struct MacroOptions {
    /// An option of the macro, such as 'include = "parts"' (repeatable)
    #[arg(long = "option", value_name = "MACRO_OPTION")]
    pub(crate) options: Vec<MacroOption>,
}

/// A model that the macro accepts. It is never freed, since the runtime's tables are static.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// What travels.
    pub wire: &'static Wire<'static>,
    /// The files that the model's spans point into.
    pub sources: &'static Sources,
}

impl Bound {
    /// Loads the model in `file`. Its warnings are left to `dtdl check`.
    ///
    /// # Errors
    ///
    /// The exit status, once the faults are on standard error.
    pub fn load(file: &str, options: &[MacroOption]) -> Result<Self, Status> {
        let invocation = Invocation::new(file, options);
        let input: &Input =
            Box::leak(Box::new(Input::load(invocation.arguments(), &environment())));
        match input.wire() {
            (Some(wire), _) => {
                Ok(Self { wire: Box::leak(Box::new(wire)), sources: &input.sources })
            }
            (None, mut faults) => {
                faults.retain(|fault| fault.diagnostic.is_error());
                // The helps are the macro's, and know no flags.
                let mut helps = faults.iter().filter_map(|it| it.diagnostic.help.as_deref());
                let names_an_option =
                    helps.any(|help| help.contains("option") || help.contains("give the macro"));
                let status = invocation.refuse(faults, &input.sources);
                if names_an_option || status == Status::WrongUsage {
                    output::message(OPTION_NOTE);
                }
                Err(status)
            }
        }
    }
}

/// The surroundings of a macro in the current folder, with every feature on.
pub(crate) fn environment() -> Environment {
    Environment { base: PathBuf::new(), runtime: quote!(::dtdl), avro: true }
}

/// The macro's arguments, made from the command's.
pub(crate) struct Invocation<'a> {
    file: &'a str,
    options: Vec<TokenStream>,
}

impl<'a> Invocation<'a> {
    pub(crate) fn new(file: &'a str, options: &[MacroOption]) -> Self {
        let options = options.iter().map(MacroOption::tokens);
        Self { file, options: options.filter(|tokens| !tokens.is_empty()).collect() }
    }

    pub(crate) fn arguments(&self) -> TokenStream {
        let Self { file, options } = self;
        quote!(#file, #(#options),*)
    }

    /// Whether `fault` lies with one of the options.
    pub(crate) fn is_to_blame(&self, fault: &Fault) -> bool {
        fault.argument.and_then(|span| option_at(span, &self.options)).is_some()
    }

    /// Writes `faults` to standard error.
    pub(crate) fn report(&self, faults: Vec<Fault>, sources: &Sources) {
        let faults: Vec<_> = faults.into_iter().map(|it| blame(it, &self.options)).collect();
        output::faults(&faults, sources);
    }

    /// Reports `errors`, and gives the exit status for them.
    pub(crate) fn refuse(&self, errors: Vec<Fault>, sources: &Sources) -> Status {
        let is_misuse = errors.iter().any(|fault| fault.diagnostic.code == BAD_OPTION);
        self.report(errors, sources);
        if is_misuse { Status::WrongUsage } else { Status::Invalid }
    }
}

/// One argument, known to be Rust tokens. It stays text because clap's values must be `Send`.
#[derive(Clone, Debug)]
pub struct MacroOption(String);

impl FromStr for MacroOption {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse::<TokenStream>() {
            Ok(_) => Ok(Self(text.to_owned())),
            Err(_) => Err("not Rust syntax; check its brackets and quotes"),
        }
    }
}

impl MacroOption {
    /// Without the final comma that an option has when it is copied from an invocation.
    fn tokens(&self) -> TokenStream {
        let mut tokens = Vec::from_iter(self.0.parse::<TokenStream>().unwrap_or_default());
        tokens.pop_if(|last| is_comma(last));
        tokens.into_iter().collect()
    }
}

fn is_comma(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',')
}

/// Quotes the option at fault in the message, where the compiler would underline it.
fn blame(fault: Fault, arguments: &[TokenStream]) -> Diagnostic {
    let mut diagnostic = fault.diagnostic;
    if let Some(option) = fault.argument.and_then(|span| option_at(span, arguments)) {
        diagnostic.message = format!("in `{option}`: {}", diagnostic.message);
    }
    diagnostic
}

/// The text of the option that holds `span`. One argument may have several, between commas.
fn option_at(span: Span, arguments: &[TokenStream]) -> Option<String> {
    arguments.iter().find_map(|argument| {
        let tokens = Vec::from_iter(argument.clone());
        tokens.split(is_comma).find_map(|option| {
            let whole = option.first()?.span().join(option.last()?.span())?;
            // Spans join only within one argument.
            let is_inside = whole.join(span)?.byte_range() == whole.byte_range();
            whole.source_text().filter(|_| is_inside)
        })
    })
}
