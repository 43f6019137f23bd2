use super::{
    live::{Heard, Looks},
    *,
};
use crate::{
    ErrorKind, Recording, Result,
    random::Random,
    recording::simulator::{SimulatedPerson, Take},
    signal::{
        self,
        front_end::{Average, FrontEnd, Stage, Window},
    },
};

fn template(person: u64, take: u64) -> Template {
    Template::from_recording(&Recording::simulated(person, take)).unwrap()
}

fn gallery(people: impl IntoIterator<Item = u64>) -> Gallery {
    let mut gallery = Gallery::new();
    for person in people {
        gallery.enrol(&person.to_string(), &[template(person, 0), template(person, 1)]).unwrap();
    }
    gallery
}

fn score(gallery: &Gallery, person: &str, probe: &Template) -> f64 {
    gallery.verify(person, probe, SecurityLevel::default()).unwrap().score.value()
}

#[test]
fn one_enrolled_person_is_accepted_by_a_margin_and_strangers_are_nobody() {
    let gallery = gallery([1]);
    assert!((2..30).all(|take| score(&gallery, "1", &template(1, take)) > 4.0));
    assert!((0..30).all(|take| score(&gallery, "1", &template(1000, take)) < 2.0));
    let named = |stranger| gallery.identify(&template(stranger, 0), SecurityLevel::default()).unwrap().accepted;
    assert!(!(2..40).any(named));
}

#[test]
fn gain_polarity_and_sampling_rate_carry_nothing() {
    let recording = Recording::simulated(2, 5);
    let changed: Vec<f32> =
        signal::resample(recording.samples(), 277.0, 500.0).iter().map(|v| 3e-7 - 1e-6 * v).collect();
    let changed = Template::from_recording(&Recording::new(changed, 500.0).unwrap()).unwrap();
    let gallery = gallery([2, 3]);
    assert!((score(&gallery, "3", &changed) - score(&gallery, "3", &template(2, 5))).abs() < 0.1);
    assert!(score(&gallery, "2", &changed) > 4.0);
}

#[test]
fn negating_a_probe_leaves_its_scores_as_they_were() {
    let gallery = gallery(1..=3);
    for (person, effort) in (1..=6).zip([0.0, 1.0].into_iter().cycle()) {
        let recording = SimulatedPerson::new(person).record(&Take { effort, ..Take::default() }).unwrap().recording;
        let negated = Recording::new(recording.samples().iter().map(|v| -v).collect(), recording.rate_hz()).unwrap();
        let [probe, negated] = [recording, negated].map(|recording| Template::from_recording(&recording).unwrap());
        assert_eq!(gallery.scores(&probe), gallery.scores(&negated));
    }
}

#[test]
fn it_does_not_matter_which_way_up_the_signal_chain_took_a_beat_or_on_which_wave() {
    let read = |take, turned| {
        let mut mean = beat::MeanBeat::of(&signal::analyse(&Recording::simulated(2, take)).unwrap());
        for beat in [&mut mean.beat, &mut mean.of_half].into_iter().filter(|_| turned) {
            beat.rotate_left(8);
            beat.iter_mut().for_each(|value| *value = -*value);
        }
        Template::from_beat(Model::shipped(), &mean)
    };
    let mut gallery = Gallery::new();
    gallery.enrol("2", &[read(0, false), read(1, true)]).unwrap();
    let [upright, turned] = [false, true].map(|turned| score(&gallery, "2", &read(2, turned)));
    assert!(upright > 4.0 && (upright - turned).abs() < 0.05, "{upright}, {turned}");
}

#[test]
fn simulated_people_enrolled_at_rest_are_the_best_candidate_after_effort() {
    let gallery = gallery(1..=20);
    let found = |&person: &u64| {
        let take = Take { day: 1, effort: 1.0, ..Take::default() };
        let probe = Template::from_recording(&SimulatedPerson::new(person).record(&take).unwrap().recording).unwrap();
        gallery.identify(&probe, SecurityLevel::default()).unwrap().closest == person.to_string()
    };
    assert!((1..=20).filter(found).count() >= 18);
}

#[test]
fn people_are_recognised_on_another_day_at_another_heart_rate() {
    let gallery = gallery(1..=20);
    for person in 1..=20 {
        let take = Take { day: 1, heart_rate_bpm: Some(95.0), ..Take::default() };
        let probe = Template::from_recording(&SimulatedPerson::new(person).record(&take).unwrap().recording).unwrap();
        assert_eq!(gallery.identify(&probe, SecurityLevel::default()).unwrap().closest, person.to_string());
    }
}

#[test]
fn scores_depend_on_who_is_enrolled_and_not_on_how_they_came_to_be() {
    let (direct, mut roundabout) = (gallery(1..=4), gallery([4, 9, 2, 1, 3, 2]));
    assert!(roundabout.remove("9") && !roundabout.remove("9"));
    let probe = template(3, 7);
    assert!(
        ["1", "2", "3", "4"]
            .iter()
            .all(|who| (score(&direct, who, &probe) - score(&roundabout, who, &probe)).abs() < 1e-5)
    );
    assert!(roundabout.verify("9", &probe, SecurityLevel::default()).is_err());
    assert!(Gallery::new().identify(&probe, SecurityLevel::default()).is_err());
    assert!(roundabout.enrol("5", &[]).is_err());
    // Each removal moves another person into the gap.
    for person in ["2", "1", "3"] {
        assert!(roundabout.remove(person));
    }
    assert_eq!(Vec::from_iter(roundabout.scores(&probe).into_iter().map(|(name, _)| name)), ["4"]);
}

#[test]
fn a_probe_that_is_like_everybody_enrolled_scores_lower_and_unlike_people_add_nothing() {
    let relative = |seed| {
        let take = Take { seed, day: seed, change: 3.0, ..Take::default() };
        Template::from_recording(&SimulatedPerson::new(1).record(&take).unwrap().recording).unwrap()
    };
    let (mut family, probe) = (gallery([1]), relative(9));
    let alone = score(&family, "1", &probe);
    assert!((2..30).all(|other| score(&gallery([1, other]), "1", &probe) <= alone));
    (1..5).for_each(|seed| family.enrol(&format!("relative {seed}"), &[relative(seed)]).unwrap());
    assert!(score(&family, "1", &probe) < alone - 1.0, "{alone}");
}

#[test]
fn a_noisy_or_short_recording_cannot_earn_a_top_score_even_against_itself() {
    let against_itself = |recording: Recording| {
        let (mut gallery, template) = (Gallery::new(), Template::from_recording(&recording).unwrap());
        gallery.enrol("1", std::slice::from_ref(&template)).unwrap();
        score(&gallery, "1", &template)
    };
    for person in 1..=5 {
        let clean = Recording::simulated(person, 0);
        let noisy = signal::with_muscle_noise(&clean, &mut Random::new(person)).unwrap();
        let [noisy, short, top] = [noisy, clean.excerpt(0.0..5.0), clean].map(against_itself);
        assert!(noisy < top - 0.5 && short < top - 0.5, "{noisy}, {short}, {top}");
    }
}

#[test]
fn enrolment_is_cautioned_about_a_heart_over_100_a_minute() {
    let is_cautioned = |bpm| {
        let recording =
            SimulatedPerson::new(1).record(&Take { heart_rate_bpm: Some(bpm), ..Take::default() }).unwrap().recording;
        Template::from_recording(&recording).unwrap().cautions().contains(&caution::Caution::FastHeart)
    };
    assert_eq!([60.0, 95.0, 106.0, 140.0].map(is_cautioned), [false, false, true, true]);
}

fn through(front_end: &FrontEnd, person: u64, take: u64) -> Template {
    Template::from_recording(&front_end.record(&Recording::simulated(person, take)).unwrap()).unwrap()
}

#[test]
fn on_a_narrow_sensor_strangers_do_not_match_one_enrolled_person_who_stays_near() {
    let narrow = FrontEnd::band(7.0, 24.0);
    let probes: Vec<Template> = (0..30).map(|person| through(&narrow, person, 1)).collect();
    let mut strangers_who_match = 0;
    for owner in 0..30 {
        let mut gallery = Gallery::new();
        gallery.enrol("owner", &[through(&narrow, owner as u64, 0)]).unwrap();
        let mut scores: Vec<f64> = probes.iter().map(|probe| score(&gallery, "owner", probe)).collect();
        assert!(scores.remove(owner) > 1.5, "{owner}");
        strangers_who_match += scores.iter().filter(|&&score| score >= 3.0).count();
    }
    assert!(strangers_who_match <= 2, "{strangers_who_match} of 870");
}

#[test]
fn enrolment_names_a_filter_or_clipping_as_the_cause_and_not_the_placement() {
    use caution::Caution::{Clipping, Filter};
    let good = FrontEnd::band(0.5, 40.0);
    let average = Stage::Smooth(Average::Mean, Window { samples: 11, is_centred: false });
    let table = [
        (FrontEnd::band(7.0, 24.0), vec![Filter]),
        (good.clone().then(average), vec![Filter]),
        (good.clone().then(Stage::Clip { above: 0.7, below: 0.7 }), vec![Clipping]),
        (good, vec![]),
    ];
    for (front_end, expected) in table {
        let as_expected = (0..20).filter(|&person| through(&front_end, person, 0).cautions() == expected).count();
        assert!(as_expected >= 17, "{as_expected} of 20 have {expected:?}");
    }
}

#[test]
fn a_stored_template_from_a_narrow_sensor_gets_its_allowance_whichever_model_wrote_it() {
    let narrow = FrontEnd::band(7.0, 24.0);
    let (fresh, probe) = (through(&narrow, 1, 0), through(&narrow, 1, 1));
    let mut of_another_model = fresh.to_bytes();
    of_another_model[5] = b'x';
    let stored = [fresh.to_bytes(), of_another_model].map(|bytes| Template::from_bytes(&bytes).unwrap());
    let score_of = |template: Template| {
        let mut gallery = Gallery::new();
        gallery.enrol("1", &[template]).unwrap();
        score(&gallery, "1", &probe)
    };
    let expected = score_of(fresh);
    assert_eq!(stored.map(score_of), [expected; 2]);
    assert!(expected < score(&gallery([1]), "1", &template(1, 2)) - 1.0, "{expected}");
}

#[test]
fn a_review_finds_the_odd_recording_and_the_double_enrolment() {
    let gallery = gallery(1..=3);
    let review = gallery.review("new", &[template(7, 0), template(1000, 0), template(7, 1)]);
    assert_eq!((review.disagreeing, review.resembles), (vec![1], None));
    assert_eq!(gallery.review("new", &[template(2, 9)]).resembles.unwrap().0, "2");
    let alone = gallery.review("2", &[template(2, 9)]);
    assert_eq!((alone.disagreeing, alone.resembles), (vec![], None));
}

#[test]
fn stored_templates_are_checked() {
    let bytes = template(1, 0).to_bytes();
    assert!(bytes.len() < 750);
    assert_eq!(Template::from_bytes(&bytes), Ok(template(1, 0)));
    for length in 0..bytes.len() {
        assert_eq!(Template::from_bytes(&bytes[..length]).unwrap_err().cause(), "the template is damaged");
    }
    let mut garbled = bytes;
    garbled[100..300].fill(0x55);
    assert!(Template::from_bytes(&garbled).is_err());

    let mut fields = serde_json::to_value(template(1, 0)).unwrap();
    fields["beat"] = serde_json::json!([1.0]);
    let cut_short: Template = serde_json::from_value(fields).unwrap();
    assert!(Gallery::new().enrol("1", std::slice::from_ref(&cut_short)).is_err());
    assert!(score(&gallery([1]), "1", &cut_short) < 1.0);
}

#[test]
fn a_template_of_another_model_or_through_serde_scores_as_a_fresh_one() {
    let (gallery, fresh) = (gallery(1..=2), template(1, 5));
    let mut bytes = fresh.to_bytes();
    let last = bytes.len() - 1;
    // Another version, and another vector.
    (bytes[5], bytes[last]) = (b'x', !bytes[last]);
    let through_serde: Template = serde_json::from_str(&serde_json::to_string(&fresh).unwrap()).unwrap();
    for stored in [Template::from_bytes(&bytes).unwrap(), through_serde] {
        assert_eq!(gallery.scores(&stored), gallery.scores(&fresh));
    }
}

#[test]
fn a_template_that_came_through_serde_can_be_stored_as_bytes() {
    let through_serde: Template = serde_json::from_value(serde_json::to_value(template(1, 0)).unwrap()).unwrap();
    assert_eq!(Template::from_bytes(&through_serde.to_bytes()).unwrap().to_bytes(), template(1, 0).to_bytes());
}

#[test]
fn a_template_of_the_first_release_still_knows_its_owner() {
    // What that release made of simulated person 1's take 0. After the version comes the template as serde saw it.
    let bytes = include_bytes!("fixtures/first-release.bin");
    let (_, through_serde): (&str, Template) = postcard::from_bytes(bytes).unwrap();
    for stored in [Template::from_bytes(bytes).unwrap(), through_serde] {
        let mut gallery = Gallery::new();
        gallery.enrol("1", &[stored]).unwrap();
        assert!((1..10).all(|take| score(&gallery, "1", &template(1, take)) > 4.0));
        assert!((2..20).all(|stranger| score(&gallery, "1", &template(stranger, 0)) < 3.0));
    }
    assert!(Template::from_bytes(&bytes[..bytes.len() - 1]).is_err());
}

/// Feeds a recording in steps until there is a verdict: which, and when.
fn listen(recording: &Recording, step_s: f64) -> Result<(Decision, f64)> {
    let (gallery, mut listener) = (gallery([1]), Listener::verify("1", SecurityLevel::default()));
    let mut heard_s = 0.0;
    loop {
        heard_s += step_s;
        let ended = heard_s >= recording.seconds();
        if let Some(decision) = listener.hear(&gallery, &recording.excerpt(0.0..heard_s), ended)? {
            assert!(listener.hear(&gallery, recording, true).is_err(), "a second chance");
            assert!(decision.threshold > SecurityLevel::default().threshold(1));
            return Ok((decision, heard_s));
        }
    }
}

#[test]
fn a_live_attempt_ends_early_whatever_the_callers_pace() {
    let (decision, seconds) = listen(&Recording::simulated(1, 3), 0.1).unwrap();
    assert!(decision.accepted && seconds <= 5.1);
    assert_eq!(listen(&Recording::simulated(1, 3), 7.0), Ok((decision, 7.0)));
    assert!(!listen(&Recording::simulated(1000, 3), 0.5).unwrap().0.accepted);
}

#[test]
fn a_poor_signal_is_no_verdict_unless_it_was_scored_first() {
    let flat = Recording::new(vec![1.0; 30 * 277], 277.0).unwrap();
    assert_eq!(listen(&flat, 0.5).unwrap_err().kind(), ErrorKind::NoHeartbeat);

    let (gallery, mut listener) = (gallery([1]), Looks::new(None, SecurityLevel::default()));
    let spoiled_later = |seconds| if seconds < 5.0 { Ok(template(1000, 0)) } else { Template::from_recording(&flat) };
    let heard = listener.take_due(&gallery, 20.0, false, spoiled_later).unwrap();
    assert!(matches!(heard, Heard::Decided(look) if !look.decision.accepted));
}
