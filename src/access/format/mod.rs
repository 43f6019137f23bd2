//! The stored form of entries and backups: a version byte, then postcard.
//!
//! To change a stored type, raise [`VERSION`], keep the old type in a module like [`third`], and convert it in that
//! type's [`Storable::migrate`]. Entries are migrated as they are read and rewritten when they next change.

mod first;
mod second;
mod third;

use serde::{Serialize, de::DeserializeOwned};

use super::{
    ledger::Ledger,
    person::{Person, Private},
    policy::Policy,
};
use crate::{Error, ErrorKind, Result};

const VERSION: u8 = 4;

pub trait Storable: Serialize + DeserializeOwned {
    /// Reads the body of an earlier version. This one serves a type that has never changed.
    fn migrate(_version: u8, body: &[u8]) -> Option<Self> {
        read(body)
    }
}

impl Storable for Private {}

impl Storable for Policy {
    fn migrate(version: u8, body: &[u8]) -> Option<Self> {
        match version {
            ..=2 => read::<second::Policy>(body).map(Self::from),
            _ => read(body),
        }
    }
}

impl Storable for Person {
    fn migrate(version: u8, body: &[u8]) -> Option<Self> {
        as_third::<first::Person, second::Person, third::Person>(version, body).map(Self::from)
    }
}

impl Storable for Ledger {
    fn migrate(version: u8, body: &[u8]) -> Option<Self> {
        as_third::<first::Ledger, second::Ledger, third::Ledger>(version, body).map(Self::from)
    }
}

/// A backup's contents.
impl Storable for Vec<(Person, Private)> {
    fn migrate(version: u8, body: &[u8]) -> Option<Self> {
        let contents = match version {
            1 => convert_people(convert_people::<first::Person, second::Person>(read(body)?)),
            2 => convert_people::<second::Person, third::Person>(read(body)?),
            _ => read(body)?,
        };
        Some(convert_people::<third::Person, Person>(contents))
    }
}

fn read<T: DeserializeOwned>(body: &[u8]) -> Option<T> {
    postcard::from_bytes(body).ok()
}

/// Reads a body of format 1, 2 or 3, as of format 3.
fn as_third<First, Second, Third>(version: u8, body: &[u8]) -> Option<Third>
where
    First: DeserializeOwned + Into<Second>,
    Second: DeserializeOwned + Into<Third>,
    Third: DeserializeOwned,
{
    match version {
        1 => read(body).map(First::into).map(Second::into),
        2 => read(body).map(Second::into),
        _ => read(body),
    }
}

fn convert_people<Old: Into<New>, New>(contents: Vec<(Old, Private)>) -> Vec<(New, Private)> {
    contents.into_iter().map(|(person, private)| (person.into(), private)).collect()
}

pub fn encode(value: &impl Storable) -> Vec<u8> {
    postcard::to_extend(value, vec![VERSION]).expect("writing to memory cannot fail")
}

pub fn decode<T: Storable>(bytes: &[u8]) -> Result<T> {
    match bytes.split_first() {
        Some((&VERSION, body)) => read(body),
        Some((&version, _)) if version > VERSION => return Err(too_new()),
        Some((&version, body)) => T::migrate(version, body),
        None => None,
    }
    .ok_or_else(damaged)
}

pub fn damaged() -> Error {
    Error::new(ErrorKind::Storage, "the stored data is damaged", "restore a backup, or delete it")
}

pub fn too_new() -> Error {
    Error::new(ErrorKind::Storage, "it was saved by a newer Beatprint", "update the app")
}

/// What stands in the clear before a backup's ciphertext. It is authenticated with it.
#[derive(Debug, PartialEq)]
pub struct BackupHeader {
    pub rounds: u32,
    pub salt: [u8; 16],
}

impl BackupHeader {
    const MAGIC: &[u8] = b"beatprint backup\n";
    /// A file that asks for more would hang the page.
    const MOST_ROUNDS: u32 = 20_000_000;

    pub fn to_bytes(&self) -> Vec<u8> {
        [Self::MAGIC, &[VERSION], &self.rounds.to_le_bytes(), &self.salt].concat()
    }

    /// The header, its bytes, and the ciphertext.
    pub fn split(file: &[u8]) -> Result<(Self, &[u8], &[u8])> {
        let refusal = |cause| Error::new(ErrorKind::Unreadable, cause, "choose a whole .beatprint file");
        let rest = file.strip_prefix(Self::MAGIC).ok_or_else(|| refusal("this is not a Beatprint backup"))?;
        let parts = rest.split_first().and_then(|(&version, rest)| {
            let (&rounds, rest) = rest.split_first_chunk()?;
            let (&salt, sealed) = rest.split_first_chunk()?;
            Some((version, Self { rounds: u32::from_le_bytes(rounds), salt }, sealed))
        });
        match parts {
            Some((version, ..)) if version > VERSION => Err(too_new()),
            Some((_, header, sealed)) if (1..=Self::MOST_ROUNDS).contains(&header.rounds) => {
                Ok((header, &file[..file.len() - sealed.len()], sealed))
            }
            _ => Err(refusal("the backup is damaged")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::access::{Ask, By, DAY_MS, Fingerprint, Moment, Origin, Outcome, Secret, Source, waits::Target};

    /// Postcard writes a tuple as it does a struct.
    fn in_format_1(fields: impl Serialize) -> Vec<u8> {
        postcard::to_extend(&fields, vec![1]).unwrap()
    }

    #[test]
    fn a_pin_of_format_1_is_always_asked_for() {
        let secret = Secret { rounds: 9, salt: vec![1], hash: vec![2] };
        let sample = |learned| ("label", Source::Live, 7i64, learned, vec![3u8], Fingerprint::default());
        let old = ("id", "name", None::<u64>, Some(&secret), "model", vec![sample(false), sample(true)]);
        let person: Person = decode(&in_format_1(old)).unwrap();
        assert!(person.is_asked(Ask::Always) && person.pin.as_ref().unwrap().secret == secret);
        assert_eq!([0, 1].map(|index| person.samples[index].origin), [Origin::Enrolled, Origin::Heart]);
        assert_eq!(decode(&encode(&person)), Ok(person));
    }

    #[test]
    fn a_wait_of_format_1_goes_on_but_only_to_the_cap() {
        let (heart, pin, failed_ms) = (Target::Live(None), Target::Pin("id".into()), 1000 * DAY_MS);
        let failures = vec![(&heart, 25u32, failed_ms + (30_000 << 20)), (&pin, 6, failed_ms + 60_000)];
        let audit = vec![(7i64, "name", Some(Source::Live), Outcome::Accepted)];
        let ledger: Ledger = decode(&in_format_1((failures, audit, vec![("id", Fingerprint::default())]))).unwrap();
        let now = Moment { wall_ms: failed_ms + 1000, steady_ms: 0, run: 1 };
        assert_eq!([heart, pin].map(|target| ledger.waits.left_ms(&target, now)), [899_000, 59_000]);
        assert_eq!((ledger.audit()[0].person.as_str(), ledger.recent.len()), ("name", 1));
    }

    #[test]
    fn format_2_keeps_what_it_learned_and_its_door_can_become_wary() {
        let in_format_2 = |mut bytes: Vec<u8>| {
            bytes[0] = 2;
            bytes
        };
        let sample = ("label", Source::Live, 7i64, Origin::Pin, Some(70f32), vec![3u8], Fingerprint::default());
        let old = ("id", "name", None::<u64>, None::<u8>, "model", vec![sample]);
        let backup: Vec<(Person, Private)> =
            decode(&in_format_2(in_format_1(vec![(old, Private::default())]))).unwrap();
        assert!(backup[0].0.samples[0].origin == Origin::Pin && backup[0].0.samples[0].counts());

        let old = (crate::SecurityLevel::OneIn100, false, false, None::<Secret>);
        let expected = Policy { level: old.0, learning: false, weekly_misses: Some(20), ..Policy::default() };
        assert_eq!(decode(&in_format_2(in_format_1(old))), Ok(expected.clone()));
        let mark = r#"{"level":"OneIn100","learning":false,"kiosk":false,"passphrase":null}"#;
        assert_eq!(serde_json::from_str::<Policy>(mark).unwrap(), expected);
    }

    #[test]
    fn format_3_keeps_its_waits_and_misses_even_those_of_a_clock_that_was_a_year_ahead() {
        let in_format_3 = |bytes: Vec<u8>| [&[3], &bytes[1..]].concat();
        let then = Moment { wall_ms: 1000 * DAY_MS, steady_ms: 5, run: 1 };
        let pin = Target::Pin("id".into());
        let waits = vec![(&pin, then, 6u32, 60_000i64, 0i64)];
        let audit = vec![(7i64, "name", Some(Source::Live), Outcome::Accepted, Some(By::HeartAndPin), true, "")];
        let week = vec![(1u64, 0i64, then.wall_ms - DAY_MS, true); 5];
        let old = (waits, audit, vec![("id", Fingerprint::default())], (week, 5u64, 5u32, then));
        let mut ledger: Ledger = decode(&in_format_3(in_format_1(old))).unwrap();
        assert_eq!(ledger.waits.left_ms(&pin, then.later(1000)), 59_000);
        assert_eq!((ledger.audit()[0].by, ledger.audit()[0].learned), (Some(By::HeartAndPin), true));

        let put_right = Moment { wall_ms: 635 * DAY_MS, steady_ms: 0, run: 2 };
        ledger.read_clocks(put_right);
        let two_days_on = Moment { wall_ms: 637 * DAY_MS, steady_ms: 0, run: 3 };
        assert_eq!(ledger.misses.wariness(Some(20), two_days_on).unwrap().left_ms, 4 * DAY_MS);

        let policy = Policy { weekly_misses: Some(50), ..Policy::default() };
        assert_eq!(decode(&in_format_3(encode(&policy))), Ok(policy));
        let old = ("id", "name", None::<u64>, None::<u8>, "", Vec::<u8>::new(), Some(9i64));
        let person = Person { forgot_at_ms: Some(9), ..Person::new("id".into(), "name".into()) };
        assert_eq!(decode(&in_format_3(in_format_1(old))), Ok(person));
    }

    #[test]
    fn a_newer_or_damaged_entry_is_named_as_such() {
        let mut bytes = encode(&Policy::default());
        assert_eq!(decode::<Policy>(&bytes), Ok(Policy::default()));
        assert_eq!(decode::<Policy>(&bytes[..2]), Err(damaged()));
        bytes[0] += 1;
        assert_eq!(decode::<Policy>(&bytes), Err(too_new()));
    }

    #[test]
    fn a_backup_header_is_checked_before_any_work() {
        let header = BackupHeader { rounds: 600_000, salt: [7; 16] };
        let mut file = [header.to_bytes(), b"sealed".to_vec()].concat();
        assert_eq!(BackupHeader::split(&file).unwrap(), (header, &file[..38], &b"sealed"[..]));
        assert!((0..38).all(|length| BackupHeader::split(&file[..length]).is_err()));
        file[17] += 1;
        assert_eq!(BackupHeader::split(&file), Err(too_new()));
    }
}
