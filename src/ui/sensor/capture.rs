//! A capture as a page awaits it.

use futures::{
    StreamExt,
    channel::mpsc::{Receiver, channel},
};
use leptos::prelude::*;

use super::{Sensor, SoFar};
use crate::{Error, ErrorKind, Result, recording::serial::Decoder};

/// Runs until it is dropped.
pub struct RunningCapture {
    sensor: Sensor,
    woken: Receiver<()>,
}

impl Sensor {
    /// Begins a capture at the next good contact, and cancels any other.
    pub fn capture(self, max_seconds: f64) -> Result<RunningCapture> {
        if self.stream.get_untracked().is_none() {
            return Err(self.absence());
        }
        self.with_decoder(|decoder| decoder.start_capture(max_seconds));
        let (waker, woken) = channel(0);
        self.capture_waker.set(Some(waker));
        Ok(RunningCapture { sensor: self, woken })
    }

    /// Makes the running capture, if there is one, end with `Cancelled`.
    pub fn cancel(self) {
        self.with_decoder(Decoder::stop_capture);
        self.capture_waker.maybe_update(|waker| waker.take().is_some());
    }

    fn absence(self) -> Error {
        let problem = self.state.read_untracked().problem();
        problem.unwrap_or_else(|| Error::new(ErrorKind::Device, "the sensor is not connected", "connect it first"))
    }
}

impl RunningCapture {
    /// Waits for another half second of signal, and gives the whole capture so far.
    pub async fn next(&mut self) -> Result<SoFar> {
        while self.is_current() {
            if let Some(take) = self.sensor.with_decoder(Decoder::take).transpose()?.flatten() {
                return Ok(take);
            }
            if self.sensor.stream.get_untracked().is_none() {
                return Err(self.sensor.absence());
            }
            self.woken.next().await;
        }
        Err(Error::new(ErrorKind::Cancelled, "the capture was cancelled", "start it again"))
    }

    fn is_current(&self) -> bool {
        self.sensor.capture_waker.read_untracked().as_ref().is_some_and(|waker| waker.is_connected_to(&self.woken))
    }
}

impl Drop for RunningCapture {
    fn drop(&mut self) {
        if self.is_current() {
            self.sensor.cancel();
        }
    }
}
