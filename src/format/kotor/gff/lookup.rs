//! Finding a field of a struct, and checking its type.

use glam::{Quat, Vec3, Vec4};

use super::{Field, Struct, Value};
use crate::format::{
    Place,
    kotor::{FieldError, faults::unexpected, words},
};

impl Struct {
    /// The number that the file gives the struct. In a list of equipment it is the slot.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Every label and value, in stored order.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        (self.fields.iter()).map(|field| (&*field.label, &field.value))
    }

    /// A field of any type.
    pub fn get(&self, label: &str) -> Option<&Value> {
        self.field(label).map(|field| &field.value)
    }

    /// A field of any integer type, whose value fits `T`.
    pub fn integer<T: TryFrom<i128>>(&self, label: &str) -> Result<Option<T>, FieldError> {
        self.convert(label, "a whole number in the field's range", |value| {
            value.integer()?.try_into().ok()
        })
    }

    /// A field of any numeric type, whose value is finite.
    pub fn number(&self, label: &str) -> Result<Option<f32>, FieldError> {
        self.convert(label, "a finite number", Value::number)
    }

    /// A string or the name of a resource, as stored.
    pub fn text(&self, label: &str) -> Result<Option<&str>, FieldError> {
        self.convert(label, "a string", |value| match value {
            Value::String(text) | Value::Resource(text) => Some(text.as_str()),
            _ => None,
        })
    }

    /// The structs of a list. An absent list is empty.
    pub fn list(&self, label: &str) -> Result<&[Self], FieldError> {
        let list = self.convert(label, "a list", |value| match value {
            Value::List(list) => Some(list.as_slice()),
            _ => None,
        });
        list.map(Option::unwrap_or_default)
    }

    /// Reads each struct of a list, so that a fault names the struct.
    pub(crate) fn read_list<T>(
        &self,
        label: &str,
        read: impl Fn(&Self) -> Result<T, FieldError>,
    ) -> Result<Vec<T>, FieldError> {
        let list = self.list(label)?;
        let mut all = Vec::with_capacity(list.len());
        for (index, entry) in list.iter().enumerate() {
            let blame = |error| FieldError::within(error, &format!("{label}[{index}]"));
            all.push(read(entry).map_err(blame)?);
        }
        Ok(all)
    }

    /// The resource that a field names, in lower case.
    pub(crate) fn resource(&self, label: &str) -> Result<Option<String>, FieldError> {
        Ok((self.text(label)?).and_then(|name| words::resource(&name.to_lowercase())))
    }

    /// The row of a table that a field names. A negative number names none.
    pub(crate) fn row(&self, label: &str) -> Result<Option<usize>, FieldError> {
        Ok((self.integer::<i128>(label)?).and_then(|row| row.try_into().ok()))
    }

    /// Whether a field holds a whole number other than 0.
    pub(crate) fn flag(&self, label: &str) -> Result<bool, FieldError> {
        Ok(self.integer::<i128>(label)?.is_some_and(|flag| flag != 0))
    }

    /// Several numbers, each 0 if it is absent.
    pub(crate) fn numbers<const N: usize>(
        &self,
        labels: [&str; N],
    ) -> Result<[f32; N], FieldError> {
        let mut numbers = [0.0; N];
        for (number, label) in numbers.iter_mut().zip(labels) {
            *number = self.number(label)?.unwrap_or_default();
        }
        Ok(numbers)
    }

    /// A finite vector, or zero if it is absent.
    pub(crate) fn vector(&self, label: &str) -> Result<Vec3, FieldError> {
        let vector = self.convert(label, "a finite vector", |value| match *value {
            Value::Vector(vector) if vector.is_finite() => Some(vector),
            _ => None,
        });
        vector.map(Option::unwrap_or_default)
    }

    /// An orientation of unit length, or no turn if it is absent or zero.
    pub(crate) fn rotation(&self, label: &str) -> Result<Quat, FieldError> {
        let stored = self.convert(label, "a finite orientation", |value| match *value {
            Value::Orientation(turn) if turn.is_finite() => Some(Vec4::from(turn)),
            _ => None,
        })?;
        // Tiny numbers square to too few digits in 32 bits.
        let unit = stored.and_then(|turn| turn.as_dvec4().try_normalize());
        Ok(unit.map_or(Quat::IDENTITY, |turn| Quat::from_vec4(turn.as_vec4())))
    }

    /// Converts a field, or says where something else was found.
    fn convert<'a, T>(
        &'a self,
        label: &str,
        expected: &'static str,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<Option<T>, FieldError> {
        let converted = self.field(label).map(|field| {
            let fault = || unexpected(Place::Offset(field.offset), expected, field.value.summary());
            convert(&field.value).ok_or_else(|| FieldError::within(fault(), label))
        });
        converted.transpose()
    }

    fn field(&self, label: &str) -> Option<&Field> {
        self.fields.iter().find(|field| &*field.label == label)
    }
}

impl Value {
    fn integer(&self) -> Option<i128> {
        Some(match *self {
            Self::U8(value) => value.into(),
            Self::I8(value) => value.into(),
            Self::U16(value) => value.into(),
            Self::I16(value) => value.into(),
            Self::U32(value) => value.into(),
            Self::I32(value) => value.into(),
            Self::U64(value) => value.into(),
            Self::I64(value) => value.into(),
            _ => return None,
        })
    }

    fn number(&self) -> Option<f32> {
        let number = match *self {
            Self::F32(number) => number,
            Self::F64(number) => number as f32,
            _ => self.integer()? as f32,
        };
        number.is_finite().then_some(number)
    }

    /// What an error says was found.
    fn summary(&self) -> String {
        match self {
            Self::F32(number) => format!("{number:?}"),
            Self::F64(number) => format!("{number:?}"),
            Self::String(text) | Self::Resource(text) => format!("the string {text}"),
            Self::Localized(_) => "a localized string".into(),
            Self::Bytes(_) => "bytes".into(),
            Self::Struct(_) => "a struct".into(),
            Self::List(_) => "a list".into(),
            Self::Orientation(turn) => format!("the orientation {turn}"),
            Self::Vector(vector) => format!("the vector {vector}"),
            _ => self.integer().unwrap_or_default().to_string(),
        }
    }
}
