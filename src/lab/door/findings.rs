//! A trial of households as tables and a plot.

use super::{
    patience::{guesses_in_a_week, touches_in_a_week},
    threats::{CALM_DAYS, SIEGE_DAYS},
    trial::{Openings, Tally},
    year::{MOST_TRIES, VISITS_A_DAY, wary_touches},
};
use crate::{
    Error, ErrorKind, Result,
    access::misses::MISSES_A_WEEK,
    lab::{
        metrics::Proportion,
        report::{Cell, Chart, Drawing, Findings, Series, Table},
    },
    random::Random,
    signal::vector::{mean, median},
};

/// A later visit is plotted while at least this share of the returning members made it.
const PLOTTED_SHARE: f32 = 0.1;

impl Tally {
    pub fn findings(&self, size: usize) -> Result<Findings> {
        if self.households == 0 {
            let cause = format!("fewer than {size} people are enrolled");
            return Err(Error::new(ErrorKind::Invalid, cause, "choose a smaller household"));
        }
        let tables = vec![self.openings(size), self.patience(), self.threats(size)];
        Ok(Findings { tables, charts: self.by_visit().into_iter().collect(), mistakes: Vec::new() })
    }

    fn openings(&self, size: usize) -> Table {
        let note = format!(
            "{} households of {size}, at default settings, with no name given. Everybody has a PIN that is asked for \
             when unsure. Members come in the order of their dates and are learned; then each stranger has one try. \
             The figures hold only for people whom the model was not trained on.",
            self.households
        );
        let mut table = Table::new("Who gets in", &note, &["Visitor", "Gets in (%)", "Tries"]);
        let members = self.members();
        let first = self.by_visit.first().copied().unwrap_or_default();
        let rows = [
            ("A member", members.in_all),
            ("A member, by heart alone", members.by_heart),
            ("A member's first touch", first.in_all),
            ("A member's first touch, by heart alone", first.by_heart),
            ("A member, as another member", self.mistaken),
            ("A stranger without a PIN", self.strangers),
            ("The same, with all of their recordings", self.lucky_strangers),
            ("A stranger who knows one member's PIN", self.strangers_with_pin),
        ];
        for (name, share) in rows {
            table.push(name, vec![Cell::percent(share.value()), Cell::count(share.of)]);
        }
        if self.has_codes {
            table.push(
                "A member, with a code",
                vec![Cell::percent(members.by_code.value()), Cell::count(members.by_code.of)],
            );
            table.note += " A member whom heart and PIN do not let in uses a recovery code, and is recorded again.";
        }
        if !self.heart_seconds.is_empty() {
            table.note +=
                &format!(" An opening by heart took {:.1} s, at the median.", median(self.heart_seconds.clone()));
        }
        table.note += &format!(" A member's first touch lasted {:.1} s, on average.", mean(&self.first_touch_seconds));
        table
    }

    fn threats(&self, size: usize) -> Table {
        let threats = &self.threats;
        let note = format!(
            "In the siege, {} strangers' touches come over {SIEGE_DAYS} days, with wrong PINs, while the household \
             comes and goes. A guest is let in once with a member's PIN, and tries all their other recordings the \
             next day. In ordinary use each member comes {VISITS_A_DAY} times a day, tries up to {MOST_TRIES} times, \
             and fares as the members of the first table did.",
            threats.siege_touches / self.households
        );
        let mut table = Table::new("A siege, a guest and a year", &note, &["Outcome", "Share (%)", "Of"]);
        let rows = [
            ("Doors that the siege opened".to_owned(), threats.doors_opened),
            (format!("Members who get in {CALM_DAYS} days after it"), threats.members_after_siege),
            ("Guests who then open alone".to_owned(), threats.guests_open_alone),
            (
                "Touches that find the door wary, in ordinary use".to_owned(),
                wary_touches(&self.days, size, self.has_codes, &mut Random::new(0)),
            ),
        ];
        for (name, share) in rows {
            table.push(name, vec![Cell::percent(share.value()), Cell::count(share.of)]);
        }
        table
    }

    fn patience(&self) -> Table {
        let note = "Day and night, as fast as the door allows. The stranger's chance is as if each touch were a new \
                    stranger's; one person's touches are alike, so most do worse. The guesser's heart is taken to be \
                    always near or matching, and the PIN to be drawn at random.";
        let mut table = Table::new("A week of trying", note, &["Visitor", "Tries", "Gets in, at most (%)"]);
        let guesses = guesses_in_a_week();
        // No opening in so many tries supports a rate of 3 in so many, and no lower.
        let rate =
            Proportion { hits: if self.strangers.hits == 0 { 3 } else { self.strangers.hits }, ..self.strangers };
        let tries = [
            ("A stranger who gives no name", MISSES_A_WEEK.into()),
            ("The same, if the members had no PINs", touches_in_a_week()),
        ];
        for (name, touches) in tries {
            let chance = 1.0 - (1.0 - rate.value().clamp(0.0, 1.0)).powi(touches as i32);
            table.push(
                name,
                vec![Cell::count(touches), if rate.of == 0 { Cell::default() } else { Cell::percent(chance) }],
            );
        }
        for digits in [4, 6] {
            let chance = Cell::percent(guesses as f64 / 10f64.powi(digits));
            table.push(format!("A guesser of one PIN of {digits} digits"), vec![Cell::count(guesses), chance]);
        }
        table
    }

    fn by_visit(&self) -> Option<Chart> {
        let returning = self.by_visit.first()?.in_all.of as f32;
        let plotted = || self.by_visit.iter().take_while(|visit| visit.in_all.of as f32 >= PLOTTED_SHARE * returning);
        let series = |name, part: fn(&Openings) -> Proportion| {
            let point = |(visit, number): (&Openings, u16)| [f32::from(number), 100.0 * part(visit).value() as f32];
            Series::measured(name, plotted().zip(1..).map(point).collect())
        };
        let lines = vec![
            series(if self.has_codes { "With the PIN or a code" } else { "With the PIN if asked" }, |visit| {
                visit.in_all
            }),
            series("By heart alone", |visit| visit.by_heart),
        ];
        let ([_, first], [visits, last]) = (*lines[1].points.first()?, *lines[1].points.last()?);
        let summary = format!("By heart alone, {first:.0}% open at the first touch and {last:.0}% at touch {visits}.");
        let axes = ["A member's touch after enrolment", "Openings (%)"];
        Some(Chart::new("Openings by visit", summary, axes, Drawing::Lines(lines)))
    }
}
