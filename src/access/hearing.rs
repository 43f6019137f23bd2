//! When the door has heard enough of a touch.

use serde::{Deserialize, Serialize};

use super::recogniser::Recogniser;
use crate::{
    Result, SecurityLevel, Template,
    engine::template::{
        live::{Heard, Look, Looks},
        thresholds::{CLEARLY_NEAR, GREATEST_RISE, PIN_BY_S, PIN_FROM_S},
    },
};

/// The engine's looks at a growing capture, ended sooner where a PIN can take over.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hearing(Looks);

impl Hearing {
    pub fn new(claim: Option<&str>, level: SecurityLevel) -> Self {
        Self(Looks::new(claim.map(str::to_owned), level))
    }

    pub fn has_scored(&self) -> bool {
        self.latest_look().is_some()
    }

    /// The latest look that was scored, and did not end the touch.
    pub fn latest_look(&self) -> Option<&Look> {
        self.0.rejection()
    }

    /// As [`Looks::take_due`].
    pub fn hear(
        &mut self,
        people: &Recogniser,
        heard_s: f64,
        ended: bool,
        template_of: impl Fn(f64) -> Result<Template>,
    ) -> Result<Heard> {
        let looks = &mut self.0;
        let gallery = people.gallery();

        // One at a time, since any of them may hand over to the PIN.
        while let Some(due_s) = looks.next_early_s().filter(|&due_s| due_s <= heard_s.min(PIN_BY_S)) {
            if let decided @ Heard::Decided(_) = looks.take_due(gallery, due_s, false, &template_of)? {
                return Ok(decided);
            }
            if let Some(look) = looks.rejection()
                && will_stay_near(look)
                && people.pin_could_settle(Some(&look.decision.closest))
            {
                return Ok(Heard::Decided(look.clone()));
            }
        }

        // A signal that is still too poor to score gets its full time.
        let has_scored = looks.rejection().is_some();
        let is_time_for_pin = heard_s >= PIN_BY_S && has_scored && people.pin_could_settle(looks.claim());
        if is_time_for_pin && looks.next_early_s().is_some() {
            return looks.take_due(gallery, PIN_BY_S, true, template_of);
        }
        looks.take_due(gallery, heard_s, ended, template_of)
    }
}

/// Whether more signal would neither make this look a match, nor leave it short of near.
fn will_stay_near(look: &Look) -> bool {
    let score = look.decision.score.value();
    let may_rise = GREATEST_RISE * (PIN_BY_S - look.seconds) / (PIN_BY_S - PIN_FROM_S);
    let is_match_out_of_reach = score + may_rise < look.last_threshold();
    look.seconds >= PIN_FROM_S && score >= CLEARLY_NEAR && is_match_out_of_reach
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::{
        Error, ErrorKind, Recording,
        access::Member,
        recording::simulator::{SimulatedPerson, Take},
    };

    fn enrolled(is_asked_when_unsure: bool) -> Recogniser {
        let templates = vec![Template::from_recording(&Recording::simulated(1, 0)).unwrap()];
        let mut people = Recogniser::default();
        people.enrol("1", Member { templates, on_probation: Vec::new(), is_asked_when_unsure }).unwrap();
        people
    }

    /// That person, on a day unusual enough for such a score.
    fn scoring(wanted: Range<f64>) -> Template {
        let people = enrolled(true);
        let on_day = |day: u64| {
            let take = Take { day, seed: day, change: (day % 12) as f32, ..Take::default() };
            Template::from_recording(&SimulatedPerson::new(1).record(&take).ok()?.recording).ok()
        };
        (1..1000)
            .filter_map(on_day)
            .find(|probe| wanted.contains(&people.gallery().scores(probe)[0].1.value()))
            .unwrap()
    }

    /// When the touch ends, and whether it matched. The signal is too poor to score before `clear_from_s`.
    fn ending(people: &Recogniser, probe: &Template, step_s: f64, clear_from_s: f64) -> (f64, bool) {
        let noisy = || Error::new(ErrorKind::Noisy, "it is noisy", "hold still");
        let template_of = |seconds| (seconds >= clear_from_s).then(|| probe.clone()).ok_or_else(noisy);
        let mut hearing = Hearing::new(Some("1"), SecurityLevel::default());
        let ended = |step: u8| match hearing.hear(people, f64::from(step) * step_s, false, template_of).unwrap() {
            Heard::Decided(look) => Some((look.seconds, look.decision.accepted)),
            Heard::Listening { .. } => None,
        };
        (1..).find_map(ended).unwrap()
    }

    #[test]
    fn the_pin_is_asked_for_as_soon_as_a_match_is_out_of_reach_and_only_of_those_who_have_one() {
        let table = [
            (3.5..9.0, (4.0, true), 4.0),
            (3.15..3.5, (12.0, true), 20.0),
            (2.85..3.15, (12.0, false), 20.0),
            (2.5..2.8, (10.0, false), 20.0),
            (1.95..2.2, (6.5, false), 20.0),
            (1.3..1.7, (5.0, false), 20.0),
            (0.7..1.3, (12.0, false), 20.0),
            (0.0..0.7, (10.0, false), 10.0),
        ];
        let (with_pin, without) = (enrolled(true), enrolled(false));
        for (scores, (seconds, matches), seconds_without) in table {
            let probe = scoring(scores.clone());
            for step_s in [0.5, 23.0] {
                assert_eq!(ending(&with_pin, &probe, step_s, 0.0), (seconds, matches), "{scores:?}");
                assert_eq!(ending(&without, &probe, step_s, 0.0), (seconds_without, matches), "{scores:?}");
            }
        }
    }

    #[test]
    fn a_signal_that_clears_late_gets_its_full_time() {
        assert_eq!(ending(&enrolled(true), &scoring(3.5..9.0), 0.5, 13.0), (14.0, true));
        assert_eq!(ending(&enrolled(true), &scoring(3.15..3.5), 0.5, 13.0), (20.0, true));
    }
}
