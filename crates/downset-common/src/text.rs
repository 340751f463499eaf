//! From the bytes of a text file to a string.

use std::borrow::Cow;

use crate::ParseError;

/// Decodes a text file, however it was saved.
///
/// UTF-16 and UTF-32 are recognised by their byte-order mark, or else by their zero bytes.
/// Anything else is UTF-8, in which a stray byte is read as Windows-1252. Byte-order marks and a
/// final Ctrl-Z are dropped, and every line ends in `\n` alone. Clean UTF-8 is not copied.
///
/// # Errors
///
/// If the bytes are broken UTF-16 or UTF-32, or hold a zero character, which no text does.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ParseError> {
    let (text, broken) = match wide_encoding(bytes) {
        Some(encoding) => {
            let (text, complete) = encoding.decode(bytes);
            (Cow::Owned(text), (!complete).then_some(encoding))
        }
        None => (decode_narrow(bytes), None),
    };
    if broken.is_none() && is_plain(&text) {
        return Ok(text);
    }
    let text = tidy(&text);
    if let Some(zero) = text.find('\0') {
        return Err(ParseError::at(
            &text,
            zero,
            "a zero byte: this is not a text file",
        ));
    }
    match broken {
        Some(Wide { width, .. }) => {
            let message = format!("the UTF-{} text is broken or cut off here", 8 * width);
            Err(ParseError::at(&text, text.len(), message))
        }
        None => Ok(Cow::Owned(text)),
    }
}

/// UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Wide {
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
}

fn wide_encoding(bytes: &[u8]) -> Option<Wide> {
    let (width, big_endian) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (2, false),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (2, true),
        _ => return None,
    };
    Some(Wide { width, big_endian })
}

impl Wide {
    /// The text up to the first fault, and whether there was none.
    fn decode(self, bytes: &[u8]) -> (String, bool) {
        let push_byte = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        let units = bytes
            .chunks_exact(self.width)
            .map(|unit| match self.big_endian {
                true => unit.iter().fold(0, push_byte),
                false => unit.iter().rev().fold(0, push_byte),
            });
        let mut text = String::with_capacity(units.len());
        let mut push = |c: Option<char>| c.map(|c| text.push(c)).is_some();
        let valid = match self.width {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).all(|c| push(c.ok())),
            _ => units.map(char::from_u32).all(push),
        };
        (text, valid && bytes.len().is_multiple_of(self.width))
    }
}

fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
    }
    Cow::Owned(text)
}

/// Windows-1252 is Latin-1 but for the bytes 0x80 to 0x9F.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    byte.checked_sub(0x80)
        .and_then(|index| FROM_0X80.chars().nth(index.into()))
        .unwrap_or(char::from(byte))
}

/// Whether [`tidy`] and the search for zeros can be skipped.
fn is_plain(text: &str) -> bool {
    /// Long enough for the vectorised loop, and short enough to stop early.
    const CHUNK: usize = 4096;
    // A byte-order mark starts with 0xEF. The inner loop has no exit, so that it is vectorised.
    let suspect = |byte: u8| (byte == 0) | (byte == b'\r') | (byte == 0x1A) | (byte == 0xEF);
    let clean = |chunk: &[u8]| !chunk.iter().fold(false, |any, &byte| any | suspect(byte));
    text.as_bytes().chunks(CHUNK).all(clean)
}

fn tidy(text: &str) -> String {
    let mut tidy = String::with_capacity(text.len());
    // Files that were joined end to end have byte-order marks in the middle too.
    for part in text.trim_end_matches('\x1A').split('\u{FEFF}') {
        let mut lines = part.split('\r');
        tidy.push_str(lines.next().unwrap_or_default());
        for line in lines {
            if !line.starts_with('\n') {
                tidy.push('\n');
            }
            tidy.push_str(line);
        }
    }
    tidy
}
