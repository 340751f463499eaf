//! gzip (RFC 1952) and bzip2, told by their first bytes.

use std::io::Read;

use anyhow::{Context, Result, bail};

/// Text seldom shrinks more than this, so a larger size in a gzip trailer reserves no memory.
const LIKELY_RATIO: usize = 32;

/// The contents of a compressed file, or else `bytes` themselves.
///
/// A file may have several members, as `cat` joins them. Zeros after a member are padding, as
/// tapes, `tar` and `dd` add it. Anything else there might be data, and is refused.
pub fn decompress(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let (mut plain, mut rest) = (Vec::new(), &bytes[..]);
    if let [0x1F, 0x8B, .., a, b, c, d] = *rest {
        let claimed = (u32::from_le_bytes([a, b, c, d]) as usize).saturating_add(1);
        plain.reserve(claimed.min(bytes.len().saturating_mul(LIKELY_RATIO)));
    }
    while !rest.is_empty() {
        let offset = bytes.len() - rest.len();
        let (format, outcome) = match rest {
            [0x1F, 0x8B, ..] => {
                let mut member = flate2::bufread::GzDecoder::new(&mut rest);
                ("gzip", member.read_to_end(&mut plain))
            }
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                let mut member = bzip2::bufread::BzDecoder::new(&mut rest);
                ("bzip2", member.read_to_end(&mut plain))
            }
            _ if offset > 0 => {
                bail!("other data follows the compressed data, at byte {offset}")
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => {
                bail!(
                    "xz and Zstandard files are not read: decompress this one, or use gzip or bzip2"
                )
            }
            [b'P', b'K', 3, 4, ..] => bail!("this is a zip archive or a workbook: save it as text"),
            _ => return Ok(bytes),
        };
        outcome.with_context(|| format!("the {format} data is broken or cut off"))?;
        rest = &rest[rest.iter().take_while(|&&byte| byte == 0).count()..];
    }
    Ok(plain)
}
