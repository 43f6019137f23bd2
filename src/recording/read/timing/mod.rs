//! The sampling rate, and the samples that were lost, from times or sequence numbers beside the values.

mod jumbled;
mod order;
mod packets;

use std::iter::repeat_n;

use super::{ChannelSignal, check_samples, rates, unreadable};
use crate::{
    Result,
    recording::{MAX_RATE_HZ, MIN_RATE_HZ},
};

/// Fewer rows under one stamp are a rounded time, not a packet.
const SMALLEST_PACKET: usize = 4;
/// A clock that goes back by no more rows than this is only rough, and has not started again.
const ROUGH_ROWS: f64 = 32.0;
/// More rows than any device sends at once.
const BATCH_ROWS: usize = 256;
/// Gaps keep their length while together they add at most this many samples for each row, plus the spare.
const GAP_SAMPLES_A_ROW: usize = 4;
const SPARE_GAP_SAMPLES: usize = 1 << 18;
/// The gap where a clock starts again, or where the true length is too great to keep.
const BREAK_SAMPLES: usize = 1000;
/// Rows may stray from a steady clock by this share of the recording, or by this many seconds.
const DRIFT_SHARE: f64 = 0.03;
const DRIFT_S: f64 = 1.0;
/// A stated rate and the one that the times give may differ by this share.
const RATE_TOLERANCE: f64 = 0.05;
/// Times that could be of a very fast sensor or a very slow one are of the slow one if they would span less than this.
const SHORTEST_FAST_S: f64 = 3.0;
/// The ticks a second of clocks whose times have no unit: the usual units, a watch crystal's, and those of .NET.
const TICKS_HZ: [f64; 5] = [1.0, 1e3, 1e6, 32_768.0, 1e7];
/// Whole seconds since 1970 are above this, and the numbers of packets below.
const EARLIEST_EPOCH_S: f64 = 1e9;

/// Whether values run one way, as times do and no ECG does.
pub fn runs_one_way(values: impl Iterator<Item = f64> + Clone) -> bool {
    let (up, down) = directions(values);
    up.max(down) >= 3 && up.min(down) * 10 < up.max(down)
}

fn directions(values: impl Iterator<Item = f64> + Clone) -> (usize, usize) {
    let pairs = values.clone().zip(values.skip(1));
    pairs.fold((0, 0), |(up, down), (a, b)| (up + usize::from(b > a), down + usize::from(b < a)))
}

/// The unit that a heading names, in seconds. It may be a multiple, as in `sample interval (0.004 sec)`.
pub fn unit_s(heading: &str) -> Option<f64> {
    let unit = |word: &str| match word {
        "ns" | "nsec" | "nanos" | "nanoseconds" | "нс" => Some(1e-9),
        "us" | "µs" | "usec" | "µsec" | "micros" | "microsec" | "microseconds" | "мкс" => Some(1e-6),
        "ms" | "msec" | "msecs" | "millis" | "millisec" | "milliseconds" | "мс" => Some(1e-3),
        "s" | "sec" | "secs" | "second" | "seconds" | "с" | "сек" => Some(1.0),
        "min" | "minutes" => Some(60.0),
        "hrs" | "hours" => Some(3600.0),
        _ => None,
    };
    let heading = heading.to_lowercase();
    let mut words = heading.split(|letter: char| !letter.is_alphabetic());
    let (word, unit_s) = words.find_map(|word| Some((word, unit(word)?)))?;
    let before = heading[..word.as_ptr().addr() - heading.as_ptr().addr()].trim_end();
    let multiple = before.rsplit([' ', '(', '[']).next().and_then(|number| number.replace(',', ".").parse().ok());
    Some(unit_s * multiple.filter(|&multiple: &f64| multiple > 0.0 && multiple < 1e3).unwrap_or(1.0))
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// How many rows share a stamp, if that is nearly always the same.
fn usual_packet(times: &[f64]) -> Option<usize> {
    let sizes = times.chunk_by(PartialEq::eq).map(<[f64]>::len);
    let count = Some(sizes.clone().count()).filter(|&count| count * 2 <= times.len())?;
    let usual = median(sizes.clone().map(|size| size as f64).collect())? as usize;
    // The first and the last may be cut short.
    let odd = sizes.filter(|&size| size != usual).count().saturating_sub(2);
    (usual >= SMALLEST_PACKET && odd * 10 <= count).then_some(usual)
}

/// Makes a clock run on where it passes midnight or noon, or the hour if it shows only minutes.
pub fn unwrap_clock(times_s: &mut [f64]) {
    let (mut offset_s, mut last_s) = (0.0, f64::NAN);
    for time_s in times_s.iter_mut().filter(|time_s| time_s.is_finite()) {
        let step_s = *time_s - last_s;
        let turn_s = [86_400.0, 43_200.0, 3600.0].into_iter().find(|turn_s| (step_s.abs() - turn_s).abs() < 60.0);
        offset_s -= turn_s.unwrap_or(0.0).copysign(step_s);
        last_s = *time_s;
        *time_s += offset_s;
    }
}

/// What a file says of a list of times.
#[derive(Clone, Copy)]
pub struct TimeAxis {
    pub unit_s: Option<f64>,
    /// Whether it is called a time, and so does not merely number the packets.
    pub is_named: bool,
}

impl TimeAxis {
    pub fn named(name: &str) -> Self {
        Self { unit_s: unit_s(name), is_named: rates::names_time(name) }
    }
}

/// Puts a signal in the order of its `times`, and takes its rate from them unless one is stated.
pub fn apply(signal: &mut ChannelSignal, times: Vec<f64>, axis: TimeAxis) -> Result<()> {
    if is_short_list(&times) {
        return Ok(());
    }
    match (signal.rate_hz, rate_hz(times, axis, signal)?) {
        (Some(stated), Some(timed)) if !agree(stated, timed) => {
            let cause = format!("it states {stated} Hz but its times give {timed:.0} Hz");
            return Err(unreadable(cause, "correct or remove the one that is wrong"));
        }
        (None, Some(timed)) => {
            let unit = if axis.unit_s.is_none() { ", which have no unit" } else { "" };
            signal.notes.push(format!("took the rate of {timed} Hz from its times{unit}"));
            signal.rate_hz = Some(timed);
        }
        _ => {}
    }
    Ok(())
}

/// Whether the times fill only the first rows, as a list of the beats does that was padded to the signal's length.
fn is_short_list(times: &[f64]) -> bool {
    let is_padding = |time: &&f64| time.is_nan() || **time == 0.0;
    let listed = times.len() - times.iter().rev().take_while(is_padding).count();
    listed * 2 < times.len() && times[..listed].iter().filter(is_padding).count() <= 1
}

/// Whether the times only number the packets.
fn counts_packets(times: &[f64]) -> bool {
    let steps = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step != 0.0);
    times.first().is_some_and(|&first| first < EARLIEST_EPOCH_S) && median(steps.collect()) == Some(1.0)
}

/// The unit of times that name none: the one that gives a usual rate, or else one that is too slow.
fn guessed_unit_s(period: f64, rows: usize, may_be_slow: bool) -> Option<f64> {
    let likely_s = rates::likely_unit_s(period);
    let slow_s = rates::slow_unit_s(period).filter(|_| may_be_slow);
    likely_s.filter(|unit_s| period * unit_s * rows as f64 >= SHORTEST_FAST_S).or(slow_s).or(likely_s)
}

pub fn agree(one_hz: f64, other_hz: f64) -> bool {
    (one_hz / other_hz - 1.0).abs() <= RATE_TOLERANCE
}

/// The rate of samples taken at `times`, or `None` if those only number the rows. Late rows are put in
/// their place, repeated ones are dropped, and lost ones become gaps. A time is NaN where only its packet has one.
fn rate_hz(
    mut times: Vec<f64>,
    TimeAxis { unit_s, is_named }: TimeAxis,
    ChannelSignal { samples, notes, rate_hz: stated_hz, .. }: &mut ChannelSignal,
) -> Result<Option<f64>> {
    let mut stamped = packets::share_stamps(&mut times);
    if !times.iter().all(|time| time.is_finite()) {
        return Err(unreadable("some of its times are not numbers", "remove those rows"));
    }
    let (up, down) = directions(times.iter().copied());
    if down > up {
        times.reverse();
        samples.reverse();
        notes.push("read it backwards, from the last row to the first, because its times fall".into());
    }
    if jumbled::straighten(&mut times, samples) {
        stamped = None;
        notes.push("kept its rows in their order although their times are jumbled, because the signal runs on".into());
    }
    let rows = samples.len();
    let moved = order::restore(&mut times, samples);
    notes.extend(moved.then(|| "sorted rows that came late by their times".into()));
    notes.extend((samples.len() < rows).then(|| format!("dropped rows that came twice ({})", rows - samples.len())));
    let counts_packets = unit_s.is_none() && !is_named && counts_packets(&times);
    packets::spread(&mut times, stamped);
    let steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    drop(times);
    let Some(pace) = ColumnPace::of(&steps) else { return Ok(None) };
    let (period, drift) = pace.fit(&steps);
    // Whole milliseconds go up by one too, with few rows to each.
    let only_counts = unit_s.is_none() && pace.counts_rows || counts_packets && period * (SMALLEST_PACKET as f64) < 1.1;
    let are_ticks =
        stated_hz.is_some_and(|hz| TICKS_HZ.iter().any(|&ticks_hz| hz >= MIN_RATE_HZ && agree(hz * period, ticks_hz)));
    let unit_s = unit_s.or(guessed_unit_s(period, rows, !are_ticks)).filter(|_| !only_counts);

    if let Some(rate_hz) = unit_s.map(|unit_s| (period * unit_s).recip()).filter(|&rate_hz| rate_hz > MAX_RATE_HZ) {
        let cause = format!("its times give an impossible {rate_hz:.0} Hz");
        return Err(unreadable(
            cause,
            "check the unit in their heading, and write them without marks between thousands",
        ));
    }
    let allowed = (DRIFT_SHARE * period * steps.len() as f64).max(pace.longest).max(DRIFT_S / unit_s.unwrap_or(1.0));
    if drift > allowed || steps.iter().filter(|&&step| step < -pace.longest).count() * 100 > steps.len() {
        return Err(unreadable(
            "its times are out of order or change pace",
            "export one steady recording, sorted by time",
        ));
    }
    let lost = (0..steps.len()).map(|row| match pace.gap(&steps[row..]) {
        Some(_) if steps[row] < 0.0 => BREAK_SAMPLES,
        Some(length) => (length / period).round() as usize,
        None => 0,
    });
    open_gaps(samples, lost)?;
    Ok(unit_s.map(|unit_s| (100.0 / (period * unit_s)).round() / 100.0))
}

/// Makes gaps where a sequence number, which wraps, skips.
pub fn mark_skipped(numbers: &[f64], samples: &mut Vec<f32>) -> Result<()> {
    let (low, high) = numbers.iter().fold((f64::MAX, f64::MIN), |(low, high), &n| (low.min(n), high.max(n)));
    let skipped = |pair: &[f64]| ((pair[1] - pair[0]).rem_euclid(high - low + 1.0) - 1.0) as usize;
    open_gaps(samples, numbers.windows(2).map(skipped))
}

/// `lost` says how many samples are missing after each one.
pub fn open_gaps(samples: &mut Vec<f32>, lost: impl Iterator<Item = usize> + Clone) -> Result<()> {
    let allowance = GAP_SAMPLES_A_ROW.saturating_mul(samples.len()) + SPARE_GAP_SAMPLES;
    let total = |longest: usize| lost.clone().fold(0, |total: usize, gap| total.saturating_add(gap.min(longest)));
    let fitting = [usize::MAX, BREAK_SAMPLES].into_iter().map(|longest| (longest, total(longest)));
    let too_many = || unreadable("far more rows are missing than are there", "record it again");
    let (longest, added) = { fitting }.find(|&(_, added)| added <= allowance).ok_or_else(too_many)?;
    if added > 0 {
        check_samples(samples.len() + added)?;
        let mut spaced = Vec::with_capacity(samples.len() + added);
        for (&sample, gap) in samples.iter().zip(lost.chain([0])) {
            spaced.push(sample);
            spaced.extend(repeat_n(f32::NAN, gap.min(longest)));
        }
        *samples = spaced;
    }
    Ok(())
}

/// How a column of times usually advances, in its own unit.
struct ColumnPace {
    /// The mean of the usual steps. Their median is wrong for rounded times.
    period: f64,
    /// A longer step is not usual.
    longest: f64,
    counts_rows: bool,
}

impl ColumnPace {
    fn of(steps: &[f64]) -> Option<Self> {
        let usual = median(steps.to_vec())?;
        let near = steps.iter().filter(|&&step| (step - usual).abs() < 0.4 * usual).count();
        let longest = if near * 100 >= steps.len() * 95 && !is_batched(steps, usual) {
            1.6 * usual
        } else {
            let greatest = steps.chunks(BATCH_ROWS).map(|batch| batch.iter().copied().fold(0.0, f64::max));
            3.0 * median(greatest.filter(|&step| step > 0.0).collect())?
        };
        let steady = steps.iter().filter(|step| step.abs() <= longest);
        let period = steady.clone().sum::<f64>() / steady.count() as f64;
        let counts_rows = usual == 1.0 && near * 10 > steps.len() * 9;
        (period > 0.0 && period.is_finite()).then_some(Self { period, longest, counts_rows })
    }

    /// The time that the first of `steps` loses, if any. A late stamp is no loss if later ones catch up.
    fn gap(&self, steps: &[f64]) -> Option<f64> {
        if (-self.longest.max(ROUGH_ROWS * self.period)..=self.longest).contains(&steps[0]) {
            return None;
        }
        let (mut late, mut least) = (0.0, f64::INFINITY);
        for step in steps.iter().take(BATCH_ROWS) {
            late += step - self.period;
            least = least.min(late);
        }
        (steps[0] < 0.0 || least + self.period > self.longest).then_some(least)
    }

    /// The slope of the least-squares line through the times without their gaps, and the farthest from it.
    fn fit(&self, steps: &[f64]) -> (f64, f64) {
        let closed = (0..steps.len()).map(|row| match self.gap(&steps[row..]) {
            Some(_) if steps[row] < 0.0 => self.period,
            // Between single stamps the gap is the step; between batches it is what is never caught up.
            Some(_) if self.longest < 2.0 * self.period => self.period,
            Some(length) => steps[row] - length,
            None => steps[row],
        });
        let count = steps.len() as f64 + 1.0;
        let times = [0.0].into_iter().chain(closed).scan(0.0, |time, step| {
            *time += step;
            Some(*time)
        });
        let points = times.enumerate().map(|(row, time)| (row as f64 - (count - 1.0) / 2.0, time));
        let (sum, moment) = points.clone().fold((0.0, 0.0), |(sum, moment), (x, time)| (sum + time, moment + x * time));
        let slope = 12.0 * moment / (count * (count * count - 1.0));
        (slope, points.map(|(x, time)| (time - sum / count - slope * x).abs()).fold(0.0, f64::max))
    }
}

/// Whether long steps come all along and take most of the time, as when a logger stamps rows on arrival.
fn is_batched(steps: &[f64], usual: f64) -> bool {
    let has_wait = |batch: &&[f64]| batch.iter().any(|&step| step > usual * BATCH_ROWS as f64 / 4.0);
    steps.chunks(BATCH_ROWS).filter(has_wait).count() * 2 > steps.len().div_ceil(BATCH_ROWS).max(2)
}
