//! Trying the sketch on boards of several speeds.

use std::ops::Range;

use super::finish;
use crate::{
    Error, ErrorKind, Result,
    bootloader::{SketchHealth, Wire, try_sketch},
};

const CHUNK_S: f64 = 0.016;
const START_UP_S: f64 = 1.5;

/// A board that runs the sketch. Its times are since the latest restart.
struct Board {
    /// Its clock, as a share of 16 MHz.
    speed: f64,
    lines_sent: usize,
    /// One line in so many never arrives.
    loses_one_in: usize,
    /// The page reads nothing meanwhile.
    held_up_s: Range<f64>,
    unplugged_at_s: f64,
    baud: u32,
    now_s: f64,
}

impl Board {
    fn at_speed(speed: f64) -> Self {
        Self {
            speed,
            lines_sent: 0,
            loses_one_in: usize::MAX,
            held_up_s: 0.0..0.0,
            unplugged_at_s: f64::INFINITY,
            baud: 0,
            now_s: 0.0,
        }
    }

    fn trial(mut self) -> Result<SketchHealth> {
        finish(try_sketch(&mut self))
    }

    fn problem(self) -> String {
        self.trial().unwrap().problem().expect("it is said to work").to_string()
    }

    fn line(&self, index: usize) -> String {
        match index {
            0 => "# beatprint 1 rate=277 bits=10 rev=3\r\n".to_owned(),
            _ if index.is_multiple_of(self.loses_one_in) => String::new(),
            _ => format!("{},!\r\n", index % 256),
        }
    }
}

impl Wire for Board {
    async fn restart(&mut self, baud: u32) -> Result<()> {
        self.baud = baud;
        self.now_s = 0.0;
        self.lines_sent = 0;
        Ok(())
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        panic!("{bytes:02x?} is sent to a running sketch");
    }

    async fn receive(&mut self, _: usize, _: u32) -> Result<Vec<u8>> {
        self.now_s += CHUNK_S;
        if self.now_s > self.unplugged_at_s {
            return Err(Error::new(ErrorKind::Device, "gone", ""));
        }
        let due = ((self.now_s - START_UP_S) * 277.0 * self.speed) as usize;
        let text: String = (self.lines_sent..due).map(|index| self.line(index)).collect();
        self.lines_sent = due;
        if self.held_up_s.contains(&self.now_s) {
            self.now_s = self.held_up_s.end;
        }
        let is_legible = (115_200.0 * self.speed / f64::from(self.baud) - 1.0).abs() < 0.04;
        Ok(if is_legible { text.into_bytes() } else { vec![0xf8; text.len()] })
    }

    fn now_s(&self) -> f64 {
        self.now_s
    }
}

#[test]
fn a_16_mhz_board_works_even_with_a_poor_resonator() {
    for speed in [0.98, 1.0, 1.02] {
        assert_eq!(Board::at_speed(speed).trial(), Ok(SketchHealth::Works));
    }
}

#[test]
fn a_page_that_is_held_up_at_any_moment_does_not_blame_the_board() {
    for tenths in 0..40 {
        for length_s in [0.2, 1.0, 2.5] {
            let from_s = f64::from(tenths) / 10.0;
            let board = Board { held_up_s: from_s..from_s + length_s, ..Board::at_speed(1.0) };
            assert_eq!(board.trial(), Ok(SketchHealth::Works), "from {from_s} s for {length_s} s");
        }
    }
}

#[test]
fn another_clock_is_measured_and_its_likely_board_named() {
    for (speed, board, way_out) in
        [(0.5, "8 MHz", "Pro Mini"), (0.25, "LGT8F328P", "lgt8fx"), (2.0, "LGT8F328P", "lgt8fx")]
    {
        let trial = Board::at_speed(speed).trial().unwrap();
        let SketchHealth::WrongRate { measured_hz, .. } = trial else { panic!("{trial:?} at {speed}") };
        assert!((measured_hz - 277.0 * speed).abs() < 2.0, "{measured_hz} Hz at {speed}");
        let problem = trial.problem().unwrap();
        assert!(problem.cause().contains(board) && problem.remedy().contains(way_out), "{problem}");
    }
}

#[test]
fn a_board_that_is_silent_or_illegible_is_not_said_to_work() {
    for speed in [0.0, 0.75] {
        assert!(Board::at_speed(speed).problem().contains("no header"));
    }
}

#[test]
fn lost_samples_are_put_down_to_the_cable() {
    assert!(Board { loses_one_in: 5, ..Board::at_speed(1.0) }.problem().contains("another cable"));
}

#[test]
fn a_cable_pulled_before_or_after_the_header_is_said() {
    for unplugged_at_s in [1.0, 2.5] {
        let refusal = Board { unplugged_at_s, ..Board::at_speed(1.0) }.trial().unwrap_err();
        assert!(refusal.cause().contains("unplugged"), "{refusal}");
    }
}
