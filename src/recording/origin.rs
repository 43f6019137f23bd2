//! Which channel of a file a recording is, so that its refusal can speak of the file.

use crate::{Error, ErrorKind};

const MOST_LISTED: usize = 16;

#[derive(Debug)]
pub struct FileOrigin {
    pub channels: Vec<String>,
    pub channel: usize,
}

impl FileOrigin {
    /// Rewords a refusal that was written for somebody at a sensor, who could try again.
    pub fn explain(&self, refusal: &Error, rate_hz: f64) -> Error {
        let remedy = match refusal.kind() {
            ErrorKind::TooShort => "use a file of 10 s or more".to_owned(),
            ErrorKind::Noisy | ErrorKind::Saturated | ErrorKind::LeadsOff => "use a cleaner recording".to_owned(),
            _ => format!("check that the file holds an ECG with a sampling rate of {rate_hz} Hz"),
        };
        let cause = match refusal.kind() {
            ErrorKind::LeadsOff => "most of its samples are missing, or marked as taken with the leads off",
            _ => refusal.cause(),
        };
        if self.channels.len() < 2 {
            return Error::new(refusal.kind(), cause, remedy);
        }
        let others = self.channels.iter().enumerate().filter(|&(index, _)| index != self.channel);
        let remedy = format!("{remedy}, or choose another of its channels: {}", listed(others.map(|(_, name)| name)));
        Error::new(refusal.kind(), cause, remedy).about(format_args!("in \"{}\"", self.channels[self.channel]))
    }
}

/// The first few names, for a message.
pub fn listed<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    let first = names.by_ref().take(MOST_LISTED).map(String::as_str).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
