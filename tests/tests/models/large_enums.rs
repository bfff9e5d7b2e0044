//! Enums with so many values that they go by tables behave as small ones do.

dtdl::dtdl_interface!("$OUT_DIR/catalog.json", derive(Debug));
dtdl::dtdl_interface!("$OUT_DIR/catalog.json", name = open, open_enums);

#[test]
fn every_value_has_its_variant_and_its_name() {
    const LAST: (i32, &str) = (catalog::Code::V299.value(), catalog::Label::V299.value());
    assert_eq!(LAST, (-199, "-199"));
    for position in 0..300 {
        let (number, name) = (100 - position, format!("V{position}"));
        let text = number.to_string();
        macro_rules! check {
            ($($type:ty = $value:expr),*) => {$(
                let variant = <$type>::from_value($value).unwrap();
                assert_eq!((variant.value(), format!("{variant:?}")), ($value, name.clone()));
            )*};
        }
        check!(catalog::Code = number, catalog::Label = &*text);
        check!(open::Code = number, open::Label = &*text);
    }
}

#[test]
fn other_values_are_refused_or_unknown() {
    assert_eq!(catalog::Code::from_value(101), None);
    assert!(serde_json::from_str::<catalog::Label>(r#""x""#).is_err());
    let label: open::Label = serde_json::from_str(r#""x""#).unwrap();
    assert_eq!((label.value(), &*format!("{label:?}")), ("x", r#"Unknown("x")"#));
    assert_eq!("101".parse::<open::Code>().map(|code| code.value()), Ok(101));
}
