//! Reads a zip file that is inside another, and is too large to keep in memory.
//!
//! A packed file can only be unpacked from its start, but a zip file is read from its end and then here and there.
//! So this unpacks it again for each block that is wanted, and keeps just the last few blocks.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

const BLOCK_BYTES: u64 = 8 << 20;
const KEPT_BLOCKS: usize = 4;
/// How much may be unpacked in all, so that no zip file can hold up the class.
const MAX_UNPACKED_BYTES: u64 = 8 << 30;

pub(super) struct Window<R> {
    outer: ZipArchive<R>,
    /// Which file of the outer one it is, and how large.
    position: usize,
    size: u64,
    offset: u64,
    /// Each block with its offset, the latest first.
    blocks: VecDeque<(u64, Vec<u8>)>,
    unpacked: u64,
}

impl<R: Read + Seek> Window<R> {
    pub(super) fn new(outer: ZipArchive<R>, position: usize, size: u64) -> Self {
        Self { outer, position, size, offset: 0, blocks: VecDeque::new(), unpacked: 0 }
    }

    fn unpack(&mut self, start: u64) -> io::Result<Vec<u8>> {
        self.unpacked += start + BLOCK_BYTES;
        if self.unpacked > MAX_UNPACKED_BYTES {
            return Err(io::Error::other("it takes too long to unpack inside another zip file"));
        }
        let (mut file, mut block) = (self.outer.by_index(self.position)?, Vec::new());
        io::copy(&mut file.by_ref().take(start), &mut io::sink())?;
        file.take(BLOCK_BYTES.min(self.size - start)).read_to_end(&mut block)?;
        Ok(block)
    }
}

impl<R: Read + Seek> Read for Window<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.offset >= self.size {
            return Ok(0);
        }
        let start = self.offset - self.offset % BLOCK_BYTES;
        let kept = self.blocks.iter().position(|&(offset, _)| offset == start);
        let block = match kept.and_then(|kept| self.blocks.remove(kept)) {
            Some((_, block)) => block,
            None => self.unpack(start)?,
        };
        let length =
            block.get((self.offset - start) as usize..).unwrap_or_default().read(buffer)?;
        self.offset += length as u64;
        self.blocks.truncate(KEPT_BLOCKS - 1);
        self.blocks.push_front((start, block));
        Ok(length)
    }
}

impl<R> Seek for Window<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(change) => self.size.checked_add_signed(change),
            SeekFrom::Current(change) => self.offset.checked_add_signed(change),
        };
        self.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}
