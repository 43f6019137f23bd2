//! A column of dates in any spelling. Whether the day or the month comes first is judged over the whole column.

use chrono::{DateTime, Datelike, Days, NaiveDate};

use super::malformed;
use crate::{Error, Result, recording::read::text::is_missing};

/// How the months' names begin, in English, German, French, Spanish, Italian, Dutch, Ukrainian and Russian.
const MONTHS: [&str; 12] = [
    "jan jän ene gen січ янв",
    "feb fév fev лют фев",
    "mar mär mrz mrt maa бер мар",
    "apr avr abr кві апр",
    "may mai mag mei тра мая май",
    "jun juin giu чер июн",
    "jul juil lug лип июл",
    "aug aoû ago сер авг",
    "sep set вер сен",
    "oct okt ott жов окт",
    "nov лис ноя",
    "dec dez déc dic гру дек",
];
/// A spreadsheet counts days from here; these counts are the years 1954 to 2119.
const SERIAL_EPOCH: Option<NaiveDate> = NaiveDate::from_ymd_opt(1899, 12, 30);
const SERIAL_DAYS: std::ops::Range<u64> = 20_000..80_000;
/// A year of two digits from this on is of the 1900s.
const FIRST_OLD_YEAR: u32 = 70;

#[derive(Clone, Copy, PartialEq)]
enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

const ORDERS: [DateOrder; 3] = [DateOrder::DayMonthYear, DateOrder::MonthDayYear, DateOrder::YearMonthDay];

pub struct Dates {
    pub days: Vec<Option<NaiveDate>>,
    /// What was taken for granted, if anything.
    pub note: Option<String>,
}

/// Reads each cell, which is given with its line. An empty one has no day.
pub fn read(cells: &[(u64, &str)]) -> Result<Dates> {
    let about = |&(line, text): &(u64, &str), problem: &str| -> Error {
        let remedy = "write the dates as 2016-02-26, or leave them empty";
        malformed(format!("the date is \"{text:.40}\"{problem}"), remedy).about(format_args!("line {line}"))
    };
    let filled = || cells.iter().filter(|(_, text)| !is_missing(text));
    let mut orders = ORDERS.to_vec();
    for cell in filled() {
        orders.retain(|&order| day(cell.1, order).is_some());
        if orders.is_empty() {
            let is_date = ORDERS.iter().any(|&order| day(cell.1, order).is_some());
            return Err(about(cell, if is_date { ", but above it day and month are in another order" } else { "" }));
        }
    }
    let first = orders[0];
    let mut doubtful = filled().filter(|(_, text)| orders.iter().any(|&order| day(text, order) != day(text, first)));
    let note = match doubtful.clone().find(|(_, text)| first != DateOrder::DayMonthYear || !is_dotted(text)) {
        Some(cell) if orders.contains(&DateOrder::YearMonthDay) => {
            return Err(about(cell, ", and no date in the column shows which is the day, the month and the year"));
        }
        Some(cell) => return Err(about(cell, ", whose day and month could be either way round; no other date tells")),
        None => doubtful.next().map(|(_, text)| {
            format!("day and month could be either way round in \"{text:.40}\"; with dots the day was taken as first")
        }),
    };
    Ok(Dates { days: cells.iter().map(|(_, text)| day(text, first)).collect(), note })
}

/// Wherever dates are written with dots, the day comes before the month.
fn is_dotted(text: &str) -> bool {
    without_time(text).matches('.').count() >= 2
}

fn without_time(text: &str) -> &str {
    text.split_once(':').map_or(text, |(date, _)| date.trim_end_matches(|digit: char| digit.is_ascii_digit()))
}

/// The day that `text` is, in a column of this order. A spelling that shows its own order keeps it.
fn day(text: &str, order: DateOrder) -> Option<NaiveDate> {
    let date = Some(without_time(text)).filter(|date| date.len() <= 80)?.to_lowercase();
    let numbers: Vec<&str> = date.split(|digit: char| !digit.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let is_month = |word: &str, names: &str| names.split(' ').any(|start| word.starts_with(start));
    let month_of = |word: &str| (1..).zip(MONTHS).find(|(_, names)| is_month(word, names)).map(|(month, _)| month);
    // The last, since a weekday such as "mardi" may stand before it.
    let named = date.rsplit(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).find_map(month_of);
    let on = |year: &str, month: u32, day: &str| {
        let year = match (year.len(), year.parse::<u32>().ok()?) {
            (2, year) => year + if year < FIRST_OLD_YEAR { 2000 } else { 1900 },
            (4, year) => year,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(year as i32, month, day.parse().ok()?)
    };
    match (&numbers[..], named, order) {
        (&[year, day], Some(month), _) if year.len() == 4 => on(year, month, day),
        (&[day, year], Some(month), _) => on(year, month, day),
        // As in `Tue Mar 05 09:10:11 UTC 2024`.
        (&[day], Some(month), _) => on(text.rsplit(' ').next().filter(|year| year.len() == 4)?, month, day),
        (_, Some(_), _) => None,
        (&[year, month, day], ..) if year.len() == 4 => on(year, month.parse().ok()?, day),
        (&[day, month, year], _, DateOrder::DayMonthYear) | (&[month, day, year], _, DateOrder::MonthDayYear) => {
            on(year, month.parse().ok()?, day)
        }
        (&[year, month, day], _, DateOrder::YearMonthDay) if date.contains('-') => on(year, month.parse().ok()?, day),
        (&[whole] | &[whole, _], ..) if date.starts_with(whole) => match whole.len() {
            5 => SERIAL_EPOCH?.checked_add_days(Days::new(whole.parse().ok().filter(|n| SERIAL_DAYS.contains(n))?)),
            8 => {
                on(&whole[..4], whole[4..6].parse().ok()?, &whole[6..]).filter(|day| (1900..2200).contains(&day.year()))
            }
            10 | 13 => Some(DateTime::from_timestamp(whole[..10].parse().ok()?, 0)?.date_naive()),
            _ => None,
        },
        _ => None,
    }
}
