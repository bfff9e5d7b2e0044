//! A write type lacks what its Property forbids.

use dtdl::dtdl_interface;

dtdl_interface!("views/shelf.json", name = a, restrict(stock(delete = false)));
dtdl_interface!("views/shelf.json", name = b, restrict(stock(insert = false, update = false)));

fn patches() {
    let _ = a::StockPatch::new().remove("tea");
    let _ = b::StockPatch::new().set("tea", 1);
}

fn main() {}
