//! The Apple Watch's export.

use crate::recording::read::text::preamble::next_number;

const RATES_HZ: std::ops::Range<f64> = 490.0..530.0;

/// It has its words in the owner's language, but always ends with the rate, the lead and the unit.
pub fn rate_hz(lines: &[&str]) -> Option<f64> {
    let [details @ .., rate, _lead, unit] = lines else { return None };
    let in_microvolts = ["µV", "uV", "мкВ"].iter().any(|name| unit.contains(name));
    let is_watch = details.iter().any(|line| line.contains("Watch")) || in_microvolts && details.len() >= 4;
    // A spreadsheet that saves the file again may put its separator for the rate's decimal comma.
    let rate_hz = next_number(&rate.replace([';', '\t'], ",").replace('"', ""))?.1;
    (is_watch && RATES_HZ.contains(&rate_hz)).then_some(rate_hz)
}
