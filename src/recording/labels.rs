//! The labels in a line that a sketch printed, as in `ECG: 512, BPM: 72`, `S512` or `ecg=[512, 513]`.

/// Words that keep the place of a number.
const MISSING: [&str; 3] = ["nan", "null", "none"];
const UNITS: [&str; 12] = ["v", "mv", "uv", "µv", "s", "sec", "ms", "us", "µs", "bpm", "hz", "g"];
/// The number after one of these counts the lines, and is no part of a name as it is in `Lead 2:`.
const COUNTING_WORDS: [&str; 8] = ["sample", "packet", "reading", "value", "data", "index", "time", "t"];
const BETWEEN_VALUES: &str = " \t,;|:=+-.[]()\"'";
/// So many bytes ahead are looked at to tell a name's digits from a number.
const LOOKAHEAD: usize = 48;

/// A label and the numbers that follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LabelledField<'a> {
    /// Empty for the numbers with which a line begins.
    pub label: &'a str,
    /// As they were written, with their separators and their unit.
    pub values: &'a str,
    /// Whether they open a list in square brackets.
    pub is_list: bool,
    /// Whether a colon or an equals sign shows the label to be one, and no cell of a table.
    pub is_marked: bool,
}

impl LabelledField<'_> {
    /// The value, if there is just one.
    pub fn number(&self) -> Option<f64> {
        let digits = self.values.trim_matches('"');
        digits.parse().or_else(|_| digits.trim_end_matches(char::is_alphabetic).trim_end().parse()).ok()
    }
}

pub fn fields(line: &str) -> impl Iterator<Item = LabelledField<'_>> + Clone {
    let mut rest = line;
    std::iter::from_fn(move || {
        let (before, from_values) = rest.split_at(values_start(rest)?);
        let (values, after) = from_values.split_at(values_length(from_values));
        rest = after;
        let is_gap = |letter: char| !letter.is_alphanumeric();
        Some(LabelledField {
            label: before.trim_start_matches(is_gap).trim_end_matches(|letter| is_gap(letter) && letter != ')'),
            values,
            is_list: before.trim_end().ends_with('['),
            is_marked: before.contains([':', '=']),
        })
    })
}

fn is_listed(word: &str, list: &[&str]) -> bool {
    list.iter().any(|listed| listed.eq_ignore_ascii_case(word))
}

fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(char::is_alphabetic).len()]
}

pub fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

fn ahead(text: &str) -> &str {
    &text[..text.floor_char_boundary(LOOKAHEAD)]
}

fn values_start(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        let (before, rest) = text.split_at(at);
        let letter = rest.chars().next()?;
        let (word, digits) = (first_word(rest), leading_digits(rest));
        if !digits.is_empty() && !is_in_name(before, digits, &rest[digits.len()..]) {
            let before =
                before.strip_suffix('.').filter(|start| !start.ends_with(char::is_alphabetic)).unwrap_or(before);
            let before = before.strip_suffix(['-', '+']).unwrap_or(before);
            return Some(before.strip_suffix('"').unwrap_or(before).len());
        }
        if is_listed(word, &MISSING) || letter == '!' && before.trim_end().ends_with([':', '=', ',']) {
            return Some(at);
        }
        at += tag_length(rest).unwrap_or(0).max(word.len()).max(digits.len()).max(letter.len_utf8());
    }
}

/// The length of a logger's tag such as `[main.cpp:25]`, whose digits are no values.
fn tag_length(text: &str) -> Option<usize> {
    let inside = ahead(text.strip_prefix(['[', '<'])?);
    let tag = &inside[..inside.find([']', '>'])?];
    (tag.starts_with(char::is_alphabetic) && !tag.contains([',', ' '])).then_some(tag.len() + 2)
}

/// Whether digits belong to a name, as in `A0: 512`, `AD8232 512` and `Lead 2: 512`, but not in `S512`.
fn is_in_name(before: &str, digits: &str, after: &str) -> bool {
    if before.ends_with('_') || after.starts_with('_') {
        return true;
    }
    let start = before.trim_end_matches([' ', '-']);
    let word = &start[start.trim_end_matches(char::is_alphabetic).len()..];
    let after = ahead(after);
    if word.is_empty() || after.starts_with('.') {
        return false;
    }
    if start.len() < before.len() {
        let is_clock = after.as_bytes().get(3) == Some(&b':');
        let ends_label = after.trim_start().starts_with([':', '=']) && !is_clock;
        return ends_label && digits.len() <= 2 && !is_listed(word, &COUNTING_WORDS);
    }
    let next_number = after.find(|letter: char| letter.is_ascii_digit());
    let is_free = |at: usize| !after[..at].trim_end_matches('-').ends_with(char::is_alphabetic);
    let has_own_value = after.contains([':', '=']) || next_number.is_some_and(is_free);
    has_own_value && (word.len() > 1 || digits.len() == 1)
}

/// From the first value to the end of the last one, or of its unit.
fn values_length(text: &str) -> usize {
    let (mut at, mut end) = (0, 0);
    while let Some(letter) = text[at..].chars().next() {
        let word = first_word(&text[at..]);
        let after = &text[at + word.len()..];
        let is_exponent = is_listed(word, &["e"]) && at == end && after.starts_with(['+', '-']);
        let is_unit = is_listed(word, &UNITS)
            && text[end..at].len() <= 1
            && !after.trim_start().starts_with(|next: char| ":=-".contains(next) || next.is_ascii_digit());
        let is_value = letter.is_ascii_digit() || letter == '!' && end == 0 || is_listed(word, &MISSING);
        let closes_quote = letter == '"' && at == end && end > 0;
        let is_kept = is_value || is_exponent || is_unit || closes_quote;
        if !is_kept && !BETWEEN_VALUES.contains(letter) {
            break;
        }
        at += word.len().max(1);
        if is_kept {
            end = at;
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_names_digits_are_told_from_values() {
        let lines = [
            ("512, 300", "=512, 300"),
            ("S512 B-7", "S=512|B=-7"),
            ("S5B72", "S=5|B=72"),
            (">A0:512", "A0=512"),
            ("V1,512", "V1=512"),
            ("AD8232 ECG: 2,50 V, BPM=72", "AD8232 ECG=2,50 V|BPM=72"),
            ("Lead 2: -1.5e-3", "Lead 2=-1.5e-3"),
            ("Sample 12: 512", "Sample=12: 512"),
            ("Time (ms): 100 ecg_1=nan", "Time (ms)=100|ecg_1=nan"),
            ("[main.cpp:25] loop: 512", "main.cpp:25] loop=512"),
            ("{'t': 4, 'ecg': [1, nan, 3]}", "t=4|ecg=1, nan, 3"),
            ("Ready!", ""),
        ];
        for (line, expected) in lines {
            let found: Vec<String> = fields(line).map(|field| format!("{}={}", field.label, field.values)).collect();
            assert_eq!(found.join("|"), expected, "{line}");
        }
    }
}
