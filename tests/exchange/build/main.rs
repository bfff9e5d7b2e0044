//! Writes a test for each case: the macro's invocation, and the code that drives its output.

mod cases;
mod driver;

use std::path::PathBuf;
use std::{env, fs};

use dtdl_codegen::Environment;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use cases::Case;

fn main() {
    println!("cargo::rerun-if-changed={}", cases::MODELS);
    if env::var_os("CARGO_FEATURE_EXCHANGE").is_some() {
        let tests: TokenStream = cases::all().iter().map(test).collect();
        let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
        fs::write(out.join("cases.rs"), tests.to_string()).unwrap();
    }
}

fn test(Case { name, file, options }: &Case) -> TokenStream {
    let tokens: TokenStream = options.parse().unwrap();
    let arguments = quote!(#file, name = bindings, #tokens);
    let environment = Environment { base: PathBuf::new(), runtime: quote!(::dtdl), avro: true };
    let module = dtdl_codegen::expand(arguments.clone(), &environment).module;
    let module = module.map_err(|faults| faults[0].diagnostic.message.clone());
    let module = module.unwrap_or_else(|fault| panic!("{name} needs options in cases.rs: {fault}"));
    let driver = driver::derive(&syn::parse2(module).unwrap());
    let name = format_ident!("{name}");
    quote! {
        mod #name {
            dtdl::dtdl_interface!(#arguments);
            #driver

            #[test]
            fn agrees_with_the_command() {
                crate::run(#file, #options, &__Driver);
            }
        }
    }
}
