//! Each thing that goes wrong on a serial line.

use super::*;

#[test]
fn lines_may_be_split_at_every_byte() {
    let lines: String = (0..300).map(|index| format!("{},{}\r\n", index % 256, wave(index))).collect();
    let bytes = (HEADER.to_owned() + &lines).into_bytes();
    let in_two = (0..bytes.len()).map(|at| vec![&bytes[..at], &bytes[at..]]);
    for chunks in in_two.chain([bytes.chunks(1).collect()]) {
        let mut board = Board::new(115_200);
        chunks.into_iter().for_each(|chunk| board.decoder.push(chunk, 0.0));
        assert_eq!(board.samples(), waves(0..300));
    }
}

#[test]
fn junk_and_silence_after_a_reset_leave_no_trace() {
    for length in 0..200 {
        let mut board = Board::new(115_200);
        board.send(b"12\r\n7,1023\r\n", 0.0);
        board.send(vec![0xfe; length], 0.0);
        board.wait(3.0);
        assert_eq!(board.decoder.status(), Status::Starting);
        board.send(HEADER, 0.0);
        board.numbered(100);
        assert_eq!((board.samples(), board.stream().lost), (waves(0..100), 0));
    }
}

#[test]
fn a_header_cut_short_does_not_change_the_rate() {
    let mut board = Board::beatprint();
    board.numbered(100);
    board.send("# beatprint 1 rate=2100,512\r\n", 0.0);
    assert_eq!(board.stream().rate_hz, 277.0);
}

#[test]
fn silence_is_reported_and_ends_when_samples_return() {
    let mut board = Board::new(115_200);
    board.send([0xff, b'\n'], 0.0);
    board.wait(4.5);
    assert_eq!(board.decoder.status(), Status::Silent);
    board.send(HEADER, 0.0);
    board.numbered(100);
    board.skip(3 * RATE, 277.0);
    assert_eq!(board.decoder.status(), Status::Silent);
    board.numbered(100);
    assert_eq!(gaps(&board.samples()), [3 * RATE]);
}

#[test]
fn a_frozen_page_does_not_take_the_sensor_for_silent() {
    let mut board = Board::beatprint();
    board.numbered(100);
    board.decoder.tick(board.now_s + 8.0);
    assert_eq!(board.stream().lost, 0);
}

#[test]
fn an_overrun_is_a_gap_of_its_true_length_even_past_a_lap_of_the_numbers() {
    for lost in [1, 5, 255, 256, 259, 600] {
        let mut board = Board::beatprint();
        board.numbered(300);
        board.send("44,5", 0.0);
        board.decoder.fault(board.now_s);
        board.skip(lost, 277.0);
        board.send("12\r\n", 0.0);
        board.numbered(300);
        let samples = board.samples();
        assert_eq!((gaps(&samples), board.stream().lost), (vec![lost], lost as u64));
        assert_eq!(samples[300 + lost..], waves(300 + lost..600 + lost));
    }
}

#[test]
fn an_overrun_behind_a_stalled_page_is_measured_from_before_the_stall() {
    let mut board = Board::beatprint();
    board.numbered(300);
    board.burst_s = f64::INFINITY;
    board.numbered(100);
    board.skip(258, 277.0);
    board.deliver();
    board.decoder.fault(board.now_s);
    board.burst_s = 0.0;
    board.send("\n", 0.0);
    board.numbered(100);
    assert_eq!(gaps(&board.samples()), [258]);
}

#[test]
fn a_spoilt_line_is_one_lost_sample() {
    let (mut numbered, mut plain) = (Board::beatprint(), Board::new(115_200));
    numbered.numbered(100);
    numbered.lines(1, 277.0, |_| "100,5\u{7f}2".into());
    numbered.numbered(100);
    plain.plain(1000);
    plain.lines(1, 250.0, |_| "5\u{7f}2".into());
    plain.plain(100);
    assert_eq!([gaps(&numbered.samples()), gaps(&plain.samples())], [[1], [1]]);
}

#[test]
fn without_numbers_an_overrun_is_a_long_gap_and_its_halves_are_not_joined() {
    let mut board = Board::new(115_200);
    board.plain(1000);
    board.send("51", 0.0);
    board.decoder.fault(board.now_s);
    board.send("98\r\n", 0.0);
    board.plain(500);
    let samples = board.samples();
    assert_eq!(gaps(&samples), [26]);
    assert!(samples.iter().all(|sample| sample.is_nan() || (300.0..=700.0).contains(sample)));
}

#[test]
fn without_numbers_a_stall_is_a_gap_in_its_place_and_leaves_the_rate_alone() {
    let mut board = Board::new(115_200);
    board.plain(1000);
    board.skip(200, 250.0);
    board.plain(1000);
    let samples = board.samples();
    assert_eq!(gaps(&samples), [200]);
    assert_eq!(samples[samples.len() - 1000..], waves(1200..2200));
    assert_near(board.stream().rate_hz, 250.0, 0.001);
}

#[test]
fn one_second_bursts_lose_nothing() {
    let (mut numbered, mut plain) = (Board::beatprint(), Board::new(115_200));
    (numbered.burst_s, plain.burst_s) = (1.0, 1.0);
    numbered.numbered(9 * RATE);
    plain.plain(9 * 250);
    numbered.deliver();
    plain.deliver();
    assert_eq!(numbered.samples(), waves(0..9 * RATE));
    assert!(plain.samples().ends_with(&waves(1000..2250)));
    assert_eq!(plain.stream().lost, 0);
    assert_near(plain.stream().rate_hz, 250.0, 0.003);
}

#[test]
fn a_sketch_that_slows_down_in_a_hidden_tab_is_measured_again() {
    let mut board = Board::new(115_200);
    board.burst_s = 1.0;
    board.lines(2500, 500.0, |index| wave(index).to_string());
    board.plain(3000);
    assert_near(board.stream().rate_hz, 250.0, 0.003);
}

#[cfg(not(target_arch = "wasm32"))]
#[test]
fn no_beat_across_a_long_gap_is_used_and_a_short_one_is_bridged() {
    let Some(data) = crate::real_data::folder() else { return };
    let file = std::fs::read(data.join("lbds/user11/user11_9_52_35_27_4_2016.npy")).unwrap();
    let record: Vec<f64> = file[file.len() - 3000 * 8..].as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).collect();
    let peaks_with_loss = |at: usize, lost: usize| {
        let mut board = Board::beatprint();
        board.numbered_with(at, |index| record[index].to_string());
        board.skip(lost, 277.0);
        board.numbered_with(2700 - at - lost, |index| record[index].to_string());
        crate::signal::analyse(&board.decoder.recent(10.0).unwrap()).unwrap().peaks
    };
    let mut peaks = peaks_with_loss(0, 0);
    let t_wave = peaks[4] + 50;
    assert_eq!(peaks_with_loss(t_wave, 3), peaks);
    peaks.remove(4);
    assert_eq!(peaks_with_loss(t_wave, 30), peaks);
}

#[test]
fn a_pause_that_the_board_announces_is_no_silence_and_loses_nothing() {
    let mut board = Board::beatprint();
    board.numbered(100);
    board.send("# beatprint 1 rate=277 bits=10 pause=3000\r\n", 0.0);
    board.wait(3.2);
    assert_eq!(board.stream().lost, 0);
    board.lines(900, 1000.0, |index| format!("{},{}", index % 256, wave(index)));
    assert_eq!((board.samples(), board.stream().lost), (waves(0..1000), 0));
    board.wait(2.75);
    assert_eq!(board.decoder.status(), Status::Silent);
}
