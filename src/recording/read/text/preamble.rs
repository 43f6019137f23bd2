//! What the lines above the samples say of the rate. Nothing else is kept of them but the columns' names.

use super::cell::Decimal;
use crate::recording::{
    MAX_RATE_HZ, MIN_RATE_HZ,
    read::{rates, timing},
    serial::Line,
};

/// Parts of the words for a sampling rate.
const RATE_WORDS: &str = "sampl abtast messrate échantillon muestreo campionamento amostragem próbkow vzork \
                          дискрет 采样 採樣 取樣 サンプ 샘플";
const RATE_NAMES: [&str; 7] = ["fs", "sr", "rate", "freq", "frequency", "frequenz", "частота"];
const HERTZ: [&str; 9] = ["hz", "hertz", "sps", "samples/s", "гц", "герц", "赫", "ヘルツ", "헤르츠"];
/// A line with one of these gives some other frequency, or none.
const OTHER_WORDS: [&str; 10] = ["filt", "pass", "notch", "mains", "line", "band", "cut", "heart", "baud", "фильтр"];
/// Endings of the words for the time between samples.
const INTERVAL_WORDS: [&str; 6] = ["interval", "intervall", "intervalle", "intervalo", "period", "step"];
const PER_SAMPLE: [&str; 3] = ["/sample", "persample", "/point"];
const PER_SECOND: [&str; 2] = ["samples/s", "samplespers"];

/// The rate in the project's own announcement, which a serial log may have anywhere.
pub fn announced_hz(text: &str) -> Option<f64> {
    text.match_indices("# beatprint ").take(8).find_map(|(at, _)| {
        match Line::parse(text[at..].split(['\n', '\r']).next()?.as_bytes()) {
            Line::Header { rate_hz, .. } => Some(rate_hz),
            _ => None,
        }
    })
}

/// The rate that the lines state, in any of the ways that devices and people write it.
pub fn stated_hz(lines: &[&str]) -> Option<f64> {
    let named = |find: fn(&str) -> Option<f64>| lines.iter().find_map(|line| find(&line.to_lowercase()));
    // An interval comes last, as it may be rounded.
    named(named_hz).or_else(|| named(interval_hz))
}

/// A rate on its own in a cell, such as `277`, `512,4 Hz` or `1,000`.
pub fn hertz(cell: &str) -> Option<f64> {
    let cell = cell.to_lowercase().replace([' ', '\'', '\u{a0}', '\u{202f}', '’'], "");
    match next_number(&cell)? {
        ("", value, "khz") => Some(value * 1e3),
        ("", value, unit) if unit.is_empty() || HERTZ.contains(&unit) => {
            Some(if cell.contains(['.', ',']) { thousands(value) } else { value })
        }
        _ => None,
    }
    .filter(|rate_hz| rate_hz.is_finite() && *rate_hz > 0.0)
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty())
}

fn starts_with_any(text: &str, starts: &[&str]) -> bool {
    let squeezed: String = text.chars().take(24).filter(|&letter| letter != ' ').collect();
    starts.iter().any(|start| squeezed.starts_with(start))
}

/// From `2 msec/sample`, `Interval= 0.0025 s` or `Sampling period (ms): 4`.
fn interval_hz(line: &str) -> Option<f64> {
    let mut rest = line;
    while let Some((key, value, after)) = next_number(rest) {
        let after = after.trim_start_matches(['\t', ',', ';', '"']);
        let unit = after.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
        let unit_s = timing::unit_s(unit).or_else(|| timing::unit_s(key));
        let name: String = words(key).filter(|&word| word != "in" && timing::unit_s(word).is_none()).collect();
        let of_sampling = RATE_WORDS.split(' ').any(|word| name.contains(word));
        let is_stated = of_sampling && INTERVAL_WORDS.iter().any(|word| name.ends_with(word))
            || unit_s.is_some() && starts_with_any(&after[unit.len()..], &PER_SAMPLE);
        // A bare `Interval` may be that of anything.
        let is_likely = |rate_hz: &f64| rates::names_interval(&name) && (MIN_RATE_HZ..=MAX_RATE_HZ).contains(rate_hz);
        let found = (is_stated || rates::names_interval(&name)).then(|| rates::of_interval(value, unit_s)).flatten();
        if let Some(rate_hz) = found.filter(|rate_hz| is_stated || is_likely(rate_hz)) {
            return Some(rate_hz);
        }
        rest = after;
    }
    None
}

fn named_hz(line: &str) -> Option<f64> {
    let mut rest = line;
    while let Some((key, value, after)) = next_number(rest) {
        let words = || words(key);
        let in_hertz = HERTZ.iter().any(|unit| key.contains(unit) || after.trim_start_matches('k').starts_with(unit));
        let of_sampling = RATE_WORDS.split(' ').any(|word| key.contains(word));
        let is_rate = words().any(|word| word.ends_with("rate") || word.contains("freq"));
        let short_name = words().rfind(|word| !HERTZ.contains(word)).is_some_and(|word| RATE_NAMES.contains(&word));
        let is_alone = words().filter(|word| !HERTZ.contains(word)).count() == 1;
        let is_stated = of_sampling && (is_rate || in_hertz)
            || short_name && (is_alone || words().any(|word| word == "fs"))
            || starts_with_any(after, &PER_SECOND);
        // In a row of names such as `sample_rate,ecg1` the digit belongs to a name.
        let is_in_name = key.ends_with(char::is_alphabetic) && !short_name && !in_hertz;
        if is_stated && !is_in_name && !OTHER_WORDS.iter().any(|word| key.contains(word)) {
            return Some(if after.starts_with("khz") || key.contains("khz") { value * 1e3 } else { thousands(value) });
        }
        rest = after;
    }
    None
}

/// No ECG is sampled at under 10 Hz, so `1,000` is a thousand.
fn thousands(value: f64) -> f64 {
    if value < 10.0 { (value * 1e3).round() } else { value }
}

/// What stands before the first number, the number, and what follows it.
pub fn next_number(line: &str) -> Option<(&str, f64, &str)> {
    let first = line.find(|digit: char| digit.is_ascii_digit())?;
    // As in `.5 msec`.
    let has_bare_point =
        line[..first].strip_suffix('.').is_some_and(|key| key.is_empty() || key.ends_with([' ', '\t', '=']));
    let (key, rest) = line.split_at(first - usize::from(has_bare_point));
    let run =
        |text: &str, marks: &str| text.find(|c: char| !c.is_ascii_digit() && !marks.contains(c)).unwrap_or(text.len());
    let mut end = run(rest, ".,");
    if let Some(power) = rest[end..].strip_prefix('e').map(|power| power.strip_prefix(['+', '-']).unwrap_or(power))
        && run(power, "") > 0
    {
        end = rest.len() - power.len() + run(power, "");
    }
    let digits = rest[..end].trim_end_matches(['.', ',']);
    Some((key, Decimal::of(&[digits]).parse(digits).unwrap_or(f64::NAN), rest[end..].trim_start()))
}
