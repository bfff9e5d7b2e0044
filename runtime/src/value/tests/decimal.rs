use std::collections::HashSet;

use super::{assert_invalid, assert_respelled, assert_survives_damage, parse};
use crate::Decimal;

#[test]
fn written_plainly_with_every_digit() {
    let long = "123456789012345678901234567890123456789012.000000000000000000000000000000010";
    assert_respelled::<Decimal>(&[
        ("-12.50", "-12.50"),
        (long, long),
        ("+007", "7"),
        ("-0.00", "0.00"),
        (".5", "0.5"),
        ("5.", "5"),
        ("1E+3", "1000"),
        ("1.250e1", "12.50"),
        ("-15e-3", "-0.015"),
        ("150e-2", "1.50"),
        ("0e5", "0"),
    ]);
    assert_eq!(Decimal::default().as_str(), "0");
    assert_eq!(format!("{:>7.1}", parse::<Decimal>("-12.50")), " -12.50");
}

#[test]
fn invalid_text_says_why() {
    assert_invalid::<Decimal>(
        &["", "-", ".", "e1", "1e", "1e1.5", "1e1e1", "1.2.3", "1,5", " 1", "--1", "NaN", "0x1"],
        "expected a number",
    );
    assert_invalid::<Decimal>(&["1e401", "1e-401", "1e99999999999999999999999"], "the exponent");
}

#[test]
fn equal_values_hash_alike() {
    let distinct: HashSet<Decimal> =
        ["10", "10.0", "1e1", "1", "-10", "0", "-0.0"].map(parse).into();
    assert_eq!(distinct.len(), 4);
}

#[test]
fn random_decimals_order_as_integers_do() {
    let mut rng = fastrand::Rng::with_seed(8);
    let mut random = || {
        let (digits, scale) = (rng.i64(..) >> rng.u8(40..64), rng.u32(..6));
        (parse::<Decimal>(&format!("{digits}e-{scale}")), digits * 10_i64.pow(6 - scale))
    };
    for _ in 0..5000 {
        let ((left, left_millionths), (right, right_millionths)) = (random(), random());
        assert_eq!(left.cmp(&right), left_millionths.cmp(&right_millionths), "{left} {right}");
    }
}

#[test]
fn random_floats_convert_exactly() {
    let mut rng = fastrand::Rng::with_seed(9);
    let random = (0..2000).map(|_| f64::from_bits(rng.u64(..)));
    for number in random.filter(|number| number.is_finite()).chain([f64::MAX, 5e-324]) {
        let decimal = Decimal::try_from(number).unwrap();
        assert_eq!(decimal.to_f64().to_bits(), number.to_bits());
        assert_eq!(parse::<Decimal>(&format!("{number:e}")).as_str(), decimal.as_str());
    }
    assert!(Decimal::try_from(f64::NAN).is_err() && Decimal::try_from(f64::INFINITY).is_err());
}

#[test]
fn damaged_text_never_panics() {
    assert_survives_damage::<Decimal>("-012.50e-3");
}
