//! Properties that can be animated: one value, or a list of keys.

use super::reader::{Reader, row_count};
use crate::format::{
    Cause, Interpolation, Keys,
    kotor::{Controller, ControllerId, NodeKind, text::fields::rotation},
    lexer::{Line, Lines, Result, is_blank},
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

/// The keyword of a statement, taken apart.
struct Heading<'a> {
    /// In lower case.
    property: String,
    /// `None` for a plain value, which is a key at time 0.
    listed: Option<Interpolation>,
    /// The value, or the count of the list.
    value: Line<'a>,
}

impl<'a> Heading<'a> {
    fn of(mut value: Line<'a>) -> Self {
        let mut property = value.keyword();
        let forms = [
            ("bezierkey", Interpolation::Bezier),
            ("key", Interpolation::Linear),
        ];
        let form = forms.into_iter().find(|(form, _)| property.ends_with(form));
        property.truncate(property.len() - form.map_or(0, |(form, _)| form.len()));
        Self {
            property,
            listed: form.map(|(_, interpolation)| interpolation),
            value,
        }
    }

    /// The id in the form `controller8key`.
    fn number(&self) -> Option<u32> {
        self.property.strip_prefix("controller")?.parse().ok()
    }

    fn id_on(&self, kind: &NodeKind) -> Option<ControllerId> {
        match self.number() {
            Some(number) => ControllerId::from_number(number, kind),
            None => ControllerId::from_keyword(&self.property, kind),
        }
    }

    /// The width of the first value.
    fn columns(&self, mut rows: Lines) -> usize {
        let words = |row: Line| {
            row.rest()
                .split(is_blank)
                .filter(|it| !it.is_empty())
                .count()
        };
        match self.listed {
            None => words(self.value),
            Some(form) => rows.next_row().map_or(0, |row| words(row.after(1))) / form.row_length(1),
        }
    }
}

/// Reads a statement of the geometry if it gives a property of this kind of node.
pub(super) fn read_at_rest(
    statement: Line,
    kind: &NodeKind,
    reader: &mut Reader,
) -> Result<Option<Controller>> {
    let heading = Heading::of(statement);
    (heading.id_on(kind)).map_or(Ok(None), |id| read(id, &heading, reader))
}

/// Reads a statement of an animation if it gives a property of any kind of node, since the node
/// may be of another kind in an heir.
pub(super) fn read_track(
    statement: Line,
    kind: &NodeKind,
    reader: &mut Reader,
) -> Result<Option<Controller>> {
    let heading = Heading::of(statement);
    let own = heading.id_on(kind);
    let id = match heading.number() {
        Some(number) => ControllerId::of_track(number, heading.columns(reader.lines), kind).or(own),
        // On a mesh this is the size of its bounds.
        None if heading.listed.is_none() && heading.property == "radius" => own,
        None => own.or_else(|| ControllerId::of_any_kind(&heading.property)),
    };
    let outcome = match id {
        Some(id) if Some(id) == own => return read(id, &heading, reader),
        Some(id) => read(id, &heading, reader),
        None if heading.listed.is_some() && { reader.lines }.next_row().is_some() => {
            let what = format!("the keys of `{:.64}` are dropped", heading.property);
            reader.doubt(
                statement,
                what,
                "KotOR has no such property, so check its spelling",
            );
            Ok(None)
        }
        None => Ok(None),
    };
    // A model can do without a track that its own node does not use.
    outcome.or_else(|fault| match fault.cause() {
        Cause::Unexpected { .. } => {
            reader.warn(fault);
            Ok(None)
        }
        _ => Err(fault),
    })
}

fn read(id: ControllerId, heading: &Heading, reader: &mut Reader) -> Result<Option<Controller>> {
    let Heading { listed, value, .. } = *heading;
    let mut interpolation = listed.unwrap_or_default();
    if (id, interpolation) == (ControllerId::Orientation, Interpolation::Bezier) {
        let what = "orientations have no curves, so their Bezier handles are dropped";
        reader.doubt(value, what, "export them as linear keys");
        interpolation = Interpolation::Linear;
    }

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
