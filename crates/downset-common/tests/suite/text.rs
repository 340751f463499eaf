//! Encodings and line ends.

use std::borrow::Cow;

use downset_common::decode;

#[test]
fn clean_text_is_borrowed() {
    assert!(matches!(decode("é\n".as_bytes()), Ok(Cow::Borrowed("é\n"))));
    assert_eq!(decode(b"").unwrap(), "");
}

#[test]
fn every_unicode_encoding_reads_alike() {
    for saved in ["a é€𝄞\r\nb\rc\n", "\u{FEFF}a é€𝄞\n\u{FEFF}b\r\nc\r\x1A"] {
        let utf32 = || saved.chars().map(u32::from);
        let files: [Vec<u8>; 5] = [
            saved.into(),
            saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            utf32().flat_map(u32::to_le_bytes).collect(),
            utf32().flat_map(u32::to_be_bytes).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file).unwrap(), "a é€𝄞\nb\nc\n", "{file:?}");
        }
    }
}

#[test]
fn stray_bytes_are_windows_1252() {
    assert_eq!(
        decode(b"caf\xE9 \x80\x93\x9F \xC3\xA9").unwrap(),
        "café €“Ÿ é"
    );
}

#[test]
fn faults_are_placed() {
    let fault = |bytes| decode(bytes).unwrap_err().to_string();
    assert_eq!(
        fault(b"ab\r\nc\0"),
        "line 2, column 2: a zero byte: this is not a text file"
    );
    let broken = "line 1, column 2: the UTF-16 text is broken or cut off here";
    assert_eq!(fault(b"\xFF\xFEa\0b"), broken);
    assert_eq!(fault(b"\xFF\xFEa\0\0\xD8b\0"), broken);
}
