//! The manual's oven is the example's. It is a copy, since a Windows checkout turns a link into text.

#[test]
fn the_manuals_oven_is_the_examples() {
    assert_eq!(
        include_str!("../../models/oven.json"),
        include_str!("../../../runtime/examples/oven.json")
    );
}
