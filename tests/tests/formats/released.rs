//! What release 0.1.0 wrote must still be read as the value that it was given.
//!
//! `released.txt` has a line for each value and format. To add to it, run this suite on the
//! release's crates with `DTDL_SAMPLES=overwrite`, which leaves out `MessagePack` without keys
//! under an enum's tag: the release wrote that in a form that cannot be read.

use std::collections::HashMap;
use std::fmt::Debug;
use std::{env, fs};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::format::Format;
use crate::values::{self, Check};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/released.txt");

struct Writer(Vec<String>);

impl Check for Writer {
    fn check<T: Serialize>(&mut self, name: &str, format: Format, value: &T) {
        if format != Format::Compact || !name.ends_with("/newtype") {
            let bytes = dtdl::Bytes::from(format.write(value).unwrap());
            self.0.push(format!("{format:?}/{name} {bytes}\n"));
        }
    }
}

struct Reader<'a>(HashMap<&'a str, &'a str>);

impl Check for Reader<'_> {
    fn check<T>(&mut self, name: &str, format: Format, value: &T)
    where
        T: DeserializeOwned + PartialEq + Debug,
    {
        if let Some(sample) = self.0.remove(&*format!("{format:?}/{name}")) {
            let read = format.read::<T>(&sample.parse::<dtdl::Bytes>().unwrap());
            assert_eq!(read.as_ref().map_err(ToString::to_string), Ok(value), "{format:?}/{name}");
        }
    }
}

#[test]
fn the_releases_bytes_read_the_same() {
    if env::var_os("DTDL_SAMPLES").is_some_and(|mode| mode == "overwrite") {
        let mut writer = Writer(Vec::new());
        values::each(&mut writer);
        return fs::write(SAMPLES, writer.0.concat()).unwrap();
    }
    let samples = fs::read_to_string(SAMPLES).unwrap();
    let mut reader = Reader(samples.lines().map(|line| line.split_once(' ').unwrap()).collect());
    values::each(&mut reader);
    assert!(reader.0.is_empty(), "no value for {:?}", reader.0.keys());
}
