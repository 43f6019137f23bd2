//! Judging a live sensor: the signal chain's check, together with what only the model can tell.

use super::{Template, caution::Caution};
use crate::{
    Recording,
    signal::live::{Fault, Glance, latest_touch},
};

/// As [`Glance::at`], and with the faults that the model sees in the mean beat.
pub fn glance(recent: &Recording, lost: usize) -> Glance {
    let mut glance = Glance::at(recent, lost);
    if let Some(faults) = &mut glance.faults {
        *faults = together(faults, &cautions_of_touch(recent));
    }
    glance
}

fn cautions_of_touch(recent: &Recording) -> Vec<Caution> {
    let touch = Recording::new(recent.samples()[latest_touch(recent)].to_vec(), recent.rate_hz());
    let template = touch.and_then(|touch| Template::from_recording(&touch));
    template.map(|template| template.cautions()).unwrap_or_default()
}

/// The faults that either of them names, each once.
fn together(faults: &[Fault], cautions: &[Caution]) -> Vec<Fault> {
    let is_named = |fault: &Fault| match fault {
        Fault::Filter => cautions.contains(&Caution::Filter),
        Fault::Clipping => faults.contains(fault) || cautions.contains(&Caution::Clipping),
        _ => faults.contains(fault),
    };
    Fault::ALL.into_iter().filter(is_named).collect()
}

/// What a recording made to check the sensor comes to.
#[derive(Clone, Debug, PartialEq)]
pub struct SensorReport {
    pub grade: SensorGrade,
    pub faults: Vec<Fault>,
    /// Whether [`Caution::Placement`] applies.
    pub is_misplaced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SensorGrade {
    Good,
    /// The sensor keeps the heartbeat's shape, but something else should be mended.
    Disturbed,
    /// The sensor takes detail away, and scores are lowered for it.
    LosesDetail,
}

impl SensorReport {
    /// From the faults that were on show as the recording ended, and the cautions of all of it.
    pub fn of(shown: &[Fault], cautions: &[Caution]) -> Self {
        let faults = together(shown, cautions);
        let is_misplaced = cautions.contains(&Caution::Placement);
        let grade = if faults.contains(&Fault::Filter) || faults.contains(&Fault::Clipping) {
            SensorGrade::LosesDetail
        } else if is_misplaced || !faults.is_empty() {
            SensorGrade::Disturbed
        } else {
            SensorGrade::Good
        };
        Self { grade, faults, is_misplaced }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::{front_end::FrontEnd, live::WINDOW_S};

    #[test]
    fn a_glance_names_a_narrow_filter_and_only_in_the_latest_touch() {
        let wide = FrontEnd::band(0.5, 40.0).record(&Recording::simulated(1, 0)).unwrap();
        let narrow = FrontEnd::band(7.0, 24.0).record(&Recording::simulated(1, 0)).unwrap();
        let faults = |recording: &Recording| glance(recording, 0).faults.unwrap();
        assert_eq!(faults(&narrow.excerpt(0.0..WINDOW_S)), [Fault::Filter]);
        assert_eq!(faults(&wide.excerpt(0.0..WINDOW_S)), []);
        let lifted = [f32::NAN; 400];
        let one_then_the_other = [narrow.samples(), &lifted, wide.excerpt(0.0..6.0).samples()].concat();
        assert_eq!(faults(&Recording::new(one_then_the_other, wide.rate_hz()).unwrap()), []);
    }

    #[test]
    fn the_whole_recording_decides_about_the_filter_and_a_fast_heart_is_not_the_sensors_fault() {
        let table = [
            (vec![Fault::Filter], vec![Caution::FastHeart], SensorGrade::Good, vec![]),
            (vec![Fault::Hum], vec![], SensorGrade::Disturbed, vec![Fault::Hum]),
            (vec![], vec![Caution::Placement], SensorGrade::Disturbed, vec![]),
            (vec![Fault::Hum], vec![Caution::Filter], SensorGrade::LosesDetail, vec![Fault::Hum, Fault::Filter]),
            (vec![Fault::Clipping], vec![Caution::Clipping], SensorGrade::LosesDetail, vec![Fault::Clipping]),
        ];
        for (shown, cautions, grade, faults) in table {
            let report = SensorReport::of(&shown, &cautions);
            assert_eq!((report.grade, report.faults), (grade, faults), "{shown:?}, {cautions:?}");
        }
    }
}
