//! A buffer that hands a file large, aligned blocks.

use std::fs::File;
use std::io::{self, Write};

/// Linux caches an aligned block of this size in one piece, which about halves the cost of writing.
const BLOCK: usize = 1 << 18;

/// Unlike a `BufWriter`, this stays aligned after a short header, and drops what is not flushed.
pub(super) struct Blocks<'a> {
    file: &'a File,
    buffer: Vec<u8>,
    written: u64,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        Self { file, buffer: Vec::with_capacity(BLOCK), written: 0 }
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // With its space reserved, a large file is written faster. Failure here is the write's to
        // report.
        #[cfg(target_os = "linux")]
        if self.written > 0 || bytes.len() >= BLOCK {
            let keep_size = rustix::fs::FallocateFlags::KEEP_SIZE;
            let _ = rustix::fs::fallocate(self.file, keep_size, self.written, bytes.len() as u64);
        }
        self.written += bytes.len() as u64;
        self.file.write_all(bytes)
    }
}

impl Write for Blocks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == BLOCK {
            self.flush()?;
        }
        if self.buffer.is_empty() && bytes.len() >= BLOCK {
            let whole = bytes.len() - bytes.len() % BLOCK;
            return self.send(&bytes[..whole]).map(|()| whole);
        }
        let taken = bytes.len().min(BLOCK - self.buffer.len());
        self.buffer.extend_from_slice(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        let buffer = std::mem::take(&mut self.buffer);
        let result = self.send(&buffer);
        self.buffer = buffer;
        self.buffer.clear();
        result
    }
}
