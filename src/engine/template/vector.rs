//! A heartbeat as a vector.

use crate::signal::vector::{dot, extremes, to_unit_length};

pub const DIMENSIONS: usize = 64;

/// At unit length, so that the product of two is their cosine.
pub type Vector = [f32; DIMENSIONS];
/// A vector as it is stored: a signed byte a value.
pub type Code = [u8; DIMENSIONS];

pub fn code_of(values: &[f32]) -> Code {
    let (low, high) = extremes(values);
    std::array::from_fn(|index| ((values[index] * 127.0 / high.max(-low)).round() as i8).cast_unsigned())
}

pub fn vector_of(code: &Code) -> Vector {
    let mut vector = code.map(|byte| byte.cast_signed().into());
    to_unit_length(&mut vector);
    vector
}

/// The greatest cosine of any of `ours` with any of `theirs`.
pub fn best_cosine(ours: &[Vector], theirs: &[Vector]) -> f32 {
    ours.iter().flat_map(|ours| theirs.iter().map(|theirs| dot(ours, theirs))).fold(-1.0, f32::max)
}
