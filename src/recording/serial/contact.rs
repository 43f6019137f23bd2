//! Whether hands are on the electrodes, judged a block of samples at a time.

use std::collections::VecDeque;

use super::SampleState;

pub const BLOCK_S: f64 = 0.25;
/// A touch must last this many blocks to count, and a lift this many.
const TOUCH_BLOCKS: usize = 2;
pub const LIFT_BLOCKS: usize = 4;
/// With one hand off, the lead-off pins flicker at the mains frequency.
const LEADS_OFF_SHARE: f32 = 0.2;
/// A heart's signal only passes through its extremes; a saturated one stays there.
const SATURATED_SHARE: f32 = 0.6;
/// The extremes are taken over enough blocks to hold a beat.
const EXTREME_BLOCKS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Contact {
    #[default]
    Unknown,
    LeadsOff,
    Saturated,
    Good,
}

/// Follows the contact, and from it the touches and lifts of hands-free use.
#[derive(Debug, Default)]
pub struct Hands {
    pub contact: Contact,
    /// The blocks of good contact since the last bad one.
    pub good_blocks: usize,
    extremes: VecDeque<(f32, f32)>,
    /// A board without lead-off pins shows a touch only by its heartbeat.
    senses_leads: bool,
    pub heartbeat: bool,
    touches: u32,
    touching: bool,
    contrary_blocks: usize,
}

impl Hands {
    /// The number of the touch that is going on.
    pub fn touch(&self) -> Option<u32> {
        self.touching.then_some(self.touches)
    }

    /// Judges a block. One that was wholly lost says nothing and changes nothing.
    pub fn judge(&mut self, block: &[SampleState]) -> Contact {
        let values: Vec<f32> = block.iter().filter_map(|sample| sample.value()).collect();
        let leads_off = block.iter().filter(|&&sample| sample == SampleState::LeadsOff).count();
        if values.is_empty() && leads_off == 0 {
            return Contact::Unknown;
        }
        self.senses_leads |= leads_off > 0;
        self.contact = if leads_off as f32 > LEADS_OFF_SHARE * (leads_off + values.len()) as f32 {
            Contact::LeadsOff
        } else if self.share_at_extremes(&values) > SATURATED_SHARE {
            Contact::Saturated
        } else {
            Contact::Good
        };
        self.good_blocks = if self.contact == Contact::Good { self.good_blocks.saturating_add(1) } else { 0 };
        self.debounce(self.contact == Contact::Good && (self.senses_leads || self.heartbeat));
        self.contact
    }

    fn share_at_extremes(&mut self, values: &[f32]) -> f32 {
        let widest = |a: (f32, f32), b: (f32, f32)| (a.0.min(b.0), a.1.max(b.1));
        self.extremes.extend(values.iter().map(|&value| (value, value)).reduce(widest));
        if self.extremes.len() > EXTREME_BLOCKS {
            self.extremes.pop_front();
        }
        let (low, high) = self.extremes.iter().copied().reduce(widest).unwrap_or_default();
        values.iter().filter(|&&value| value == low || value == high).count() as f32 / values.len() as f32
    }

    fn debounce(&mut self, present: bool) {
        self.contrary_blocks = if present == self.touching { 0 } else { self.contrary_blocks + 1 };
        if self.contrary_blocks == if present { TOUCH_BLOCKS } else { LIFT_BLOCKS } {
            (self.touching, self.contrary_blocks) = (present, 0);
            self.touches = self.touches.wrapping_add(present.into());
            self.heartbeat &= present;
        }
    }
}
