//! What a file's path says of its person and day.

use chrono::NaiveDate;

use crate::recording::LBDS_RATE_HZ;

const SEPARATORS: [char; 2] = ['/', '\\'];
/// The year of the LBDS names that give none.
const FIRST_LBDS_YEAR: u32 = 2016;

pub fn file_name(path: &str) -> &str {
    path.rsplit(SEPARATORS).next().unwrap_or(path)
}

/// The folders that a file is in, the nearest first.
pub fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.rsplit(SEPARATORS).skip(1)
}

/// The path without its extension, and the extension in lower case.
pub fn split_extension(path: &str) -> (&str, String) {
    let extension = file_name(path).rsplit_once('.').map(|(_, extension)| extension);
    extension.map_or((path, String::new()), |ending| (&path[..path.len() - ending.len() - 1], ending.to_lowercase()))
}

pub fn without_gzip(path: &str) -> &str {
    let (stem, extension) = split_extension(path);
    if extension == "gz" { stem } else { path }
}

/// The person and day in an LBDS name. The app saves captures under the long form, with any person's name.
pub fn lbds(path: &str) -> Option<(&str, NaiveDate)> {
    let stem = split_extension(file_name(path)).0;
    // A second download is saved as `name (1)`.
    let (person, rest) = stem.split(" (").next()?.split_once('_')?;
    let numbers: Vec<u32> = rest.split('_').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let is_lbds_user = is_lbds_user(person);
    let (year, month, day) = match numbers[..] {
        [year @ 1900..=2999, month, day, _, _, _] => (year, month, day),
        [_, _, _, day, month, year] | [_, _, day, month, year] if is_lbds_user => (year, month, day),
        [month, day, _, _] if is_lbds_user => (FIRST_LBDS_YEAR, month, day),
        _ => return None,
    };
    Some((person, NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)?))
}

/// The day in an LBDS name, or in a word of the name such as `20120510` or `2012-05-10`.
pub fn date(path: &str) -> Option<NaiveDate> {
    let day = |word: &str| {
        let format = [(8, "%Y%m%d"), (10, "%Y-%m-%d")].into_iter().find(|&(length, _)| length == word.len())?.1;
        NaiveDate::parse_from_str(word, format).ok().filter(|_| word.starts_with("19") || word.starts_with("20"))
    };
    lbds(path).map(|(_, day)| day).or_else(|| file_name(path).split(['_', '.', ' ', 'T']).find_map(day))
}

fn is_lbds_user(person: &str) -> bool {
    person.strip_prefix("user").is_some_and(|number| number.parse::<u32>().is_ok())
}

/// The rate that an LBDS name implies. The app's captures are resampled to it only as `.npy`.
pub fn rate_hz(path: &str) -> Option<f64> {
    lbds(path).filter(|(person, _)| is_lbds_user(person) || split_extension(path).1 == "npy").map(|_| LBDS_RATE_HZ)
}

/// The person that an LBDS name gives, or else the folder that the file is in.
pub fn person_of(path: &str) -> Option<String> {
    let folder = || folders(path).next().filter(|name| !name.is_empty() && split_extension(name).1 != "zip");
    lbds(without_gzip(path)).map(|(person, _)| person).or_else(folder).map(str::to_owned)
}

fn has_extension(path: &str, list: &str) -> bool {
    let extension = split_extension(path).1;
    list.split(' ').any(|listed| listed == extension)
}

/// Whether the extension is one that only recordings have.
pub fn is_binary_recording(path: &str) -> bool {
    has_extension(path, "npy npz edf bdf hea dat atc")
}

pub fn is_header(path: &str) -> bool {
    has_extension(path, "hea")
}

/// Whether the extension is one that most WFDB signal files have.
pub fn is_usual_signal(path: &str) -> bool {
    has_extension(path, "dat mat")
}

/// Whether the extension is that of a format which needs no header beside it.
pub fn stands_alone(path: &str) -> bool {
    has_extension(path, "npy npz edf bdf atc xlsx zip mat csv tsv txt json jsonl lvm gz")
}

/// Whether a file is one that comes along with a data set and is no recording.
pub fn is_stray(path: &str) -> bool {
    const NAMES: &str = "readme license licence copying changelog citation sha256sums md5sums";
    /// A recording may be called `reference.csv`; PhysioNet's lists are in capitals.
    const CAPITAL_NAMES: &str = "RECORDS ANNOTATORS REFERENCE NOTICE DOI";
    const EXTENSIONS: &str = "md rst pdf html htm shtml css js xml gpx yaml yml ini db png jpg jpeg gif svg doc \
                              docx py ipynb m atr qrs xws hea-";
    let (stem, extension) = split_extension(file_name(path));
    let first_word = stem.split(['-', '_', '.']).next().unwrap_or_default();
    let is_named = NAMES.split(' ').any(|name| name.eq_ignore_ascii_case(first_word))
        || CAPITAL_NAMES.split(' ').any(|name| name == first_word);
    let hidden = |part: &str| part == "__MACOSX" || (part.starts_with('.') && part != "." && part != "..");
    path.split(SEPARATORS).any(hidden)
        // Excel keeps such a file beside a workbook that is open.
        || stem.starts_with("~$")
        || is_named && !is_binary_recording(path)
        || EXTENSIONS.split(' ').any(|stray| stray == extension)
}

/// PhysioBank's description of a `.mat`.
pub fn is_description(path: &str) -> bool {
    has_extension(path, "info")
}

/// A file that may hold an ECG, and more often does not.
pub fn is_document(path: &str) -> bool {
    has_extension(path, "pdf xml json wav")
}
