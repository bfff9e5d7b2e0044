//! The procedural macro behind `dtdl::dtdl_interface!`. Depend on `dtdl`, not on this crate.

use dtdl_codegen::Environment;
use proc_macro2::TokenStream;

/// Takes the path of the `dtdl` crate as one token, then the arguments of `dtdl_interface!`.
#[proc_macro]
pub fn interface(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let environment = Environment {
        base: std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into(),
        runtime: tokens.next().into_iter().collect(),
        avro: cfg!(feature = "avro"),
    };
    dtdl_codegen::expand(tokens.collect(), &environment).into_compiler_input().into()
}
