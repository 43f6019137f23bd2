//! Jobs that read dropped files.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Handler, Job, Module, WorkerState, handler, recordings::Prepared};
use crate::{
    Result,
    access::Source,
    intake,
    learn::Progress,
    recording::read::{Options, Reading, SortedDrop, sort_drop},
};

pub const HANDLERS: &[Handler] = &[handler::<SortDrop>(), handler::<ReadFiles>(), handler::<FetchRead>()];

/// Groups a drop's paths. Ten thousand would stall the page.
#[derive(Serialize, Deserialize)]
pub struct SortDrop(pub Vec<String>);

impl Job for SortDrop {
    const NAME: &'static str = "sort drop";
    const MODULE: Module = Module::Toolbox;
    type Output = SortedDrop;

    fn run(self, _: &mut WorkerState, _: &Progress) -> Result<SortedDrop> {
        sort_drop(&self.0)
    }
}

/// What a group held, but for its recordings.
#[derive(Default, Serialize, Deserialize)]
pub struct GroupContents {
    pub skipped: usize,
    /// Of the first file that has several, even if it was refused: their names, and the one that was taken.
    pub channels: Option<(Vec<String>, usize)>,
}

/// Reads one group of a drop. [`FetchRead`] brings the recordings.
#[derive(Serialize, Deserialize)]
pub struct ReadFiles {
    pub files: Vec<(String, ByteBuf)>,
    pub options: Options,
}

impl Job for ReadFiles {
    const NAME: &'static str = "read files";
    const MODULE: Module = Module::Toolbox;
    type Output = GroupContents;

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<GroupContents> {
        let files: Vec<_> = self.files.into_iter().map(|(path, bytes)| (path, bytes.into_vec())).collect();
        state.read.clear();
        let mut channels = None;
        let skipped = intake::read_group(&files, &self.options, &mut |path, reading| {
            let prepared = reading.and_then(|reading| {
                if reading.channels.len() > 1 {
                    channels.get_or_insert_with(|| (reading.channels.clone(), reading.channel));
                }
                let Reading { recording, channels, channel, date, notes, .. } = reading;
                let prepared = Prepared::new(path, Source::File, &recording).map_err(|error| error.about(path))?;
                Ok(Prepared { channels, channel, date, notes, ..prepared })
            });
            state.read.push_back((path.to_owned(), prepared));
        });
        Ok(GroupContents { skipped, channels })
    }
}

/// A few of the files that were read, with their paths, so that a large archive does not stall the page; and how many are left.
#[derive(Serialize, Deserialize)]
pub struct FetchRead;

impl Job for FetchRead {
    const NAME: &'static str = "fetch read";
    const MODULE: Module = Module::Toolbox;
    type Output = (Vec<(String, Result<Prepared>)>, usize);

    fn run(self, state: &mut WorkerState, _: &Progress) -> Result<Self::Output> {
        Ok((state.read.drain(..state.read.len().min(20)).collect(), state.read.len()))
    }
}
