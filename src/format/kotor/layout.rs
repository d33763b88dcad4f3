//! LYT files, which place the rooms of an area. See [`Layout`].

use glam::{Quat, Vec3, Vec4};

use super::script;
use crate::format::lexer::{Line, Lines};
use crate::format::{Cause, FormatError, limits::Limit, text};

/// Rooms of one area, and rows of any other section.
pub(super) const ROOMS: Limit = Limit::new("rooms, tracks, obstacles or door hooks", 4_096);

/// Where an area's models stand, in the models' axes: Z up, in metres.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// In the file's order, by which walkmeshes name their neighbours.
    pub rooms: Vec<Placement>,
    /// The tracks of a minigame.
    pub tracks: Vec<Placement>,
    /// The obstacles of a minigame.
    pub obstacles: Vec<Placement>,
    /// Where doors go.
    pub door_hooks: Vec<DoorHook>,
}

/// A model that is moved, but never turned.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The model's name, in any case and without an extension.
    pub model: String,
    /// Where its origin goes.
    pub position: Vec3,
}

/// The place of a door.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DoorHook {
    /// The room that it belongs to.
    pub room: String,
    /// Its own name.
    pub name: String,
    /// In the area, not in the room.
    pub position: Vec3,
    /// Of unit length.
    pub rotation: Quat,
}

#[derive(Clone, Copy)]
enum Section {
    Rooms,
    Tracks,
    Obstacles,
    DoorHooks,
    /// A section that this parser does not know, or none yet.
    Other,
}

impl Layout {
    /// Reads LYT text.
    ///
    /// A section runs to the next keyword, since people add and remove rows and forget the count.
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        let text = script::with_plain_blanks(text::decode_script(bytes)?);
        let mut layout = Self::default();
        let (mut section, mut has_rooms, mut awaited) = (Section::Other, false, 0);
        for line in Lines::new(&text) {
            let keyword = line.words().next().unwrap_or_default().to_ascii_lowercase();
            let length = line.words().count();
            if keyword == "donelayout" {
                awaited = 0;
                break;
            } else if keyword.ends_with("count") && length <= 2 {
                section = Section::named(&keyword);
                has_rooms |= matches!(section, Section::Rooms);
                awaited = line.parse(1, "a count", script::count)?;
            } else if keyword != "filedependancy" && (awaited > 0 || length >= 4) {
                layout.add(section, line)?;
                awaited = awaited.saturating_sub(1);
            }
        }
        let expected = match (has_rooms, awaited) {
            (true, 0) => return Ok(layout),
            (true, _) => "as many rows as the count says",
            (false, _) => "a layout's `roomcount` line",
        };
        let found = "the end of the file".to_owned();
        Err(Cause::Unexpected { expected, found }.into())
    }

    fn add(&mut self, section: Section, line: Line) -> Result<(), FormatError> {
        match section {
            Section::Rooms => push(&mut self.rooms, Placement::parse(line)?),
            Section::Tracks => push(&mut self.tracks, Placement::parse(line)?),
            Section::Obstacles => push(&mut self.obstacles, Placement::parse(line)?),
            Section::DoorHooks => push(&mut self.door_hooks, DoorHook::parse(line)?),
            Section::Other => Ok(()),
        }
    }
}

impl Section {
    fn named(keyword: &str) -> Self {
        match keyword {
            "roomcount" => Self::Rooms,
            "trackcount" => Self::Tracks,
            "obstaclecount" => Self::Obstacles,
            "doorhookcount" => Self::DoorHooks,
            _ => Self::Other,
        }
    }
}

impl Placement {
    /// Whether the row only keeps the places of the others, as `****` does in a cutscene's layout.
    pub fn is_placeholder(&self) -> bool {
        self.model.bytes().all(|byte| byte == b'*') || self.model.eq_ignore_ascii_case("null")
    }

    fn parse(line: Line) -> Result<Self, FormatError> {
        Ok(Self {
            model: name(line, 0)?,
            position: numbers(line, 1)?.into(),
        })
    }
}

impl DoorHook {
    fn parse(line: Line) -> Result<Self, FormatError> {
        let [x, y, z, qw, qx, qy, qz] = numbers(line, 3)?;
        let rotation = Vec4::new(qx, qy, qz, qw).try_normalize();
        Ok(Self {
            room: name(line, 0)?,
            name: name(line, 1)?,
            position: Vec3::new(x, y, z),
            rotation: rotation.map_or(Quat::IDENTITY, Quat::from_vec4),
        })
    }
}

fn push<T>(rows: &mut Vec<T>, row: T) -> Result<(), FormatError> {
    ROOMS.check(rows.len() + 1)?;
    rows.push(row);
    Ok(())
}

fn name(line: Line, index: usize) -> Result<String, FormatError> {
    line.parse(index, "a name", |word| Some(word.to_owned()))
}

fn numbers<const N: usize>(line: Line, first: usize) -> Result<[f32; N], FormatError> {
    let mut numbers = [0.0; N];
    for (index, number) in (first..).zip(&mut numbers) {
        *number = line.parse(index, "a finite number", script::number)?;
    }
    Ok(numbers)
}
