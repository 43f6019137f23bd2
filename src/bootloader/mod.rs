//! Putting the sketch on an Uno R3 or a Nano, through the bootloader that it comes with.

mod image;
mod stk500;
#[cfg(test)]
mod tests;

pub use image::{Amplifier, Image};
pub use stk500::{Wire, flash};
