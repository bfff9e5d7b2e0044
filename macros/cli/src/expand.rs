//! `dtdl expand`.

use std::io;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use dtdl_codegen::{Environment, Fault};
use dtdl_model::{Code, Diagnostic};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

use crate::{Status, output};

/// An option that is wrong whatever the model says.
const BAD_OPTION: Code = Code::new(401);

/// Print the module that the macro generates for a model
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dtdl expand oven.json 'name = stove' 'include = [\"parts\"]'")]
pub(crate) struct Expand {
    /// The model; - is standard input
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    file: String,

    /// Options as the macro takes them, each in single quotes
    #[arg(value_name = "MACRO_OPTION")]
    options: Vec<MacroOption>,
}

impl Expand {
    pub(crate) fn run(&self) -> io::Result<Status> {
        let environment = Environment { base: PathBuf::new(), runtime: quote!(::dtdl), avro: true };
        let file = &self.file;
        let options = self.options.iter().map(MacroOption::tokens);
        let options: Vec<_> = options.filter(|tokens| !tokens.is_empty()).collect();
        let expansion = dtdl_codegen::expand(quote!(#file, #(#options),*), &environment);
        let warnings = expansion.warnings.into_iter().map(|it| blame(it, &options));
        output::faults(&warnings.collect::<Vec<_>>(), &expansion.sources);
        match expansion.module {
            Ok(module) => print(&module),
            Err(faults) => {
                let faults: Vec<_> = faults.into_iter().map(|it| blame(it, &options)).collect();
                output::faults(&faults, &expansion.sources);
                let is_misuse = faults.iter().any(|fault| fault.code == BAD_OPTION);
                Ok(if is_misuse { Status::WrongUsage } else { Status::Invalid })
            }
        }
    }
}

/// One argument, known to be Rust tokens. It stays text because clap's values must be `Send`.
#[derive(Clone, Debug)]
struct MacroOption(String);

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

fn print(module: &TokenStream) -> io::Result<Status> {
    match syn::parse2(dtdl_codegen::for_pasting(module)) {
        Ok(file) => output::result(&prettyplease::unparse(&file)).map(|()| Status::Valid),
        // Options put the user's own names, paths and types in the module.
        Err(error) => {
            output::error(&format!("with these options the module is not Rust: {error}"));
            Ok(Status::WrongUsage)
        }
    }
}
