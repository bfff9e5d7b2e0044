//! Encodes and decodes a Property's payload as the runtime does, against serde's derives.
//!
//! Run it with `cargo bench -p dtdl-payloads`. A ratio is our time over theirs.

mod derived;
mod samples;
mod timing;

use std::fmt::Debug;
use std::hint::black_box;
use std::marker::PhantomData;

use dtdl::__private::{Avro, Codec, Format, Json, Keyed, Name};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use self::derived::Envelope;

dtdl::dtdl_interface!("benches/payloads/plant.json");

trait Data: Serialize + DeserializeOwned + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + PartialEq + Debug> Data for T {}

fn main() {
    println!("{:<24}{:>12}{:>12}", "median µs", "dtdl", "derived");
    let ratios = [
        json::<plant::Line, derived::Line>("json_fields", &samples::line()),
        avro::<plant::Line, derived::Line>("avro_fields", &samples::line()),
        json::<String, String>("json_string", &samples::plain_text()),
        json::<String, String>("json_escaped", &samples::escaped_text()),
        json::<dtdl::Bytes, derived::Base64>("json_bytes", &samples::bytes()),
    ];
    println!();
    for (name, ratio) in ratios.as_flattened() {
        println!("ratio {name} {ratio:.3}");
    }
}

/// Against plain `serde_json`.
fn json<Ours: Data, Theirs: Data>(name: &str, sample: &Value) -> [(String, f64); 2] {
    measure::<_, Ours, Theirs, _>(
        name,
        Json,
        sample,
        |value| serde_json::to_vec(value).unwrap(),
        |bytes| serde_json::from_slice(bytes).unwrap(),
        Vec::as_slice,
    )
}

/// Against the derived types in our own Avro codec.
fn avro<Ours: Data, Theirs: Data>(name: &str, sample: &Value) -> [(String, f64); 2] {
    measure::<_, Ours, Theirs, _>(
        name,
        Avro,
        sample,
        |value| Avro::encode(value).map(Avro::payload).unwrap(),
        |bytes| Avro::decode(PhantomData, bytes).unwrap(),
        |payload| payload.bytes(),
    )
}

/// Checks that both sides agree on `sample`, then times their encoding and their decoding.
fn measure<C: Codec + Sync, Ours: Data, Theirs: Data, Encoded>(
    name: &str,
    codec: C,
    sample: &Value,
    encode: impl Fn(&Envelope<Theirs>) -> Encoded,
    decode: impl Fn(&[u8]) -> Envelope<Theirs>,
    bytes_of: impl Fn(&Encoded) -> &[u8],
) -> [(String, f64); 2] {
    let body = Keyed(codec, Name::new("value"));
    let ours = Ours::deserialize(sample).unwrap();
    let theirs = Envelope { value: Theirs::deserialize(sample).unwrap() };

    let payload = body.write(&ours).unwrap();
    assert_eq!(payload.bytes(), bytes_of(&encode(&theirs)));
    assert_eq!(body.read(&payload, PhantomData::<Ours>).unwrap(), ours);
    assert_eq!(decode(payload.bytes()), theirs);

    let encoding = timing::compare(
        || black_box(&body).write(black_box(&ours)).unwrap(),
        || encode(black_box(&theirs)),
    );
    let decoding = timing::compare(
        || black_box(&body).read(black_box(&payload), PhantomData::<Ours>).unwrap(),
        || decode(black_box(payload.bytes())),
    );
    [("encode", encoding), ("decode", decoding)].map(|(direction, (ours, theirs))| {
        let name = format!("{name}_{direction}");
        println!("{name:<24}{ours:>12.2}{theirs:>12.2}");
        (name, ours / theirs)
    })
}
