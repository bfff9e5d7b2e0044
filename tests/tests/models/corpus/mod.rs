//! Microsoft's Property models, read in place: two from the corpus, and those printed in ADR 23.

#[cfg(adr)]
mod adr;
#[cfg(corpus)]
mod separate;
#[cfg(corpus)]
mod together;

#[cfg(not(corpus))]
#[test]
#[ignore = "the Property models were not found under DTDL_CORPUS"]
fn property_models() {
    panic!("set DTDL_CORPUS to run these tests");
}

#[cfg(not(adr))]
#[test]
#[ignore = "specs/property-adr-23.md was not found beside DTDL_CORPUS"]
fn adr_models() {
    panic!("set DTDL_CORPUS to run these tests");
}
