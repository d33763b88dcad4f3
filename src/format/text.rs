//! Turning text files, as people save them, into strings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Cause, limits::SCRIPT_BYTES};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
///
/// Lines of the result end in LF or CR LF, so that [`str::lines`] splits them.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let text = match encoding {
        Some(encoding) => encoding.decode_without_bom_handling(body).0,
        None => decode_bytes(body),
    };
    let has_bare_return = text.split('\r').skip(1).any(|rest| !rest.starts_with('\n'));
    if has_bare_return {
        let mut lines = String::with_capacity(text.len());
        for (index, piece) in text.split('\r').enumerate() {
            if index > 0 && !piece.starts_with('\n') {
                lines.push('\n');
            }
            lines.push_str(piece);
        }
        return Cow::Owned(lines);
    }
    text
}

/// Decodes a file that is within [`SCRIPT_BYTES`].
pub(crate) fn decode_script(bytes: &[u8]) -> Result<Cow<'_, str>, Cause> {
    SCRIPT_BYTES.check(bytes.len())?;
    Ok(decode(bytes))
}

/// Decodes as much of a file as [`SCRIPT_BYTES`] allows.
pub(crate) fn decode_opening(bytes: &[u8]) -> Cow<'_, str> {
    decode(&bytes[..bytes.len().min(SCRIPT_BYTES.max)])
}

/// Decodes UTF-8 where the bytes are valid as that, and Windows-1252 otherwise.
pub(crate) fn decode_bytes(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Every format opens with ASCII, which in UTF-16 leaves every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let encoded: [&[u8]; 6] = [
            "abé".as_bytes(),
            b"\xef\xbb\xbfab\xc3\xa9",
            b"ab\xe9",
            b"\xff\xfea\0b\0\xe9\0",
            b"a\0b\0\xe9\0",
            b"\0a\0b\0\xe9",
        ];
        for bytes in encoded {
            assert_eq!(decode(bytes), "abé");
        }
    }

    #[test]
    fn a_bare_carriage_return_ends_a_line() {
        assert_eq!(
            decode(b"a\rb\r\nc").lines().collect::<Vec<_>>(),
            ["a", "b", "c"]
        );
    }
}
