//! Web Serial as the line to a bootloader.

use futures::future::{Either, select};
use gloo_timers::future::TimeoutFuture;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::Response;

use super::{
    clock::clock_s,
    port::{Connection, Port, PortEvent},
    refusal,
};
use crate::{
    Error, ErrorKind, Result,
    bootloader::{Amplifier, Image, SketchHealth, Wire, flash, try_sketch},
};

/// Long enough to empty the capacitor through which DTR resets the chip.
const DTR_LOW_MS: u32 = 250;

pub async fn fetch_image(amplifier: Amplifier) -> Result<Image> {
    let text = async {
        let response = JsFuture::from(web_sys::window()?.fetch_with_str(amplifier.image_path())).await.ok()?;
        JsFuture::from(response.unchecked_into::<Response>().text().ok()?).await.ok()?.as_string()
    };
    let unfetched = || {
        Error::new(ErrorKind::Unreadable, "the sketch could not be downloaded", "check the connection and try again")
    };
    Image::parse(&text.await.ok_or_else(unfetched)?)
}

/// Writes the sketch and tries it. Takes a port that is closed, and leaves it closed.
pub async fn upload(port: Port, image: &Image, on_progress: impl Fn(f64)) -> Result<SketchHealth> {
    let mut wire = PortWire { port, connection: None };
    let outcome = match flash(&mut wire, image, on_progress).await {
        Ok(()) => try_sketch(&mut wire).await,
        Err(problem) => Err(problem),
    };
    wire.close().await;
    outcome
}

struct PortWire {
    port: Port,
    connection: Option<Connection>,
}

impl PortWire {
    async fn close(&mut self) {
        if let Some(connection) = self.connection.take() {
            connection.close().await;
        }
    }
}

impl Wire for PortWire {
    async fn restart(&mut self, baud: u32) -> Result<()> {
        self.close().await;
        self.connection = Some(self.port.open(baud).await?);
        self.port.set_signals(false).await;
        TimeoutFuture::new(DTR_LOW_MS).await;
        self.port.set_signals(true).await;
        Ok(())
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.port.write(bytes).await
    }

    async fn receive(&mut self, count: usize, within_ms: u32) -> Result<Vec<u8>> {
        let connection = self.connection.as_mut().ok_or_else(refusal::failing)?;
        let (mut bytes, mut time_is_up) = (Vec::new(), TimeoutFuture::new(within_ms));
        while bytes.len() < count {
            match select(&mut time_is_up, Box::pin(connection.next())).await {
                Either::Left(_) => break,
                Either::Right((PortEvent::Bytes(more), _)) => bytes.extend(more),
                Either::Right((PortEvent::Fault | PortEvent::Tick, _)) => {}
                Either::Right((PortEvent::Unplugged | PortEvent::Failed, _)) => return Err(refusal::failing()),
            }
        }
        Ok(bytes)
    }

    fn now_s(&self) -> f64 {
        clock_s()
    }
}
