//! A heartbeat as a vector.

use crate::signal::vector::{dot, extremes, to_unit_length};

pub const DIMENSIONS: usize = 64;

/// At unit length, so that the product of two is their cosine.
pub type Vector = [f32; DIMENSIONS];
/// A vector as it is stored: a signed byte a value.
pub type Code = [u8; DIMENSIONS];

pub fn code_of(values: &[f32]) -> Code {
    let largest = largest_size(values);
    std::array::from_fn(|index| signed_byte(values[index] * f32::from(i8::MAX) / largest))
}

/// How far the furthest value lies from zero.
pub fn largest_size(values: &[f32]) -> f32 {
    let (low, high) = extremes(values);
    high.max(-low)
}

pub fn signed_byte(value: f32) -> u8 {
    (value.round() as i8).cast_unsigned()
}

pub fn vector_of(code: &Code) -> Vector {
    let mut vector = code.map(|byte| byte.cast_signed().into());
    to_unit_length(&mut vector);
    vector
}

/// The greatest cosine of any of `ours` with any of `theirs`.
pub fn best_cosine(ours: &[Vector], theirs: &[Vector]) -> f32 {
    let mut best: f32 = -1.0;
    for our_vector in ours {
        for their_vector in theirs {
            best = best.max(dot(our_vector, their_vector));
        }
    }
    best
}
