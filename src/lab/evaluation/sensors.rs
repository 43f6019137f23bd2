//! Error rates on poor sensors, which are simulated front ends on real recordings.

use serde_json::{Value, json};

use super::{
    households::{HOUSEHOLD, Households, Presented},
    summary::{at_default_level, near, warned},
};
use crate::{
    Recording, Result, Template,
    engine::template::{Model, caution::Caution},
    lab::{
        evaluator::Attempts,
        protocol::{ProtocolRow, Role},
    },
    parallel,
    signal::{
        RATE_HZ, analyse,
        front_end::{Average, FrontEnd, Stage, Window},
        samples_in,
    },
};

/// The AD8232 data sheet's circuit for a monitor. A change of sensor is to or from this one.
fn monitor() -> FrontEnd {
    FrontEnd::band(0.5, 40.0)
}

fn sensors() -> Vec<(&'static str, FrontEnd)> {
    let average = Stage::Smooth(Average::Mean, Window { samples: samples_in(40), is_centred: false });
    vec![
        ("0.5-40 Hz", monitor()),
        ("2-40 Hz", FrontEnd::band(2.0, 40.0)),
        ("0.5-15 Hz", FrontEnd::band(0.5, 15.0)),
        ("5-15 Hz", FrontEnd::band(5.0, 15.0)),
        ("7-24 Hz", FrontEnd::band(7.0, 24.0)),
        ("40 ms average", monitor().then(average)),
        ("overdriven", monitor().then(Stage::Clip { above: 0.6, below: 0.6 })),
        // No front end that the model learns from is of these kinds.
        ("Gaussian smoothing", monitor().then(gaussian(0.012))),
        ("Savitzky-Golay smoothing", monitor().then(savitzky_golay(samples_in(40)))),
    ]
}

fn gaussian(deviation_s: f64) -> Stage {
    let deviation = deviation_s * RATE_HZ;
    let reach = (4.0 * deviation) as i32;
    Stage::Convolve((-reach..=reach).map(|at| (-0.5 * (f64::from(at) / deviation).powi(2)).exp() as f32).collect())
}

/// Each sample becomes the middle of the parabola that best fits those within `reach` of it, but for a gain.
fn savitzky_golay(reach: usize) -> Stage {
    let reach = reach as i32;
    Stage::Convolve((-reach..=reach).map(|at| (3 * reach * (reach + 1) - 1 - 5 * at * at) as f32).collect())
}

/// It adds up over several models.
pub struct SensorTrials<'a>(Vec<OnSensor<'a>>);

struct OnSensor<'a> {
    name: &'static str,
    front_end: FrontEnd,
    /// Of every recording that passed the quality gate.
    cautions: Vec<Vec<Caution>>,
    on_both_sides: Attempts<'a>,
    one_person_enrolled: Attempts<'a>,
    /// With the [`monitor`] on the other side.
    only_in_enrolment: Attempts<'a>,
    only_in_use: Attempts<'a>,
}

impl Default for SensorTrials<'_> {
    fn default() -> Self {
        let untried = |(name, front_end)| OnSensor {
            name,
            front_end,
            cautions: Vec::new(),
            on_both_sides: Attempts::default(),
            one_person_enrolled: Attempts::default(),
            only_in_enrolment: Attempts::default(),
            only_in_use: Attempts::default(),
        };
        Self(sensors().into_iter().map(untried).collect())
    }
}

impl<'a> SensorTrials<'a> {
    /// Adds the trials of these rows, none of whose people the model may have been trained on.
    pub fn add(&mut self, model: &Model, rows: &[(&'a ProtocolRow, &Recording)]) -> Result<()> {
        let [good_enrolment, good_probes] = through(&monitor(), model, rows);
        let good_households = Households::new(model, &good_enrolment, HOUSEHOLD)?;
        for sensor in &mut self.0 {
            let [enrolment, probes] = through(&sensor.front_end, model, rows);
            let templates = enrolment.iter().chain(&probes).filter_map(|(_, template)| template.as_ref());
            sensor.cautions.extend(templates.map(|template| template.cautions_by(model)));
            let households = Households::new(model, &enrolment, HOUSEHOLD)?;
            sensor.on_both_sides.merge(households.try_all(&probes));
            sensor.one_person_enrolled.merge(Households::new(model, &enrolment, 1)?.try_all(&probes));
            sensor.only_in_enrolment.merge(households.try_all(&good_probes));
            sensor.only_in_use.merge(good_households.try_all(&probes));
        }
        Ok(())
    }

    /// Rates are shares from 0 to 1, at the default level.
    pub fn summary(&self) -> Value {
        let rates = |attempts: &Attempts| {
            let mut rates = at_default_level(attempts);
            rates["near"] = near(attempts);
            rates
        };
        let figures = |sensor: &OnSensor| {
            json!({
                "sensor": sensor.name,
                "warned": warned(&sensor.cautions),
                "on_both_sides": rates(&sensor.on_both_sides),
                "one_person_enrolled": rates(&sensor.one_person_enrolled),
                "only_in_enrolment": rates(&sensor.only_in_enrolment),
                "only_in_use": rates(&sensor.only_in_use),
            })
        };
        self.0.iter().map(figures).collect()
    }
}

/// The enrolment and the probes, as a front end would have recorded them.
fn through<'a>(front_end: &FrontEnd, model: &Model, rows: &[(&'a ProtocolRow, &Recording)]) -> [Vec<Presented<'a>>; 2] {
    [Role::Enrol, Role::Probe].map(|role| {
        let of_role: Vec<_> = rows.iter().filter(|(row, _)| row.role == role).collect();
        parallel::map(&of_role, |&&(row, recording)| {
            let analysis = front_end.record(recording).and_then(|recorded| analyse(&recorded));
            (row.subject.as_str(), analysis.ok().map(|analysis| Template::for_model(model, &analysis)))
        })
    })
}
