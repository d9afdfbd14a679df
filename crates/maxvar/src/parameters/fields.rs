//! Parameters as the fields of a type that derives `Deserialize`.

use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};

use super::{Parameter, Parameters};
use crate::side::{Kind, Side};

/// The size of the example that stands in for a source that is not bound.
const STAND_IN: usize = 4;

/// The parameters of one spec, on their way into a type.
#[derive(Debug)]
pub(crate) struct Fields<'a>(Vec<Field<'a>>);

#[derive(Debug)]
struct Field<'a> {
    parameter: &'a Parameter,
    number: Option<f64>,
}

impl Parameters {
    /// With each number replaced by `value(its parameter, the number)`.
    pub(crate) fn fields(&self, value: &dyn Fn(&Parameter, f64) -> f64) -> Fields<'_> {
        let field = |parameter| Field { parameter, number: None };
        let mut fields: Vec<Field<'_>> = self.0.iter().map(field).collect();
        for field in &mut fields {
            field.number = field.parameter.number.map(|number| value(field.parameter, number));
        }
        Fields(fields)
    }
}

impl Fields<'_> {
    /// The error is in words for someone who does not read Rust.
    pub(crate) fn read<T: DeserializeOwned>(self) -> Result<T, String> {
        let pairs = self.0.into_iter().map(|field| (field.parameter.key.as_str(), field));
        T::deserialize(MapDeserializer::new(pairs))
            .map_err(|error: Error| error.to_string().replace(" field", " parameter"))
    }
}

impl IntoDeserializer<'_, Error> for Field<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Field<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Parameter { key, text, .. } = self.parameter;
        match self.number {
            Some(number) => visitor.visit_f64(number),
            None => Err(Error::custom(format!("`{key}={text}` is not key=number"))),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Some(kind) = Kind::marked(name) else { return visitor.visit_newtype_struct(self) };
        self.parameter.kind.get_or_init(|| kind);
        let numbers = match &self.parameter.side {
            Some(side) => side.numbers(),
            None => Side::example(kind, STAND_IN).numbers(),
        };
        visitor.visit_newtype_struct(SeqDeserializer::new(numbers.into_iter()))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
