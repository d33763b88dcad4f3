//! Names, and the labels that stand for them in text.
//!
//! Text refers to nodes by name and has no quoting, yet names repeat, can be empty and can hold
//! anything. MDLedit tells repeats apart by appending `__dpl` and a number. We do the same, and
//! within such a label write `%XX` for each byte that could not be read back.

use std::{borrow::Cow, fmt::Write};

use crate::format::kotor::words::resource;
use crate::format::lexer::{WIDE_BLANKS, is_blank};

const REPEAT_MARK: &str = "__dpl";
/// MDLOps writes a saber as a `trimesh` whose name starts with this.
const SABER_MARK: &str = "2081__";

/// Where a label stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Room {
    /// At the end of a line, where it may hold spaces.
    RestOfLine,
    /// Among other words.
    OneWord,
}

pub(super) fn marks_saber(label: &str) -> bool {
    label.starts_with(SABER_MARK)
}

/// What two labels of one node have in common.
pub(super) fn key(label: &str) -> String {
    let label = label.strip_prefix(SABER_MARK).unwrap_or(label);
    label.to_ascii_lowercase()
}

/// The name that a node's label stands for.
pub(super) fn node_name(label: &str) -> Cow<'_, str> {
    name(label.strip_prefix(SABER_MARK).unwrap_or(label))
}

/// The name that a label stands for.
pub(super) fn name(label: &str) -> Cow<'_, str> {
    before_repeat_mark(label).map_or(label.into(), |stem| unescape(stem).into())
}

/// The resource that a label stands for, if any.
pub(super) fn resource_name(label: &str) -> Option<String> {
    resource(&name(label))
}

/// The label of a name: the name itself wherever that reads back.
pub(super) fn label(name: &str, room: Room) -> Cow<'_, str> {
    let reserved = ["", "null", "endnode", "endlist"];
    let is_plain = !reserved.iter().any(|word| word.eq_ignore_ascii_case(name))
        && !name.contains(|letter| must_escape(letter, room))
        && name.trim_matches(' ') == name
        && !marks_saber(name)
        && before_repeat_mark(name).is_none();
    if is_plain {
        name.into()
    } else {
        numbered_label(name, 0).into()
    }
}

/// A label of one word, which differs from every label of another number.
pub(super) fn numbered_label(name: &str, number: usize) -> String {
    let mut label = String::new();
    for (at, letter) in name.char_indices() {
        if letter == '%' || must_escape(letter, Room::OneWord) || (at == 0 && marks_saber(name)) {
            for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(label, "%{byte:02X}");
            }
        } else {
            label.push(letter);
        }
    }
    format!("{label}{REPEAT_MARK}{number}")
}

fn must_escape(letter: char, room: Room) -> bool {
    match letter {
        ' ' => room == Room::OneWord,
        _ => letter == '#' || is_blank(letter) || WIDE_BLANKS.contains(&letter),
    }
}

fn before_repeat_mark(label: &str) -> Option<&str> {
    let unnumbered = label.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let (stem, mark) =
        unnumbered.split_at_checked(unnumbered.len().checked_sub(REPEAT_MARK.len())?)?;
    (unnumbered.len() < label.len() && mark.eq_ignore_ascii_case(REPEAT_MARK)).then_some(stem)
}

fn unescape(stem: &str) -> String {
    let mut pieces = stem.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escaped = piece
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
        let (byte, rest) = escaped.unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_its_own_label_where_it_can_be() {
        assert_eq!(label("left arm 50%", Room::RestOfLine), "left arm 50%");
        assert_eq!(label("left arm", Room::OneWord), "left%20arm__dpl0");
    }

    #[test]
    fn awkward_names_read_back() {
        for awkward in [
            "", "NULL", " a", "a#%41", "a\nb", "a__dpl2", "2081__a", "é\u{a0}",
        ] {
            let label = label(awkward, Room::RestOfLine);
            assert!(label.ends_with("__dpl0"), "{label}");
            assert_eq!(node_name(&label), awkward);
        }
    }
}
