//! What is remembered about the sensor between visits.

use serde::{Deserialize, Serialize};

use super::model::UsbModel;
use crate::browser::preferences;

const KEY: &str = "sensor";

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The kind of port that the user chose.
    pub model: Option<UsbModel>,
    /// The user disconnected, so the port is left alone.
    pub released: bool,
    /// Without a chosen rate, it is searched for.
    pub chosen_baud: Option<u32>,
    pub last_good_baud: Option<u32>,
}

impl Preferences {
    pub fn load() -> Self {
        preferences::load(KEY)
    }

    pub fn store(self) {
        preferences::store(KEY, &self);
    }
}
