//! Prints simulated touches as a 10-bit board would send them, one a line, for the kiosk's soak.
//!
//! Each line of standard input is `PERSON DAY TAKE CHANGE`: three whole numbers, and how unusual that day is.

use std::{error::Error, io};

use beatprint::__private::recording::simulator::{SimulatedPerson, Take};

const SECONDS: f64 = 14.0;

fn main() -> Result<(), Box<dyn Error>> {
    for line in io::stdin().lines() {
        let line = line?;
        let [person, day, seed, change] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(format!("\"{line}\" is not PERSON DAY TAKE CHANGE").into());
        };
        let take = Take {
            seed: seed.parse()?,
            day: day.parse()?,
            change: change.parse()?,
            seconds: SECONDS,
            ..Take::default()
        };
        let recording = SimulatedPerson::new(person.parse()?).record(&take)?.recording;
        let counts = recording.samples().iter().map(|sample| (450.0 + 200.0 * sample).clamp(0.0, 1023.0) as u16);
        println!("{:?}", counts.collect::<Vec<_>>());
    }
    Ok(())
}
