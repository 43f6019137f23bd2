//! Recognising each sketch, its baud rate and its sampling rate.

use std::f64::consts::TAU;

use super::*;
use crate::random::Random;

#[test]
fn the_projects_sketch_is_read_exactly_at_the_rate_it_states() {
    let mut board = Board::beatprint();
    board.numbered(600);
    board.send(HEADER, 0.0);
    board.numbered(600);
    assert_eq!(board.samples(), waves(0..1200));
    let SampleStream { sketch, rate_hz, lost, contact, .. } = board.stream();
    assert_eq!((sketch, rate_hz, lost, contact), (Sketch::Beatprint, 277.0, 0, Contact::Good));
}

#[test]
fn a_board_that_does_not_reset_is_read_from_its_next_header() {
    let mut board = Board::new(115_200);
    board.numbered(500);
    assert_eq!(board.decoder.status(), Status::Starting);
    board.send(HEADER, 0.0);
    board.numbered(100);
    assert_eq!(board.samples(), waves(500..600));
}

#[test]
fn the_position_counts_every_instant_whether_or_not_it_has_a_value() {
    let mut board = Board::beatprint();
    board.numbered(RATE);
    board.leads_off(RATE);
    board.skip(100, RATE as f64);
    board.numbered(RATE - 100);
    assert_near(board.decoder.position_s(), 3.0, 1e-9);
}

#[test]
fn the_e_health_example_is_recognised_and_its_rate_measured() {
    let mut board = Board::new(115_200);
    let volts = |index| format!("ECG value :  {:.2} V", wave(index) / 200.0);
    board.lines(500, 560.2, volts);
    assert_eq!(board.decoder.status(), Status::Measuring);
    board.lines(1500, 560.2, volts);
    assert_eq!(board.stream().sketch, Sketch::EHealth);
    assert_near(board.stream().rate_hz, 560.2, 0.001);
    assert!((board.samples().last().unwrap() - wave(1999) / 200.0).abs() < 0.006);
}

#[test]
fn of_a_sketch_that_labels_its_values_only_the_signal_is_kept() {
    let sketches: [fn(usize, f32) -> String; 7] = [
        |_, value| format!("ECG: {value}\r\nBPM: 72"),
        |at, value| format!("S{value}{}", if at % 200 == 0 { "\r\nB72\r\nQ820" } else { "" }),
        |at, value| format!(">acc:{}\r\n>ecg:{value}", at % 17),
        |at, value| format!("A0:{value},A1:{}", at % 17),
        |_, value| format!("Min:0 Max:1023 Signal:{value}"),
        |at, value| format!("t={} raw={value}", 4 * at),
        |at, value| format!("{value}{}", if at % 20 == 0 { "\r\nB72" } else { "" }),
    ];
    for sketch in sketches {
        let mut board = Board::new(115_200);
        board.lines(2000, 250.0, |at| sketch(at, wave(at)));
        assert_near(board.stream().rate_hz, 250.0, 0.003);
        assert!(board.samples().ends_with(&waves(1000..2000)), "{}", sketch(0, 512.0));
        board.lines(500, 250.0, |_| "!".into());
        assert_eq!(board.stream().contact, Contact::LeadsOff, "{}", sketch(0, 512.0));
    }
}

#[test]
fn a_sketch_that_sleeps_while_the_leads_are_off_keeps_its_rate_and_loses_nothing() {
    let forms: [fn(usize) -> String; 2] =
        [|index| wave(index).to_string(), |index| format!("ECG value : {} V", wave(index))];
    for (form, off_hz) in forms.into_iter().flat_map(|form| [1.0, 10.0, 50.0].map(|off_hz| (form, off_hz))) {
        let mut board = Board::new(115_200);
        let lift = |board: &mut Board, seconds: f64| board.lines((seconds * off_hz) as usize, off_hz, |_| "!".into());
        lift(&mut board, 15.0);
        assert_eq!(board.decoder.status(), Status::Measuring, "off at {off_hz} Hz");
        board.lines(750, 250.0, form);
        for touch in 1..=2 {
            lift(&mut board, 3.0);
            assert_eq!((board.stream().contact, board.stream().touch), (Contact::LeadsOff, None), "off at {off_hz} Hz");
            board.wait(1.0 / off_hz);
            board.lines(1000, 250.0, form);
            assert_eq!((board.stream().touch, board.stream().lost), (Some(touch), 0), "off at {off_hz} Hz");
            assert_near(board.stream().rate_hz, 250.0, 0.003);
        }
    }
}

#[test]
fn a_measured_rate_ignores_how_late_chunks_come() {
    let mut random = Random::new(1);
    for rate_hz in [101.0, 250.0, 333.3, 1000.0] {
        let mut board = Board::new(115_200);
        let mut sent = 0;
        while board.now_s < 10.0 {
            let count = 1 + random.below(20);
            let chunk: String = (sent..sent + count).map(|index| format!("{}\n", wave(index))).collect();
            sent += count;
            let late_s = if random.chance(0.05) { 0.2 } else { random.uniform(0.0, 0.03) };
            board.now_s = board.now_s.max(sent as f64 / rate_hz + f64::from(late_s));
            board.send(chunk, 0.0);
        }
        assert_eq!((board.stream().sketch, board.stream().lost), (Sketch::Plain, 0));
        assert_near(board.stream().rate_hz, rate_hz, 0.003);
    }
}

/// The SparkFun example: each sample is taken when the line before it has gone.
fn sparkfun(board: &mut Board, seconds: f64, line_at: impl Fn(f64) -> String) {
    let end_s = board.now_s + seconds;
    while board.now_s < end_s {
        let line = line_at(board.now_s) + "\r\n";
        board.send(&line, line.len() as f64 / 960.0);
    }
}

#[test]
fn the_sparkfun_example_is_recognised_while_its_leads_are_off() {
    let mut board = Board::new(9600);
    sparkfun(&mut board, 3.0, |_| "!".into());
    let SampleStream { sketch, rate_hz, contact, .. } = board.stream();
    assert_eq!((sketch, contact), (Sketch::SparkFun, Contact::LeadsOff));
    assert_near(rate_hz, 192.0, 0.001);
}

#[test]
fn a_rate_that_varies_with_line_length_is_evened_out() {
    // Lines of one to four digits. Taken as evenly spaced, this tone would be off by a third of its height.
    let tone = |at_s: f64| 512.0 + 510.0 * (TAU * 3.0 * at_s).sin();
    let mut board = Board::new(9600);
    sparkfun(&mut board, 9.0, |at_s| format!("{:.0}", tone(at_s)));
    let recording = board.decoder.recent(5.0).unwrap();
    assert_near(recording.rate_hz(), 192.0, 0.0001);
    let worst_from = |start_s: f64| {
        let error = |(index, &sample)| (f64::from(sample) - tone(start_s + index as f64 / 192.0)).abs();
        recording.samples().iter().enumerate().map(error).fold(0.0, f64::max)
    };
    let worst = (0..320).map(|byte| worst_from(f64::from(byte) / 960.0)).fold(f64::MAX, f64::min);
    assert!(worst < 1.5, "off by {worst} counts");
}

#[test]
fn the_rate_is_measured_afresh_when_the_leads_come_on() {
    let mut board = Board::new(115_200);
    board.lines(15_000, 970.0, |_| "!".into());
    board.lines(2700, 870.0, |index| wave(index).to_string());
    assert_near(board.stream().rate_hz, 870.0, 0.001);
}

#[test]
fn a_rate_too_low_for_an_ecg_is_named() {
    let mut board = Board::new(9600);
    board.lines(200, 50.0, |index| wave(index).to_string());
    assert!(board.decoder.status().problem().unwrap().cause().contains("samples at 50 Hz"));
}

#[test]
fn text_in_no_known_format_is_quoted_and_not_blamed_on_the_baud_rate() {
    for line in ["Hello, world", "12,512", "BPM: 72", "# beatprint 2 rate=277 bits=10", "nan"] {
        let mut board = Board::new(115_200);
        board.lines(50, 10.0, |_| line.into());
        assert_eq!(board.decoder.status(), Status::Foreign(line.into()));
    }
}

#[test]
fn lasting_junk_or_framing_errors_mean_a_wrong_baud_rate() {
    let (mut junk, mut errors) = (Board::new(115_200), Board::new(115_200));
    for _ in 0..50 {
        junk.send([0x00, 0xf8, 0x80, b'7', 0xe0].repeat(9), 0.1);
        errors.now_s += 0.1;
        errors.decoder.fault(errors.now_s);
    }
    assert_eq!([junk.decoder.status(), errors.decoder.status()], [Status::Garbled, Status::Garbled]);
}

#[test]
fn the_baud_search_tries_each_rate_once_and_returns_to_the_first() {
    let tried = |mut search: BaudSearch| {
        let mut tried = vec![search.baud()];
        assert!(!search.is_guessing());
        while !search.is_exhausted() {
            search.advance();
            assert_eq!(search.is_guessing(), search.baud() != tried[0]);
            tried.push(search.baud());
        }
        search.advance();
        assert_eq!(tried.last(), Some(&search.baud()));
        tried
    };
    assert_eq!(tried(BaudSearch::new(None, None)), [&BAUDS[..], &[115_200]].concat());
    assert_eq!(tried(BaudSearch::new(None, Some(9600)))[..3], [9600, 115_200, 57_600]);
    assert_eq!(tried(BaudSearch::new(Some(19_200), Some(9600))), [19_200]);
}

#[test]
fn only_an_earlier_revision_of_the_sketch_is_outdated() {
    let present = crate::recording::serial::decoder::SKETCH_REVISION;
    let source = include_str!("../../../../public/firmware/beatprint/beatprint.ino");
    assert!(source.contains(&format!("REVISION = {present};")));
    for (field, needs_sketch) in [(String::new(), true), (format!("rev={present}"), false), ("rev=99".into(), false)] {
        let mut decoder = Decoder::new(115_200);
        decoder.push(format!("# beatprint 1 rate=277 bits=10 {field}\r\n0,512\r\n").as_bytes(), 0.0);
        assert_eq!(decoder.status().needs_sketch(), Some(needs_sketch), "{field}");
    }
}
