//! Writes the items of an open array, and the members of an open object.

use std::mem;

use serde::ser::{self, Serialize};

use super::writer::{Name, Outcome, Writer};
use crate::format::PayloadError;

macro_rules! compounds {
    ($($compound:ident: $method:ident $(($key:ident))? $brackets:literal;)*) => {$(
        impl ser::$compound for &mut Writer {
            type Ok = ();
            type Error = PayloadError;

            fn $method<T: Serialize + ?Sized>(&mut self $(, $key: Name)?, value: &T) -> Outcome {
                $(self.key($key);)?
                self.item(value)
            }

            fn end(self) -> Outcome {
                $brackets.iter().for_each(|&bracket| self.close(bracket));
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element b"]";
    SerializeTuple: serialize_element b"]";
    SerializeTupleStruct: serialize_field b"]";
    SerializeTupleVariant: serialize_field b"]}";
    SerializeStructVariant: serialize_field(key) b"}}";
}

impl ser::SerializeStruct for &mut Writer {
    type Ok = ();
    type Error = PayloadError;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: Name, value: &T) -> Outcome {
        if !self.is_verbatim {
            self.key(key);
        }
        self.item(value)
    }

    #[inline]
    fn end(self) -> Outcome {
        if mem::take(&mut self.is_verbatim) {
            self.output.pop_if(|last| *last == b',');
        } else {
            self.close(b'}');
        }
        Ok(())
    }
}

impl ser::SerializeMap for &mut Writer {
    type Ok = ();
    type Error = PayloadError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome {
        let start = self.output.len();
        key.serialize(&mut **self)?;
        match self.output.get(start) {
            Some(b'"') => {}
            // A number or a boolean.
            Some(b'-' | b'0'..=b'9' | b't' | b'f') => {
                self.output.insert(start, b'"');
                self.output.push(b'"');
            }
            _ => return Err(PayloadError::new("key must be a string")),
        }
        self.output.push(b':');
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome {
        self.item(value)
    }

    fn end(self) -> Outcome {
        self.close(b'}');
        Ok(())
    }
}
