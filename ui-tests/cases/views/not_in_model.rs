//! Views are granted what the model lacks.

use dtdl::dtdl_interface;

dtdl_interface!("views/shelf.json", name = a, view(Clerk(write(weight, lable), invoke(empty))));
dtdl_interface!("gauge.json", name = b, view(Clerk(invoke)));

fn main() {}
