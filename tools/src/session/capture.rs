//! Output that goes to memory.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// Output that is kept in memory, up to a limit. Clones share it.
#[derive(Clone)]
pub(crate) struct Capture {
    bytes: Rc<RefCell<Vec<u8>>>,
    limit: usize,
    drops_excess: bool,
}

impl Capture {
    /// Writing more than `limit` bytes fails, which stops the form that does it.
    pub(crate) fn new(limit: usize) -> Self {
        Self { bytes: Rc::default(), limit, drops_excess: false }
    }

    /// What is written past `limit` bytes is dropped.
    pub(crate) fn dropping(limit: usize) -> Self {
        Self { drops_excess: true, ..Self::new(limit) }
    }

    /// The same as [`take`](Self::take), but leaves it there.
    pub(crate) fn peek(&self) -> String {
        String::from_utf8_lossy(&self.bytes.borrow()).into_owned()
    }

    /// What has been written since the last time.
    pub(crate) fn take(&self) -> String {
        String::from_utf8_lossy(&self.bytes.take()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.bytes.borrow_mut();
        if self.drops_excess {
            let room = self.limit - kept.len();
            kept.extend(&bytes[..room.min(bytes.len())]);
            return Ok(bytes.len());
        }
        if kept.len() + bytes.len() > self.limit {
            return Err(io::Error::new(
                io::ErrorKind::QuotaExceeded,
                format!("it is over the limit of {} bytes", self.limit),
            ));
        }
        kept.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
