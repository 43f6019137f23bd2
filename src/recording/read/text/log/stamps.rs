//! The time that a terminal or a logger puts before each line, whatever separates the line's own values.

use crate::{
    Result,
    recording::{
        labels::leading_digits,
        read::{
            text::{
                cell::clock_s,
                layout::Layout,
                lines::{Separator, is_comment, is_leads_off, is_wordy, push_stamped, sample, split_stamps},
                lists::Lists,
                table::check_growth,
            },
            timing,
        },
    },
};

/// A stamp's time begins, or its bracket closes, within this many bytes.
const REACH: usize = 48;
const DATE_WORDS: &str = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Mon Tue Wed Thu Fri Sat Sun";
/// No table separates its cells by one of these.
const POINTERS: [&str; 8] = ["-->", "->", "=>", ">>", ">", "→", ":", "- "];
/// Some terminals stamp only the first of the lines that came together.
const MOST_LINES_A_STAMP: usize = 16;
const FEWEST_STAMPS: usize = 3;

struct StampedLine<'a> {
    time: &'a str,
    /// That of a number, if it is known.
    unit: &'a str,
    /// What follows the time, if that could as well separate the cells of a table.
    joint: Option<Separator>,
    message: &'a str,
}

/// The text with each line's stamp as a cell of its own. `None` if there are none, or they are a table's first column.
pub fn set_apart(text: &str) -> Result<Option<String>> {
    let sampled = sample(text);
    let stamped: Vec<StampedLine> = sampled.iter().filter_map(|line| StampedLine::of(split_stamps(line).1)).collect();
    let Some(usual) = stamped.get(stamped.len() / 2).filter(|_| stamped.len() >= FEWEST_STAMPS) else {
        return Ok(None);
    };
    let alike: Vec<&StampedLine> = stamped.iter().filter(|line| line.is_like(usual)).collect();
    let is_time = usual.is_clock() || timing::runs_one_way(alike.iter().filter_map(|line| line.time.parse().ok()));
    let are_stamps = match usual.joint {
        None => alike.len() * MOST_LINES_A_STAMP > sampled.len(),
        Some(joint) => alike.len() * 2 > sampled.len() && !is_first_column(&alike, joint, text),
    };
    if !(is_time && are_stamps) {
        return Ok(None);
    }

    let (mut peeled, mut time, mut unit) = (String::new(), "", "");
    for ended in text.split_inclusive(['\n', '\r']) {
        let line = ended.trim_end_matches(['\n', '\r']);
        let (outer, mut message) = split_stamps(line);
        if let Some(own) = StampedLine::of(message).filter(|own| own.is_like(usual)) {
            (time, unit, message) = (own.time, own.unit, own.message);
        }
        if is_comment(line) || message.trim_matches([' ', '\t', ',', ';', '"']).is_empty() {
            peeled += message;
        } else if let (Some(joint), true) = (usual.joint, time.is_empty() && is_wordy(line) && !is_leads_off(line)) {
            // The script's own row of names has one for the stamps.
            let name = joint.cells(message).next().unwrap_or_default();
            let rest =
                message.split_once(name).map_or("", |(_, rest)| rest.trim_start_matches([' ', '\t', ',', ';', '|']));
            push_stamped(&mut peeled, outer.into_iter().chain([name]), rest);
        } else {
            push_stamped(&mut peeled, outer.into_iter().chain([&*format!("{time}{unit}")]), message);
        }
        peeled += &ended[line.len()..];
        check_growth(peeled.len(), text.len())?;
    }
    Ok(Some(peeled))
}

/// Whether the lines go on as they begin. A sketch's own line has labels, or is a table with another separator.
fn is_first_column(lines: &[&StampedLine], joint: Separator, text: &str) -> bool {
    if joint != Separator::Spaces && Lists::are_in(text) {
        return true;
    }
    let is_labelled =
        |line: &&&StampedLine| line.message.starts_with(|first: char| first.is_alphabetic() || "{[<".contains(first));
    if lines[0].is_clock() && lines.iter().filter(is_labelled).count() * 2 > lines.len() {
        return false;
    }
    // The comma in `10:00:00,005` would pass for the separator.
    if joint == Separator::Spaces && lines[0].time.contains(',') {
        return false;
    }
    let messages: String = lines.iter().flat_map(|line| [line.message, "\n"]).collect();
    let Ok(Some(layout)) = Layout::of(&messages) else { return true };
    // A script that saves CSV quotes a line that has commas.
    let is_quoted = sample(text).last().is_some_and(|line| line.ends_with('"') && joint.cells(line).count() == 2);
    layout.numeric_width() == 1 || layout.separator == joint && !is_quoted
}

impl<'a> StampedLine<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let line = without_quotes(line.trim_ascii_start());
        if let Some((inside, unit, after)) = bracketed(line) {
            let (time, own_unit) = match clock(inside) {
                Some((time, _)) => (time, ""),
                None => {
                    number(inside.trim_ascii()).filter(|_| !inside.contains(',')).map(|(time, own, _)| (time, own))?
                }
            };
            let unit = if own_unit.is_empty() && !time.contains(':') { unit } else { own_unit };
            let message = joined(after).map_or(after, |(_, message)| message);
            return Some(Self { time, unit, joint: None, message });
        }
        let line = line.trim_start_matches('"');
        let (time, unit, after) = clock(line).map(|(time, after)| (time, "", after)).or_else(|| number(line))?;
        let (joint, message) = joined(after.trim_start_matches('"'))?;
        Some(Self { time, unit, joint, message })
    }

    fn is_clock(&self) -> bool {
        self.time.contains(':')
    }

    fn is_like(&self, other: &Self) -> bool {
        self.joint == other.joint && self.is_clock() == other.is_clock()
    }
}

fn without_quotes(text: &str) -> &str {
    let inside = text.strip_prefix('"').map(|rest| rest.strip_suffix('"').unwrap_or(rest));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(text)
}

/// What the brackets at a line's start hold, with the closing one; its unit; and what follows. ESP-IDF writes
/// `I (3004)`, in milliseconds.
fn bracketed(line: &str) -> Option<(&str, &'static str, &str)> {
    let after_level = line.strip_prefix(['E', 'W', 'I', 'D', 'V']).and_then(|rest| rest.strip_prefix(" ("));
    let rest = after_level.or_else(|| line.strip_prefix(['[', '(', '<']))?;
    let end = rest.bytes().take(REACH).position(|byte| b"])>".contains(&byte))?;
    Some((&rest[..=end], if after_level.is_some() { "ms" } else { "" }, &rest[end + 1..]))
}

/// The time of day at a text's start, without its date and zone, and what follows.
fn clock(text: &str) -> Option<(&str, &str)> {
    let colon = text.bytes().take(REACH).position(|byte| byte == b':')?;
    let date = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_named = |word: &str| DATE_WORDS.split(' ').any(|known| known == word.trim_end_matches(','));
    let has_name = date.split(' ').any(is_named);
    let is_numeric = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || b"-/._T".contains(&byte));
    let is_date =
        |word: &str| is_named(word) || is_numeric(word) && (has_name || word.matches(['-', '/', '.']).count() > 0);
    date.split_whitespace().all(is_date).then_some(())?;

    let skip = |text: &'_ str, marks: &[char]| text.strip_prefix(marks).map(|rest| leading_digits(rest).len());
    let mut end = colon + ":00".len();
    let has_seconds = skip(text.get(end..)?, &[':']) == Some(2);
    end += if has_seconds { ":00".len() } else { 0 };
    let rest = &text[end..];
    // After a comma or a colon, digits may as well be the line's first value.
    let is_followed = |&digits: &usize| digits >= 3 && rest[1 + digits..].starts_with([' ', '\t', ';', ']', ')', '>']);
    let fraction = skip(rest, &['.']).or_else(|| skip(rest, &[',', ':']).filter(is_followed));
    end += fraction.map_or(0, |digits| 1 + digits);
    let time = &text[date.len()..end];
    ((has_seconds || fraction.is_some()) && time.len() < REACH && clock_s(time).is_some())
        .then(|| (time, without_zone(&text[end..])))
}

fn without_zone(after_time: &str) -> &str {
    let named = ["Z", " AM", " PM", " UTC"].iter().find_map(|zone| after_time.strip_prefix(zone));
    let offset = after_time.strip_prefix(['+', '-']).filter(|rest| rest.as_bytes().get(2) == Some(&b':'));
    let compact = after_time.trim_ascii_start().strip_prefix('+').filter(|rest| leading_digits(rest).len() == 4);
    let after_offset = offset.and_then(|rest| rest.get("00:00".len()..)).or(compact.map(|rest| &rest[4..]));
    named.or(after_offset).unwrap_or(after_time)
}

/// The number at a text's start, its unit of time if it has one, and what follows.
fn number(text: &str) -> Option<(&str, &str, &str)> {
    let whole = leading_digits(text).len();
    let fraction = text[whole..].strip_prefix('.').map_or(0, |rest| 1 + leading_digits(rest).len());
    let (digits, after) = text.split_at(whole + fraction);
    let may_be_decimal_comma =
        fraction == 0 && after.strip_prefix(',').is_some_and(|rest| !leading_digits(rest).is_empty());
    if whole == 0 || digits.len() > REACH || may_be_decimal_comma {
        return None;
    }
    let from_unit = after.trim_start_matches(' ');
    let after_unit = from_unit.trim_start_matches(char::is_lowercase);
    let unit = &from_unit[..from_unit.len() - after_unit.len()];
    let is_unit = !unit.is_empty() && timing::unit_s(unit).is_some() && joined(after_unit).is_some();
    Some(if is_unit { (digits, unit, after_unit) } else { (digits, "", after) })
}

/// What joins a stamp to its line, and the line. `None` if nothing does.
fn joined(after_stamp: &str) -> Option<(Option<Separator>, &str)> {
    let rest = after_stamp.trim_start_matches(' ');
    let (joint, message) = if let Some(message) = POINTERS.iter().find_map(|pointer| rest.strip_prefix(pointer)) {
        (None, message)
    } else if let Some(message) = rest.strip_prefix([',', ';', '|', '\t']) {
        (Some(Separator::Mark(rest.as_bytes()[0])), message)
    } else {
        (rest.len() < after_stamp.len()).then_some((Some(Separator::Spaces), rest))?
    };
    Some((joint, without_quotes(message.trim_start_matches(' '))))
}
