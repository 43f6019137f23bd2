//! Rows that arrived late or twice, put right by their stamps.

use std::ops::Range;

use super::{median, usual_packet};

/// A clock that starts again is looked for by halving the rows, at most this many times over.
const DEEPEST: usize = 5;
/// Putting one late packet in its place parts the rows at no more places than this.
const SEAMS_TO_A_LATE_PACKET: usize = 4;

/// Sorts rows by time and drops repeats. Rows whose times overlap because a clock started again, or because their
/// stamps are only rough, stay as they came. Says whether any row was moved.
pub fn restore(times: &mut Vec<f64>, samples: &mut Vec<f32>) -> bool {
    let mut moved = false;
    if !times.is_sorted() {
        let mut order = Vec::with_capacity(times.len());
        TimedRows { times, samples }.arrange(0..times.len(), DEEPEST, &mut order);
        moved = !order.is_sorted();
        (*times, *samples) = order.into_iter().map(|row| (times[row], samples[row])).unzip();
    }
    if times.windows(2).any(|pair| pair[0] == pair[1]) {
        let is_new = TimedRows { times, samples }.not_echoes();
        let (mut time_is_new, mut sample_is_new) = (is_new.iter(), is_new.iter());
        times.retain(|_| time_is_new.next() == Some(&true));
        samples.retain(|_| sample_is_new.next() == Some(&true));
    }
    moved
}

struct TimedRows<'a> {
    times: &'a [f64],
    samples: &'a [f32],
}

impl TimedRows<'_> {
    fn step(&self, row: usize) -> f64 {
        self.times[row] - self.times[row - 1]
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        self.samples[a].to_bits() == self.samples[b].to_bits()
    }

    fn arrange(&self, rows: Range<usize>, depth: usize, order: &mut Vec<usize>) {
        let backward = (rows.start + 1..rows.end).filter(|&row| self.step(row) < 0.0);
        let Some(farthest) = backward.min_by(|&a, &b| self.step(a).total_cmp(&self.step(b))) else {
            return order.extend(rows);
        };
        let sorted = self.sorted(rows.clone());
        if self.fit_together(&sorted, rows.clone()) {
            order.extend(sorted);
        } else if depth > 0 {
            self.arrange(rows.start..farthest, depth - 1, order);
            self.arrange(farthest..rows.end, depth - 1, order);
        } else {
            order.extend(rows);
        }
    }

    /// Without the rows that came again later, with the same stamp and values.
    fn sorted(&self, rows: Range<usize>) -> Vec<usize> {
        let mut sorted: Vec<usize> = rows.collect();
        sorted.sort_by(|&a, &b| self.times[a].total_cmp(&self.times[b]));
        let mut kept = Vec::with_capacity(sorted.len());
        for stamped_alike in sorted.chunk_by(|&a, &b| self.times[a] == self.times[b]) {
            let mut last: &[usize] = &[];
            for arrival in stamped_alike.chunk_by(|a, b| a + 1 == *b) {
                if arrival.len() != last.len() || arrival.iter().zip(last).any(|(&a, &b)| !self.are_alike(a, b)) {
                    kept.extend(arrival);
                }
                last = arrival;
            }
        }
        kept
    }

    /// Whether sorting filled holes, and neither shuffled two runs into each other nor moved one far away.
    fn fit_together(&self, sorted: &[usize], rows: Range<usize>) -> bool {
        let step = |pair: &[usize]| self.times[pair[1]] - self.times[pair[0]];
        let usual = median(sorted.windows(2).map(step).collect()).unwrap_or(0.0);
        let seams = sorted.windows(2).filter(|pair| pair[0] + 1 != pair[1]);
        let (seam_count, crowded) = (seams.clone().count(), seams.filter(|pair| step(pair) < 0.4 * usual).count());
        let steps = (rows.start + 1..rows.end).map(|row| self.step(row));
        let late = steps.clone().filter(|&step| step < 0.0).count();
        let passed: f64 = steps.filter(|&step| step > 0.0).sum();
        let span = step(&[sorted[0], sorted[sorted.len() - 1]]);
        seam_count <= SEAMS_TO_A_LATE_PACKET * late
            && crowded * 10 <= seam_count
            && span <= 1.01 * passed + 2.0 * usual * late as f64
    }

    /// False for each row that only repeats what came just before it. A coarse clock repeats stamps too, but not
    /// together with the values.
    fn not_echoes(&self) -> Vec<bool> {
        let share_alike = |same_stamp: bool| {
            let rows = (1..self.times.len()).filter(|&row| (self.step(row) == 0.0) == same_stamp);
            rows.clone().filter(|&row| self.are_alike(row, row - 1)).count() as f64 / rows.count() as f64
        };
        let stamps_tell_rows_apart = share_alike(true) >= 0.9 && share_alike(false) < 0.7;
        let packet = if stamps_tell_rows_apart { Some(1) } else { usual_packet(self.times) };
        let mut is_new = Vec::with_capacity(self.times.len());
        for run in self.times.chunk_by(PartialEq::eq) {
            let (start, end) = (is_new.len(), is_new.len() + run.len());
            let repeats = |&size: &usize| {
                run.len().is_multiple_of(size) && (start + size..end).all(|row| self.are_alike(row, row - size))
            };
            let fresh = packet.filter(repeats).unwrap_or(run.len());
            is_new.extend((0..run.len()).map(|at| at < fresh));
        }
        is_new
    }
}
