//! VIS files, which say what can be seen from each room. See [`RoomVisibility`].

use crate::format::lexer::Lines;
use std::collections::{BTreeMap, BTreeSet};

use super::{layout::ROOMS, script};
use crate::format::{FormatError, text};

/// The rooms that can be seen from each room of an area. Names are in lower case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RoomVisibility(BTreeMap<String, BTreeSet<String>>);

impl RoomVisibility {
    /// Reads VIS text: a room and a count, then the rooms seen from it, one to a line.
    ///
    /// A list runs to the next room with a count, since the counts are often wrong.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let text = script::with_plain_blanks(text::decode_script(bytes)?);
        let mut rooms = BTreeMap::<String, BTreeSet<String>>::new();
        let mut current: Option<&mut BTreeSet<String>> = None;
        for line in Lines::new(&text) {
            let name = line.words().next().unwrap_or_default().to_lowercase();
            if let (Some(seen), 1) = (&mut current, line.words().count()) {
                seen.insert(name);
                continue;
            }
            line.parse(1, "the number of rooms that can be seen", script::count)?;
            ROOMS.check(rooms.len() + 1)?;
            current = Some(rooms.entry(name).or_default());
        }
        Ok(Self(rooms))
    }

    /// The rooms that have a list, in alphabetical order.
    pub fn rooms(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The list of a room, named in any case, or `None` if it has none.
    pub fn seen_from(&self, room: &str) -> Option<impl Iterator<Item = &str> + use<'_>> {
        Some(self.0.get(&room.to_lowercase())?.iter().map(String::as_str))
    }
}
