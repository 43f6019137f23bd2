//! Version 4: matrices one after another, each under five numbers and its name.

use super::{add, check_variables, damaged, matrix, name_in};
use crate::{
    Result,
    recording::read::{
        arrays::Variables,
        cut_short,
        numbers::{Encoding, Kind},
    },
};

const HEADER_BYTES: usize = 20;
/// By the tens of a matrix's type.
const PRECISIONS: [(Kind, usize); 6] = [
    (Kind::Float, 8),
    (Kind::Float, 4),
    (Kind::Signed, 4),
    (Kind::Signed, 2),
    (Kind::Unsigned, 2),
    (Kind::Unsigned, 1),
];
/// The units of a matrix's type.
const TEXT: u32 = 1;
const SPARSE: u32 = 2;

struct MatrixHeader<'a> {
    name: &'a [u8],
    encoding: Encoding,
    form: u32,
    shape: [u32; 2],
    is_complex: bool,
}

impl<'a> MatrixHeader<'a> {
    /// The format has no signature, so every field must be one that MATLAB could have written.
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (fields, rest) = bytes.split_at_checked(HEADER_BYTES)?;
        let big_endian = fields[2] != 0;
        let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [code, rows, columns, complex, name_bytes] = std::array::from_fn(|at| number(fields.as_chunks().0[at]));
        let code = code.checked_sub(if big_endian { 1000 } else { 0 })?;
        let &(kind, width) = PRECISIONS.get(code as usize / 10)?;
        let (name, rest) = rest.split_at_checked(name_bytes as usize)?;
        let is_name = name.first().is_some_and(u8::is_ascii_graphic) && name.ends_with(&[0]);
        let (encoding, form) = (Encoding { kind, width, big_endian }, code % 10);
        let header = Self { name, encoding, form, shape: [rows, columns], is_complex: complex == 1 };
        (is_name && form <= SPARSE && complex <= 1).then_some((header, rest))
    }
}

pub fn starts(bytes: &[u8]) -> bool {
    MatrixHeader::split(bytes).is_some()
}

pub fn variables(mut bytes: &[u8]) -> Result<Variables<'_>> {
    let (mut variables, mut count) = (Variables::default(), 0);
    while bytes.len() >= HEADER_BYTES {
        count += 1;
        check_variables(count)?;
        let (MatrixHeader { name, encoding, form, shape, is_complex }, rest) =
            MatrixHeader::split(bytes).ok_or_else(damaged)?;
        let parts = if is_complex { 2 } else { 1 };
        let claimed = u128::from(shape[0]) * u128::from(shape[1]) * encoding.width as u128 * parts;
        if claimed > rest.len() as u128 {
            return Err(cut_short(claimed, rest.len()));
        }
        if form != SPARSE && !is_complex {
            let matrix = matrix(rest, encoding, shape.map(|size| size as usize)).ok_or_else(damaged)?;
            add(&mut variables, name_in(name), matrix, form == TEXT);
        }
        bytes = &rest[claimed as usize..];
    }
    Ok(variables)
}
