//! Small statistics over slices of samples.

use std::{array::from_fn, ops::Range};

use ndarray::ArrayView1;
use wide::f32x4;

/// The inner product of two slices of one length. Unlike ndarray's it is inlined, which short slices need.
#[inline]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    debug_assert_eq!(a.len(), b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks(), b.as_chunks());
    // Added in a set order, so that every platform gets the same bits.
    let [w, x, y, z] = lane_sums(a_blocks, b_blocks).to_array();
    a_rest.iter().zip(b_rest).fold((w + y) + (x + z), |sum, (a, b)| sum + a * b)
}

/// The [`dot`] of each of four pairs, to the bit. They share the adding up, which is half the work of a short one.
#[inline(always)]
pub fn four_dots(pairs: [(&[f32], &[f32]); 4]) -> [f32; 4] {
    let sums = |(a, b): (&[f32], &[f32])| lane_sums(a.as_chunks().0, b.as_chunks().0);
    let [w, x, y, z] = f32x4::transpose([sums(pairs[0]), sums(pairs[1]), sums(pairs[2]), sums(pairs[3])]);
    let mut dots = ((w + y) + (x + z)).to_array();
    for (sum, (a, b)) in dots.iter_mut().zip(pairs) {
        a.as_chunks::<8>().1.iter().zip(b.as_chunks::<8>().1).for_each(|(a, b)| *sum += a * b);
    }
    dots
}

#[inline(always)]
fn lane_sums(a: &[[f32; 8]], b: &[[f32; 8]]) -> f32x4 {
    let mut sums = [f32x4::ZERO; 2];
    for (a, b) in a.iter().map(halves).zip(b.iter().map(halves)) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1]];
    }
    sums[0] + sums[1]
}

#[inline]
fn halves(&[a, b, c, d, e, f, g, h]: &[f32; 8]) -> [f32x4; 2] {
    [f32x4::from_array([a, b, c, d]), f32x4::from_array([e, f, g, h])]
}

pub fn mean(values: &[f32]) -> f32 {
    ArrayView1::from(values).mean().unwrap_or(0.0)
}

/// The value that `share` of the values lie below, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut keys: Vec<i32> = values.into_iter().map(sort_key).collect();
    let Some(last) = keys.len().checked_sub(1) else { return 0.0 };
    let rank = ((keys.len() as f32 * share) as usize).min(last);
    from_sort_key(match keys.len() {
        ..=8 => select_by_counting::<8>(&keys, rank),
        9..=16 => select_by_counting::<16>(&keys, rank),
        17..=32 => select_by_counting::<32>(&keys, rank),
        _ => *keys.select_nth_unstable(rank).1,
    })
}

/// The upper median, or 0 if there are no values.
pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

pub fn sorted(values: &[f32]) -> Vec<f32> {
    let mut keys: Vec<i32> = values.iter().copied().map(sort_key).collect();
    keys.sort_unstable();
    keys.into_iter().map(from_sort_key).collect()
}

/// An integer in the order of [`f32::total_cmp`], which is quicker to compare.
fn sort_key(value: f32) -> i32 {
    let bits = value.to_bits().cast_signed();
    bits ^ ((bits >> 31) & i32::MAX)
}

fn from_sort_key(key: i32) -> f32 {
    f32::from_bits((key ^ ((key >> 31) & i32::MAX)).cast_unsigned())
}

/// Among a few keys, counting those below each takes no branch, and the standard selection mispredicts many.
fn select_by_counting<const MOST: usize>(keys: &[i32], rank: usize) -> i32 {
    let (mut padded, mut below) = ([i32::MAX; MOST], [0; MOST]);
    padded[..keys.len()].copy_from_slice(keys);
    for &key in keys {
        below.iter_mut().zip(&padded).for_each(|(below, &other)| *below += i32::from(key < other));
    }
    padded
        .iter()
        .zip(below)
        .map(|(&key, below)| if below <= rank as i32 { key } else { i32::MIN })
        .fold(i32::MIN, i32::max)
}

/// The least and the greatest value, ignoring NaN.
pub fn extremes(values: &[f32]) -> (f32, f32) {
    let wider = |(lows, highs): (f32x4, f32x4), (low, high): (f32x4, f32x4)| {
        (low.simd_lt(lows).select(low, lows), high.simd_gt(highs).select(high, highs))
    };
    let mut ranges = [(f32x4::splat(f32::INFINITY), f32x4::splat(f32::NEG_INFINITY)); 2];
    // The last block overlaps the one before, which changes no extreme.
    let last =
        values.last_chunk().copied().unwrap_or_else(|| from_fn(|at| values.get(at).copied().unwrap_or(f32::NAN)));
    for [first, second] in values.as_chunks().0.iter().chain([&last]).map(halves) {
        ranges = [wider(ranges[0], (first, first)), wider(ranges[1], (second, second))];
    }
    let (lows, highs) = wider(ranges[0], ranges[1]);
    let ([a, b, c, d], [w, x, y, z]) = (lows.to_array(), highs.to_array());
    (a.min(b).min(c.min(d)), w.max(x).max(y.max(z)))
}

/// How many of the values pass a test. A narrow sum vectorises twice as well as [`Iterator::count`].
pub fn count_where<T>(values: impl Iterator<Item = T>, test: impl Fn(T) -> bool) -> usize {
    values.fold(0u32, |count, value| count.wrapping_add(test(value).into())) as usize
}

/// The position of the first greatest value, or 0 if there are none.
pub fn argmax(values: impl IntoIterator<Item = f32>) -> usize {
    let pick = |best: (usize, f32), next: (usize, f32)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f32::NEG_INFINITY), pick).0
}

/// Where a parabola through the greatest value and its neighbours peaks.
pub fn summit(values: &[f32]) -> f32 {
    let top = argmax(values.iter().copied());
    match values.get(top.wrapping_sub(1)).zip(values.get(top + 1)) {
        Some((before, after)) if before + after < 2.0 * values[top] => {
            top as f32 + 0.5 * (before - after) / (before - 2.0 * values[top] + after)
        }
        _ => top as f32,
    }
}

/// The positions within `reach` of `centre` that exist in a slice of `length`.
pub fn around(centre: usize, reach: usize, length: usize) -> Range<usize> {
    centre.saturating_sub(reach).min(length)..(centre + reach + 1).min(length)
}

/// `length` values from `before` ahead of `centre`; past its ends the signal holds its end values.
pub fn window(signal: &[f32], centre: usize, before: usize, length: usize) -> Vec<f32> {
    let mut window = Vec::with_capacity(length);
    window.resize(before.saturating_sub(centre).min(length), signal.first().copied().unwrap_or(0.0));
    let inside = &signal[centre.saturating_sub(before).min(signal.len())..];
    window.extend_from_slice(&inside[..inside.len().min(length - window.len())]);
    window.resize(length, signal.last().copied().unwrap_or(0.0));
    window
}

/// The central difference, zero at both ends.
pub fn slope(signal: &[f32]) -> Vec<f32> {
    let mut slope = vec![0.0; signal.len()];
    for ((out, before), after) in slope.iter_mut().skip(1).zip(signal).zip(signal.iter().skip(2)) {
        *out = (after - before) / 2.0;
    }
    slope
}

/// Scales to length 1 and returns the length before. A zero vector stays zero.
pub fn to_unit_length(values: &mut [f32]) -> f32 {
    let length = dot(values, values).sqrt();
    if length > f32::MIN_POSITIVE {
        let scale = length.recip();
        values.iter_mut().for_each(|value| *value *= scale);
    }
    length
}

pub fn subtract_mean(values: &mut [f32]) {
    let level = mean(values);
    values.iter_mut().for_each(|value| *value -= level);
}

/// `total += weight * values`.
pub fn add_scaled(total: &mut [f32], weight: f32, values: &[f32]) {
    total.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The signal between its samples, by a Catmull-Rom cubic; past its ends it holds its end values.
pub fn interpolate(signal: &[f32], position: f32) -> f32 {
    let last = signal.len() - 1;
    let position = position.clamp(0.0, last as f32);
    let index = position as usize;
    let t = position - index as f32;
    let [a, b, c, d] = [index.saturating_sub(1), index, index + 1, index + 2].map(|i| signal[i.min(last)]);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_hold_the_end_values() {
        assert_eq!(window(&[1.0, 2.0, 3.0], 1, 2, 5), [1.0, 1.0, 2.0, 3.0, 3.0]);
        assert_eq!(window(&[1.0, 2.0, 3.0], 2, 1, 2), [2.0, 3.0]);
    }

    #[test]
    fn interpolation_is_exact_for_a_parabola() {
        let parabola: Vec<f32> = (0..6).map(|i| (i * i) as f32).collect();
        assert!((interpolate(&parabola, 2.25) - 2.25 * 2.25).abs() < 1e-5);
        assert_eq!(interpolate(&parabola, 9.0), 25.0);
    }

    #[test]
    fn the_quick_ways_give_what_the_plain_ones_do() {
        let mut random = crate::random::Random::new(1);
        for length in 1..50 {
            let rows: [Vec<f32>; 5] = from_fn(|_| (0..length).map(|_| random.normal()).collect());
            let pairs = from_fn(|row| (&rows[row][..], &rows[4][..]));
            assert_eq!(four_dots(pairs), pairs.map(|(a, b)| dot(a, b)));

            let holed: Vec<f32> = rows[0].iter().map(|&value| if value > 1.0 { f32::NAN } else { value }).collect();
            let plainly = |start: f32, pick| holed.iter().copied().fold::<_, fn(f32, f32) -> f32>(start, pick);
            assert_eq!(extremes(&holed), (plainly(f32::INFINITY, f32::min), plainly(f32::NEG_INFINITY, f32::max)));

            let with_ties: Vec<f32> = rows[0].iter().map(|value| (4.0 * value).round()).collect();
            let mut sorted = with_ties.clone();
            sorted.sort_by(f32::total_cmp);
            for (rank, expected) in sorted.into_iter().enumerate() {
                assert_eq!(quantile(with_ties.iter().copied(), (rank as f32 + 0.5) / length as f32), expected);
            }
        }
    }

    #[test]
    fn order_statistics_cope_with_nothing() {
        assert_eq!(median([5.0, 1.0, 3.0]), 3.0);
        assert_eq!(median([]), 0.0);
        assert_eq!(extremes(&[2.0, f32::NAN, -1.0]), (-1.0, 2.0));
    }
}
