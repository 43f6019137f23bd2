//! Packets whose stamps are jumbled while their samples are in order.

use super::median;

/// One or two steps back are a late packet, or a clock that started again.
const FEWEST_STEPS_BACK: usize = 3;
/// A step back by fewer rows than this is only a rough clock.
const SMALLEST_PACKET_ROWS: f64 = 2.5;
/// The period is taken over so many rows, against which a misplaced stamp is little.
const SPAN_ROWS: usize = 1024;

/// Gives the rows even times, if the signal runs on more smoothly where the stamps jump back than it would if it
/// were sorted by them. Says whether it did.
pub fn straighten(times: &mut [f64], samples: &[f32]) -> bool {
    let back: Vec<usize> = (1..times.len()).filter(|&row| times[row] < times[row - 1]).collect();
    let span = SPAN_ROWS.min(times.len() / 4);
    if back.len() < FEWEST_STEPS_BACK || span == 0 {
        return false;
    }
    let period = median(times.windows(span + 1).map(|rows| (rows[span] - rows[0]) / span as f64).collect());
    let period = period.unwrap_or(0.0);
    let rows_back = median(back.iter().map(|&row| (times[row - 1] - times[row]) / period).collect()).unwrap_or(0.0);
    if !(SMALLEST_PACKET_ROWS..span as f64 / 2.0).contains(&rows_back) {
        return false;
    }
    let mut sorted: Vec<usize> = (0..times.len()).collect();
    sorted.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let seams = sorted.windows(2).filter(|pair| pair[0] + 1 != pair[1]).map(|pair| [pair[0], pair[1]]);
    let is_in_order = mean_jump(back.iter().map(|&row| [row - 1, row]), samples) < 0.7 * mean_jump(seams, samples);
    if is_in_order {
        times.iter_mut().zip(0u32..).for_each(|(time, row)| *time = f64::from(row) * period);
    }
    is_in_order
}

fn mean_jump(pairs: impl Iterator<Item = [usize; 2]>, samples: &[f32]) -> f64 {
    let jumps = pairs.map(|[from, to]| f64::from((samples[to] - samples[from]).abs())).filter(|jump| jump.is_finite());
    let (total, count) = jumps.fold((0.0, 0.0), |(total, count), jump| (total + jump, count + 1.0));
    total / count
}
