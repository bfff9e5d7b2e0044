//! `dtdl expand`.

use std::io;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use proc_macro2::TokenStream;

use crate::model::{Invocation, MacroOption, environment};
use crate::{Status, output};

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
        let invocation = Invocation::new(&self.file, &self.options);
        let expansion = dtdl_codegen::expand(invocation.arguments(), &environment());
        invocation.report(expansion.warnings, &expansion.sources);
        match expansion.module {
            Ok(module) => print(&module),
            Err(errors) => Ok(invocation.refuse(errors, &expansion.sources)),
        }
    }
}

fn print(module: &TokenStream) -> io::Result<Status> {
    match syn::parse2(dtdl_codegen::for_pasting(module)) {
        Ok(file) => output::result(&prettyplease::unparse(&file)).map(|()| Status::Done),
        // Options put the user's own names, paths and types in the module.
        Err(error) => {
            output::error(&format!("with these options the module is not Rust: {error}"));
            Ok(Status::WrongUsage)
        }
    }
}
