//! Turns bytes into lines of text, however an editor saved them.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::mem;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The size of the largest source, in mebibytes.
const MAX_SOURCE_MIB: usize = 32;

/// Why input cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    /// Reading failed.
    #[error("{0}")]
    Io(#[from] io::Error),
    /// It is a file of this kind.
    #[error("it is {0}, not plain text; save the program as a plain text file")]
    NotText(&'static str),
    /// It is over the limit on size.
    #[error("it is larger than the limit of {MAX_SOURCE_MIB} MiB")]
    TooLarge,
}

const BINARY: &str = "a binary file";

const SIGNATURES: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a word-processor document or a zip archive (a binary file)"),
    (b"\xd0\xcf\x11\xe0", "a word-processor document (a binary file)"),
    (b"{\\rtf", "a word-processor document (RTF, rich text)"),
    (b"%PDF-", "a PDF document"),
];

/// The lines of a stream, each as soon as it is complete. Any line end becomes `\n`.
pub struct Lines<R> {
    reader: R,
    bytes_read: usize,
    /// For UTF-16, which is turned into UTF-8 before it is split.
    wide: Option<Decoder>,
    partial: Vec<u8>,
    ready: VecDeque<String>,
    is_after_cr: bool,
    is_finished: bool,
}

impl<R: Read> Lines<R> {
    /// The lines of `reader`.
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            bytes_read: 0,
            wide: None,
            partial: Vec::new(),
            ready: VecDeque::new(),
            is_after_cr: false,
            is_finished: false,
        }
    }

    /// Whether the next line can be had without waiting for the stream.
    pub(crate) fn has_line_ready(&self) -> bool {
        !self.ready.is_empty()
    }

    fn read_chunk(&mut self) -> io::Result<Vec<u8>> {
        let mut chunk = vec![0; 16 * 1024];
        loop {
            match self.reader.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                length => {
                    chunk.truncate(length?);
                    return Ok(chunk);
                }
            }
        }
    }

    fn fill(&mut self) -> Result<(), InputError> {
        let is_first = self.bytes_read == 0;
        let mut chunk = self.read_chunk()?;
        self.is_finished = chunk.is_empty();
        // A pipe may deliver a byte-order mark in pieces.
        while is_first && !self.is_finished && chunk.len() < 3 && chunk.last() != Some(&b'\n') {
            let more = self.read_chunk()?;
            self.is_finished = more.is_empty();
            chunk.extend(more);
        }
        self.bytes_read += chunk.len();
        if self.bytes_read > MAX_SOURCE_MIB << 20 {
            return Err(InputError::TooLarge);
        }
        if is_first {
            let (encoding, mark_length) = detect_encoding(&chunk)?;
            chunk.drain(..mark_length);
            self.wide = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        }
        if let Some(decoder) = &mut self.wide {
            let mut text = String::with_capacity(3 * chunk.len() + 16);
            let _always_has_room = decoder.decode_to_string(&chunk, &mut text, self.is_finished);
            chunk = text.into_bytes();
        }
        if chunk.contains(&0) || (is_first && looks_binary(&chunk)) {
            return Err(InputError::NotText(BINARY));
        }
        self.split(&chunk);
        Ok(())
    }

    fn split(&mut self, chunk: &[u8]) {
        for &byte in chunk {
            match (mem::replace(&mut self.is_after_cr, byte == b'\r'), byte) {
                (true, b'\n') => {}
                (_, b'\n' | b'\r') => {
                    self.partial.push(b'\n');
                    self.end_line();
                }
                _ => self.partial.push(byte),
            }
        }
        if self.is_finished && !self.partial.is_empty() {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        let line = String::from_utf8(mem::take(&mut self.partial));
        self.ready.push_back(line.unwrap_or_else(|not_utf8| {
            WINDOWS_1252.decode_without_bom_handling(not_utf8.as_bytes()).0.into_owned()
        }));
    }
}

/// The encoding that the `start` of a text shows, and the length of its byte-order mark. A text that is
/// said to be UTF-8 may yet turn out not to be.
pub(crate) fn detect_encoding(start: &[u8]) -> Result<(&'static Encoding, usize), InputError> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        return Err(InputError::NotText(kind));
    }
    // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
    let is_zero_at = |half| {
        4 * start.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 2
    };
    let unmarked = match (is_zero_at(0), is_zero_at(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    };
    Ok(Encoding::for_bom(start).unwrap_or((unmarked, 0)))
}

/// Text has the odd control character; other data has one in every ten bytes or so.
fn looks_binary(start: &[u8]) -> bool {
    let controls = start
        .iter()
        .filter(|&&byte| byte < b' ' && !matches!(byte, b'\t'..=b'\r' | 0x1a | 0x1b))
        .count();
    controls >= 3 && controls * 25 > start.len()
}

impl<R: Read> Iterator for Lines<R> {
    type Item = Result<String, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() && !self.is_finished {
            if let Err(error) = self.fill() {
                self.is_finished = true;
                return Some(Err(error));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives its bytes one at a time, as a slow pipe might.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn every_encoding_and_line_end_reads_alike_however_it_arrives() {
        for end in ["\n", "\r\n", "\r"] {
            let text = "(año ’é)\n\n; x\nlast".replace('\n', end);
            let marked = format!("\u{feff}{text}");
            let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
            };
            let mut files = vec![WINDOWS_1252.encode(&text).0.into_owned()];
            for text in [&text, &marked] {
                files.extend([
                    text.as_bytes().to_vec(),
                    wide(text, u16::to_le_bytes),
                    wide(text, u16::to_be_bytes),
                ]);
            }
            for file in files {
                let whole: Result<String, _> = Lines::new(file.as_slice()).collect();
                let trickled: Result<String, _> = Lines::new(Trickle(&file)).collect();
                assert_eq!(whole.unwrap(), "(año ’é)\n\n; x\nlast", "{file:?}");
                assert_eq!(trickled.unwrap(), "(año ’é)\n\n; x\nlast", "{file:?}");
            }
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        assert!(matches!(Lines::new(io::repeat(b'x')).next(), Some(Err(InputError::TooLarge))));
    }
}
