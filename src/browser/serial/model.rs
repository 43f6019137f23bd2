//! The kind of board behind a port.

use serde::{Deserialize, Serialize};

const WCH_VENDOR: u16 = 0x1a86;
/// The CH340, the CH340K and the CH341.
const CH340_PRODUCTS: [u16; 3] = [0x7523, 0x7522, 0x5523];

/// The USB vendor and product: all that a page can know a port by.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct UsbModel(pub Option<u16>, pub Option<u16>);

impl UsbModel {
    /// Chromium on Linux forgets such a board once it is unplugged or the browser is closed.
    pub fn lacks_serial_number(self) -> bool {
        matches!(self, Self(Some(WCH_VENDOR), Some(product)) if CH340_PRODUCTS.contains(&product))
    }
}
