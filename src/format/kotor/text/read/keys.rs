//! Properties that can be animated: one value, or a list of keys.

use super::reader::{Reader, row_count};
use crate::format::{
    Interpolation, Keys,
    kotor::{
        Controller, ControllerId, NodeKind,
        text::{
            fields::rotation,
            lexer::{Line, Result},
        },
    },
};

/// What the position keys of a file count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PositionKeys {
    FromParent,
    /// MDLOps copied them from the binary as they were, until version 0.6.
    FromRest,
}

impl PositionKeys {
    pub fn of(text: &str) -> Self {
        let first_line = text.trim_start().lines().next().unwrap_or_default();
        let words = first_line.split_whitespace().map(str::to_ascii_lowercase);
        match &Vec::from_iter(words.take(4))[..] {
            [_, tool, _, version] if tool == "mdlops" && ("0.1".."0.6").contains(&&**version) => {
                Self::FromRest
            }
            _ => Self::FromParent,
        }
    }
}

/// Reads a statement if it gives a property of this kind of node. A plain value is a key at time 0.
pub(super) fn read(
    statement: Line,
    kind: &NodeKind,
    reader: &mut Reader,
) -> Result<Option<Controller>> {
    let mut value = statement;
    let keyword = value.keyword();
    let (property, listed) = match keyword.strip_suffix("key") {
        None => (keyword.as_str(), None),
        Some(stem) => match stem.strip_suffix("bezier") {
            None => (stem, Some(Interpolation::Linear)),
            Some(stem) => (stem, Some(Interpolation::Bezier)),
        },
    };
    let id = match property.strip_prefix("controller").map(str::parse) {
        Some(Ok(number)) => ControllerId::from_number(number, kind),
        _ => ControllerId::from_keyword(property, kind),
    };
    let Some(id) = id else { return Ok(None) };
    // Rotations have no curves: their handles are dropped.
    let interpolation = listed
        .filter(|_| id != ControllerId::Orientation)
        .unwrap_or_default();

    let (mut times, mut rows) = (Vec::new(), Vec::new());
    let mut read_key = |time, mut row: Line| {
        times.push(time);
        if id == ControllerId::Orientation {
            rows.extend(rotation(row.numbers()?).to_array());
            return Ok(());
        }
        (0..interpolation.row_length(id.columns()))
            .try_for_each(|_| row.number().map(|n| rows.push(n)))
    };
    if listed.is_some() {
        for _ in 0..row_count(value)?.unwrap_or(usize::MAX) {
            let Some(mut row) = reader.lines.next_row() else {
                break;
            };
            reader.spend::<f32>(1 + interpolation.row_length(id.columns()), row)?;
            read_key(row.number()?, row)?;
        }
    } else if !value.is_done() {
        read_key(0.0, value)?;
    }
    let keys = Keys::new(id.columns(), interpolation, &times, &rows);
    Ok((!keys.is_empty()).then_some(Controller { id, keys }))
}
