//! Running second-order sections in series, each in a SIMD lane of its own.
//!
//! One section must wait for its last output, so a plain loop leaves the processor idle: it takes over twice as
//! long as this, in which each lane works on what the lane before it gave two steps ago.

use std::{array::from_fn, cell::Cell};

use wide::f32x4;

const LANES: usize = 4;

/// `(b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)`.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub b: [f64; 3],
    pub a: [f64; 2],
}

impl Section {
    const IDENTITY: Self = Self { b: [1.0, 0.0, 0.0], a: [0.0; 2] };

    fn gain_at_0_hz(&self) -> f32 {
        (self.b.iter().sum::<f64>() / (1.0 + self.a[0] + self.a[1])) as f32
    }
}

/// Four sections, with their last two inputs and outputs.
struct SectionBank {
    b: [f32x4; 3],
    a: [f32x4; 2],
    inputs: [f32x4; 2],
    outputs: [f32x4; 2],
}

impl SectionBank {
    /// As after a long constant `level`, which is changed into the last section's output.
    fn settled(sections: [Section; LANES], level: &mut f32) -> Self {
        let inputs = sections.map(|section| std::mem::replace(level, *level * section.gain_at_0_hz()));
        Self {
            b: from_fn(|k| f32x4::from_array(sections.map(|section| section.b[k] as f32))),
            a: from_fn(|k| f32x4::from_array(sections.map(|section| section.a[k] as f32))),
            inputs: [f32x4::from_array(inputs); 2],
            outputs: [f32x4::from_array([inputs[1], inputs[2], inputs[3], *level]); 2],
        }
    }

    /// Takes a sample, and gives the output for the one `2 * LANES` steps before.
    #[inline]
    fn step(&mut self, sample: f32) -> f32 {
        let Self { b, a, inputs, outputs } = self;
        let [first, second, third, last] = outputs[1].to_array();
        let input = f32x4::from_array([sample, first, second, third]);
        let output = b[0] * input + (b[1] * inputs[0] + b[2] * inputs[1] - a[1] * outputs[1]) - a[0] * outputs[0];
        (*inputs, *outputs) = ([input, inputs[0]], [output, outputs[0]]);
        last
    }
}

/// Filters a signal in place, in the order given. It is taken to have held its first value for ever.
pub fn run<'a>(sections: &[Section], signal: impl Iterator<Item = &'a Cell<f32>> + Clone) {
    for sections in sections.chunks(2 * LANES) {
        let signal = signal.clone();
        if sections.len() <= LANES { run_banks::<1>(sections, signal) } else { run_banks::<2>(sections, signal) }
    }
}

fn run_banks<'a, const BANKS: usize>(sections: &[Section], signal: impl Iterator<Item = &'a Cell<f32>> + Clone) {
    let Some(mut level) = signal.clone().next().map(Cell::get) else { return };
    let section = |index: usize| sections.get(index).copied().unwrap_or(Section::IDENTITY);
    let mut banks: [SectionBank; BANKS] =
        from_fn(|bank| SectionBank::settled(from_fn(|lane| section(bank * LANES + lane)), &mut level));
    let mut ahead = signal.clone();
    let mut step = || banks.iter_mut().fold(ahead.next().map_or(0.0, Cell::get), |value, bank| bank.step(value));
    (0..2 * LANES * BANKS).for_each(|_| _ = step());
    for sample in signal {
        sample.set(step());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_sections_acts_as_one_after_another() {
        let smoothing = Section { b: [0.5, 0.0, 0.0], a: [-0.5, 0.0] };
        for count in 1..=10 {
            let mut signal: Vec<f32> = (0..40).map(|i| 3.0 + (i * i % 7) as f32).collect();
            let mut expected = signal.clone();
            for _ in 0..count {
                (1..expected.len()).for_each(|i| expected[i] = expected[i].midpoint(expected[i - 1]));
            }
            run(&vec![smoothing; count], Cell::from_mut(&mut signal[..]).as_slice_of_cells().iter());
            assert!(signal.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{count} sections");
        }
    }
}
