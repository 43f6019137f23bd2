//! Web Serial: keeps the sensor's port open, and its bytes flowing into a decoder.

mod clock;
mod device;
mod model;
mod port;
mod preferences;
mod refusal;
#[cfg(test)]
mod tests;
mod upload;

pub use device::{Device, DeviceState};
