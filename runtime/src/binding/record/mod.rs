//! Serde for generated structs, driven by a table.
//!
//! Serde's derives would cost every model seconds of compile time, accept a JSON array where an
//! Object is due, and know only one order of fields where JSON and Avro need two.

mod de;
mod entries;
mod presence;
mod ser;
mod unrolled;

pub use de::deserialize;
pub use entries::Entries;
pub use presence::{Fragments, Optional, Presence, Required};
pub use ser::serialize;

use serde::{Deserializer, Serializer};

/// How a struct's fields are laid out in a payload.
#[derive(Debug)]
pub struct Shape {
    /// The name of the Rust type.
    pub name: &'static str,
    /// The wire names, in the order of positional formats.
    pub keys: &'static [&'static str],
    /// What each key holds.
    pub members: &'static [Member],
    /// Indices into `keys`, in the order JSON is written.
    pub sorted: &'static [usize],
}

/// What one key of a [`Shape`] holds.
#[derive(Debug)]
pub enum Member {
    /// The struct's field with this number.
    Slot(usize),
    /// A nested object of further fields of the same struct: a Component.
    Group(&'static Shape),
}

impl Shape {
    /// The dotted wire name of a field.
    fn path_of(&self, wanted: usize) -> Option<String> {
        self.keys.iter().zip(self.members).find_map(|(key, member)| match member {
            Member::Slot(slot) => (*slot == wanted).then(|| (*key).to_owned()),
            Member::Group(group) => Some(format!("{key}.{}", group.path_of(wanted)?)),
        })
    }
}

/// Reads a struct's fields by number.
pub trait Fields {
    /// [`Shape::unrolled`], where the shape is known at compile time.
    const UNROLLED: usize = 0;

    /// Whether the field has a value to send.
    fn is_present(&self, slot: usize) -> bool;

    /// Serializes the field alone.
    fn serialize_slot<S: Serializer>(&self, slot: usize, serializer: S) -> Result<S::Ok, S::Error>;
}

/// A struct under construction.
pub trait Slots {
    /// The finished struct.
    type Record;

    /// As [`Fields::UNROLLED`].
    const UNROLLED: usize = 0;

    /// Deserializes one field, and tells whether it already had a value.
    fn fill<'de, D: Deserializer<'de>>(&mut self, slot: usize, value: D) -> Result<bool, D::Error>;

    /// The struct, or the error for the number of a required field that is missing.
    fn finish<E>(self, missing: impl FnOnce(usize) -> E) -> Result<Self::Record, E>;
}

/// Implements `Serialize` and `Deserialize` for a struct from its [`Shape`] and numbered fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __record {
    ($record:ident { $($slot:literal $presence:ident $field:ident: $type:ty,)* } $shape:expr) => {
        const _: () = {
            use $crate::__private::record as __record;
            use $crate::__private::serde as __serde;
            use ::core::{iter::Iterator as _, option::Option, result::Result};

            static __SHAPE: __record::Shape = $shape;

            impl __record::Fields for $record {
                const UNROLLED: usize = __SHAPE.unrolled();

                #[inline]
                fn is_present(&self, slot: usize) -> bool {
                    match slot {
                        $($slot => <__record::$presence as __record::Presence<$type>>::is_present(&self.$field),)*
                        _ => false,
                    }
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn serialize_slot<__S: __serde::Serializer>(
                    &self,
                    slot: usize,
                    serializer: __S,
                ) -> Result<__S::Ok, __S::Error> {
                    match slot {
                        $($slot => <__record::$presence as __record::Presence<$type>>::serialize(&self.$field, serializer),)*
                        _ => serializer.serialize_none(),
                    }
                }
            }

            #[derive(::core::default::Default)]
            struct __Slots {
                $($field: Option<$type>,)*
            }

            impl __record::Slots for __Slots {
                type Record = $record;

                const UNROLLED: usize = <$record as __record::Fields>::UNROLLED;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn fill<'de, __D: __serde::Deserializer<'de>>(
                    &mut self,
                    slot: usize,
                    value: __D,
                ) -> Result<bool, __D::Error> {
                    match slot {
                        $($slot => <__record::$presence as __record::Presence<$type>>::fill(&mut self.$field, value),)*
                        _ => Result::Ok(false),
                    }
                }

                // One pattern, since an early return for each field makes borrow checking quadratic.
                #[inline]
                fn finish<__E>(mut self, missing: impl ::core::ops::FnOnce(usize) -> __E) -> Result<$record, __E> {
                    let complete: &[bool] = &[$(<__record::$presence as __record::Presence<$type>>::complete(&mut self.$field),)*];
                    match self {
                        Self { $($field: Option::Some($field),)* } => Result::Ok($record { $($field,)* }),
                        _ => Result::Err(missing(complete.iter().take_while(|&&complete| complete).count())),
                    }
                }
            }

            $crate::__serde!(
                $record,
                |value, serializer| __record::serialize(value, &__SHAPE, serializer),
                |deserializer| __record::deserialize(<__Slots as ::core::default::Default>::default(), &__SHAPE, deserializer)
            );
        };
    };
}
