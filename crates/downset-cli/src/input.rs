//! Input files: standard input, compression and encodings.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result, bail, ensure};

use crate::process::progress;
use crate::{file, output};

/// The decoded text of an input file.
#[derive(Debug)]
pub struct Input {
    /// What messages call the file.
    pub name: String,
    pub text: String,
}

impl Input {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self> {
        let name = match file::is_standard(path) {
            true => "standard input".to_owned(),
            false => path.display().to_string(),
        };
        let text = read_bytes(path).and_then(decompress).and_then(decode);
        Ok(Self {
            text: text.with_context(|| name.clone())?,
            name,
        })
    }

    /// Runs a parser on the text, and names the file in its error.
    pub fn parse<'a, T, E>(&'a self, parser: impl FnOnce(&'a str) -> Result<T, E>) -> Result<T>
    where
        E: Into<anyhow::Error>,
    {
        parser(&self.text).map_err(|error| error.into().context(self.name.clone()))
    }

    /// As [`parse`](Self::parse), for a parser that also returns warnings, which are printed.
    pub fn parse_and_warn<'a, T, W: Display, E: Into<anyhow::Error>>(
        &'a self,
        parser: impl FnOnce(&'a str) -> Result<(T, Vec<W>), E>,
    ) -> Result<T> {
        let (parsed, warnings) = self.parse(parser)?;
        for warning in warnings {
            output::warn(&self.name, warning);
        }
        Ok(parsed)
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if !file::is_standard(path) {
        ensure!(
            !file::is_output(path),
            "this input is also named as an output file"
        );
        return Ok(std::fs::read(path)?);
    }
    ensure!(
        !STDIN_TAKEN.swap(true, Relaxed),
        "`-` can stand for one file only"
    );
    let mut bytes = Vec::new();
    progress::hidden_while_typing(|| io::stdin().lock().read_to_end(&mut bytes))?;
    Ok(bytes)
}

fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    let (format, outcome) = match bytes[..] {
        [0x1F, 0x8B, .., a, b, c, d] => {
            // The file ends in its plain size, which is believed as far as it is likely.
            let claimed = u32::from_le_bytes([a, b, c, d]) as usize;
            plain.reserve(
                claimed
                    .saturating_add(1)
                    .min(bytes.len().saturating_mul(32)),
            );
            (
                "gzip",
                flate2::bufread::MultiGzDecoder::new(&bytes[..]).read_to_end(&mut plain),
            )
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => (
            "bzip2",
            bzip2::bufread::MultiBzDecoder::new(&bytes[..]).read_to_end(&mut plain),
        ),
        [0xFD, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => {
            bail!("xz and Zstandard files are not read: decompress this one, or use gzip or bzip2")
        }
        [b'P', b'K', 3, 4, ..] => bail!("this is a zip archive or a workbook: save it as text"),
        _ => return Ok(bytes),
    };
    outcome.with_context(|| format!("the {format} data is broken or cut off"))?;
    Ok(plain)
}

fn decode(bytes: Vec<u8>) -> Result<String> {
    match downset_common::decode(&bytes)? {
        // Keep the buffer rather than copy a large file.
        Cow::Borrowed(text) if text.len() == bytes.len() => Ok(String::from_utf8(bytes)?),
        text => Ok(text.into_owned()),
    }
}
