//! Heartprint's text files: one column, in which the signal is followed by its R positions and then by zeros.

use crate::recording::read::text::cell::Decimal;

const FEWEST_IN_TRAILER: usize = 1000;

/// Whether the text ends as such a file does.
pub fn has_trailer(text: &str) -> bool {
    let is_zero = |line: &&str| b".,".iter().any(|&mark| Decimal::Mark(mark).parse(line) == Some(0.0));
    let last = text
        .rsplit(['\n', '\r'])
        .map(|line| line.trim_matches([' ', '\t', ';', ',', '"']))
        .filter(|line| !line.is_empty());
    last.take(FEWEST_IN_TRAILER).filter(is_zero).count() * 10 > FEWEST_IN_TRAILER * 9
}

pub fn drop_trailer(values: &mut Vec<f64>) {
    let signal = values.len() - values.iter().rev().take_while(|value| value.fract() == 0.0).count();
    // A signal of whole numbers that ends flat is some other device's.
    if values[..signal].iter().filter(|value| value.fract() != 0.0).count() * 10 > signal * 9 {
        values.truncate(signal);
    }
}
