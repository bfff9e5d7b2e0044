//! The two trait implementations that every generated type has.

/// Implements `Serialize` and `Deserialize` for a type, each by one expression.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    ($type:ident, |$value:ident, $serializer:ident| $serialize:expr, |$deserializer:ident| $deserialize:expr) => {
        impl $crate::__private::serde::Serialize for $type {
            fn serialize<__S>(
                &self,
                $serializer: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error>
            where
                __S: $crate::__private::serde::Serializer,
            {
                let $value = self;
                $serialize
            }
        }

        impl<'de> $crate::__private::serde::Deserialize<'de> for $type {
            fn deserialize<__D>($deserializer: __D) -> ::core::result::Result<Self, __D::Error>
            where
                __D: $crate::__private::serde::Deserializer<'de>,
            {
                $deserialize
            }
        }
    };
}

/// Implements them for a struct that only wraps one value.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($newtype:ident) => {
        $crate::__serde!(
            $newtype,
            |value, serializer| $crate::__private::serde::Serialize::serialize(
                &value.0, serializer
            ),
            |deserializer| $crate::__private::serde::Deserialize::deserialize(deserializer)
                .map(Self)
        );
    };
}
