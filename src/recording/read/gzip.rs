//! A single file in gzip.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::{MAX_FILE_BYTES, check_unpacked, unreadable};
use crate::Result;

/// `None` if the bytes are not gzip.
pub fn unpack(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    let ([0x1f, 0x8b, 8, ..], Some(&claimed)) = (bytes, bytes.last_chunk()) else { return Ok(None) };
    let damaged = |_| unreadable("the gzip file is damaged or cut short", "download or pack it again");
    // The last four bytes of a file that was cut short claim anything, so only a claim that could be true counts.
    let claimed = u64::from(u32::from_le_bytes(claimed));
    check_unpacked(if claimed / super::archive::BEST_COMPRESSION <= bytes.len() as u64 { claimed } else { 0 })?;
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(bytes).take(MAX_FILE_BYTES + 1).read_to_end(&mut unpacked).map_err(damaged)?;
    check_unpacked(unpacked.len() as u64).map(|()| Some(unpacked))
}
