//! Putting the sketch on an Uno R3 or a Nano, through the bootloader that it comes with, and seeing that it runs.

mod chip;
mod image;
mod stk500;
#[cfg(test)]
mod tests;
mod trial;
mod wire;

pub use image::{Amplifier, Image};
pub use stk500::flash;
pub use trial::{SketchHealth, try_sketch};
pub use wire::Wire;
