//! A time for every row, where a device stamps only each packet of them.

use super::{median, usual_packet};

/// A stamp that is late is no sign of a lost packet unless this many in a row are as late.
const PATIENCE: usize = 4;
const ROUGH_SPAN: usize = 8;

/// The row of a packet that its stamp is the time of.
#[derive(Clone, Copy, PartialEq)]
pub enum StampedRow {
    First,
    Last,
}

/// If most times are missing, gives every row the stamp of its packet and says which row had it.
pub fn share_stamps(times: &mut [f64]) -> Option<StampedRow> {
    let stamps = times.iter().copied().enumerate().filter(|(_, time)| time.is_finite());
    let stamps: Vec<(usize, f64)> = (stamps.clone().count() * 3 <= times.len() * 2).then(|| stamps.collect())?;
    let period = period(&stamps)?;
    let stamped = if stamps[0].0 == 0 { StampedRow::First } else { StampedRow::Last };
    let fill = |stamp: f64, time: &mut f64| {
        *time = if time.is_finite() { *time } else { stamp };
        *time
    };
    // The recording may end before its last packet does.
    let (row, stamp) = stamps[stamps.len() - 1];
    let end = stamp + (times.len() - 1 - row) as f64 * period;
    match stamped {
        StampedRow::First => times.iter_mut().fold(0.0, fill),
        StampedRow::Last => times.iter_mut().rfold(end, fill),
    };
    Some(stamped)
}

/// Spreads each packet's rows over its time, and leaves a jump where a packet was lost. Without `stamped`, this is
/// done only if the rows share their stamps in packets of one size.
pub fn spread(times: &mut [f64], stamped: Option<StampedRow>) {
    let size = usual_packet(times);
    let Some(stamped) = stamped.or(size.map(|_| StampedRow::First)) else { return };
    let (mut stamps, mut row) = (Vec::new(), 0);
    for run in times.chunk_by(PartialEq::eq) {
        match stamped {
            // The recording began within this packet.
            StampedRow::First if row == 0 && size.is_some_and(|size| run.len() < size) => {}
            StampedRow::First => stamps.push((row, run[0])),
            StampedRow::Last => stamps.push((row + run.len() - 1, run[0])),
        }
        row += run.len();
    }
    let Some(period) = period(&stamps).filter(|&period| period > 0.0) else { return };
    let packet_rows = median(stamps.windows(2).map(|pair| (pair[1].0 - pair[0].0) as f64).collect()).unwrap_or(1.0);
    let mut draw = |rows: std::ops::Range<usize>, (row, stamp): (usize, f64), period: f64| {
        rows.for_each(|at| times[at] = stamp + (at as f64 - row as f64) * period);
    };
    let last = stamps[stamps.len() - 1];
    draw(0..stamps[0].0, stamps[0], period);
    draw(last.0..row, last, period);
    for (at, pair) in stamps.windows(2).enumerate() {
        let (from, to) = (pair[0], pair[1]);
        let is_late =
            |&(row, stamp): &(usize, f64)| (stamp - from.1) / period - (row - from.0) as f64 > packet_rows / 2.0;
        let jumps = to.1 < from.1 || stamps[at + 1..].iter().take(PATIENCE).all(is_late);
        match stamped {
            _ if !jumps => draw(from.0..to.0, from, (to.1 - from.1) / (to.0 - from.0) as f64),
            StampedRow::First => draw(from.0..to.0, from, period),
            StampedRow::Last => {
                draw(from.0..from.0 + 1, from, period);
                draw(from.0 + 1..to.0, to, period);
            }
        }
    }
}

/// The usual time from one row to the next. Stamps that are rough, as a terminal's are, are taken several apart.
fn period(stamps: &[(usize, f64)]) -> Option<f64> {
    let over = |span: usize| {
        let period = move |run: &[(usize, f64)]| (run[span].1 - run[0].1) / (run[span].0 - run[0].0) as f64;
        stamps.windows(span + 1).map(period)
    };
    let usual = median(over(1).collect())?;
    let exact = over(1).filter(|period| (period / usual - 1.0).abs() < 0.1).count();
    let is_rough = exact * 4 < stamps.len() * 3 && stamps.len() > 3 * ROUGH_SPAN;
    if is_rough { median(over(ROUGH_SPAN).collect()) } else { Some(usual) }
}
