//! Filling a data set from files or from the simulator.

use chrono::{Days, NaiveDate};

use super::{
    dataset::{DataSet, Kept, Record},
    protocol,
    rates::FileGroup,
};
use crate::{
    Recording, Result, parallel,
    random::Random,
    recording::{
        read::{Reading, person_of},
        simulator::{SimulatedPerson, Take},
    },
};

/// The days on which each simulated person is recorded.
const SIMULATED_DAYS: [u64; 12] = [0, 0, 0, 0, 0, 3, 3, 40, 40, 400, 800, 800];
const SIMULATED_SECONDS: f64 = 10.8;

impl Record {
    pub fn new(name: &str, reading: Result<Reading>) -> Self {
        Self::after(0, name, reading)
    }

    fn after(earlier: usize, name: &str, reading: Result<Reading>) -> Self {
        let date = reading.as_ref().ok().and_then(|reading| reading.date);
        let remarks = reading.as_ref().map(Reading::remarks).unwrap_or_default();
        let kept = reading.and_then(|reading| Kept::of(&reading.recording, earlier).map_err(|error| error.about(name)));
        Self { name: name.to_owned(), person: person_of(name).unwrap_or_default(), date, remarks, kept }
    }
}

impl DataSet {
    /// Reads a batch of groups. A protocol among them is skipped: it is chosen on its own.
    pub fn read(&mut self, groups: &[FileGroup]) {
        let (rates, earlier) = (&self.rates, self.kept);
        let read = |group: &FileGroup| {
            let mut part = Self::default();
            part.skipped = match group.first() {
                Some((_, bytes)) if protocol::is_protocol(bytes) => 1,
                _ => rates.read(group, &mut |name, reading| part.add(Record::after(earlier, name, reading))),
            };
            part
        };
        for part in parallel::map(groups, read) {
            self.skipped += part.skipped;
            part.records.into_iter().for_each(|record| self.add(record));
        }
    }

    /// Adds the simulated person with this number.
    pub fn simulate(&mut self, person: usize) {
        let earlier = self.kept;
        let record = |&take: &usize| {
            let owner = format!("simulated-{person:02}");
            let name = format!("{owner}/{take:02}");
            let first_day = NaiveDate::from_ymd_opt(2020, 1, 1);
            let date = first_day.and_then(|day| day.checked_add_days(Days::new(SIMULATED_DAYS[take])));
            let kept = simulate(person, take).and_then(|recording| Kept::of(&recording, earlier));
            Record { kept: kept.map_err(|error| error.about(&name)), name, person: owner, date, remarks: Vec::new() }
        };
        self.simulated = true;
        let takes: Vec<usize> = (0..SIMULATED_DAYS.len()).collect();
        parallel::map(&takes, record).into_iter().for_each(|record| self.add(record));
    }
}

/// The recording that [`DataSet::simulate`] gave this name.
pub fn simulated(name: &str) -> Option<Recording> {
    let (person, take) = name.strip_prefix("simulated-")?.split_once('/')?;
    simulate(person.parse().ok()?, take.parse().ok().filter(|&take| take < SIMULATED_DAYS.len())?).ok()
}

fn simulate(person: usize, take: usize) -> Result<Recording> {
    let seed = (person * SIMULATED_DAYS.len() + take) as u64;
    let random = &mut Random::new(seed);
    let conditions = Take {
        seed,
        day: SIMULATED_DAYS[take],
        seconds: SIMULATED_SECONDS,
        heart_rate_bpm: random.chance(0.3).then(|| random.uniform(60.0, 110.0)),
        artefacts: random.below(3),
        ..Take::default()
    };
    Ok(SimulatedPerson::new(person as u64).record(&conditions)?.recording)
}
