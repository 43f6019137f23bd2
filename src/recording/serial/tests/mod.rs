//! A board on a desk: each test sends what a sketch would and reads the decoder.

mod capture;
mod faults;
mod hostile;
mod saving;
mod sketches;

use super::*;

const HEADER: &str = "# beatprint 1 rate=277 bits=10\r\n";
const RATE: usize = 277;

/// A value for each index that neither its neighbours nor the samples a lap away share.
fn wave(index: usize) -> f32 {
    (300 + index * 7 % 401) as f32
}

fn waves(indices: std::ops::Range<usize>) -> Vec<f32> {
    indices.map(wave).collect()
}

/// The lengths of the runs of NaN.
fn gaps(samples: &[f32]) -> Vec<usize> {
    samples.chunk_by(|a, b| a.is_nan() == b.is_nan()).filter(|run| run[0].is_nan()).map(<[f32]>::len).collect()
}

struct Board {
    decoder: Decoder,
    now_s: f64,
    count: usize,
    /// Bytes reach the decoder this seldom.
    burst_s: f64,
    delivered_s: f64,
    waiting: Vec<u8>,
}

impl Board {
    fn new(baud: u32) -> Self {
        Self { decoder: Decoder::new(baud), now_s: 0.0, count: 0, burst_s: 0.0, delivered_s: 0.0, waiting: Vec::new() }
    }

    /// The project's sketch, just started.
    fn beatprint() -> Self {
        let mut board = Self::new(115_200);
        board.send(HEADER, 0.0);
        board
    }

    /// Sends bytes that took `seconds` to make.
    fn send(&mut self, bytes: impl AsRef<[u8]>, seconds: f64) {
        self.now_s += seconds;
        self.waiting.extend(bytes.as_ref());
        if self.now_s - self.delivered_s >= self.burst_s {
            self.deliver();
        }
    }

    /// In chunks of the size that a USB adapter hands over.
    fn deliver(&mut self) {
        self.waiting.chunks(62).for_each(|chunk| self.decoder.push(chunk, self.now_s));
        self.waiting.clear();
        self.delivered_s = self.now_s;
    }

    /// Sends `count` lines at `rate_hz`, each made from its index.
    fn lines(&mut self, count: usize, rate_hz: f64, line: impl Fn(usize) -> String) {
        for _ in 0..count {
            self.send(line(self.count) + "\r\n", 1.0 / rate_hz);
            self.count += 1;
        }
    }

    fn numbered_with(&mut self, count: usize, value: impl Fn(usize) -> String) {
        self.lines(count, RATE as f64, |index| format!("{},{}", index % 256, value(index)));
    }

    fn numbered(&mut self, count: usize) {
        self.numbered_with(count, |index| wave(index).to_string());
    }

    fn leads_off(&mut self, count: usize) {
        self.numbered_with(count, |_| "!".into());
    }

    /// A number a line at 250 Hz.
    fn plain(&mut self, count: usize) {
        self.lines(count, 250.0, |index| wave(index).to_string());
    }

    /// The board makes samples that never arrive.
    fn skip(&mut self, count: usize, rate_hz: f64) {
        self.count += count;
        self.wait(count as f64 / rate_hz);
    }

    fn wait(&mut self, seconds: f64) {
        let ticks = (seconds * 4.0).ceil();
        for _ in 0..ticks as usize {
            self.now_s += seconds / ticks;
            self.decoder.tick(self.now_s);
        }
    }

    fn stream(&self) -> SampleStream {
        let status = self.decoder.status();
        status.stream().unwrap_or_else(|| panic!("not streaming but {status:?}"))
    }

    fn samples(&self) -> Vec<f32> {
        self.decoder.recent(f64::INFINITY).unwrap().samples().to_vec()
    }
}

fn assert_near(measured: f64, truth: f64, share: f64) {
    assert!((measured / truth - 1.0).abs() <= share, "{measured} is not within {share} of {truth}");
}
