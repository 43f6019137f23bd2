//! The live sensor on the page.

mod boards;
mod capture;
mod check;
mod check_up;
mod context;
mod guide;
mod guided;
mod live;
mod panel;
mod readings;
mod save;
mod set_up;
mod trace;

pub use capture::RunningCapture;
pub use context::Sensor;
pub use guide::SensorGuide;
pub use guided::GuidedCapture;
pub use panel::SensorPanel;
pub use save::SaveCapture;
pub use trace::{HeartTrace, glance_figure};

pub use crate::recording::serial::SoFar;
