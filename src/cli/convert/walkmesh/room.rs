//! The WOK of a room. It is in the area's space and names its neighbours, so it needs the layout.

use std::collections::{BTreeSet, HashMap};

use glam::{Affine3A, Vec3};

use super::{stem_of, triangles};
use crate::{
    cli::{Failure, convert::Conversion, input::Input},
    format::{
        files::Files,
        kotor::{MeshKind, Model, bwm::Bwm, layout::Layout, rows::Surface, table::Table},
    },
};

/// The rows of the games' own `surfacemat.2da` that can be walked on.
const WALKABLE: [u32; 13] = [1, 3, 4, 5, 6, 9, 10, 11, 12, 13, 14, 18, 30];
/// How far apart two rooms may have the ends of an edge that they share, in metres.
const SEAM: f32 = 0.11;
/// How far an edge may have moved and still be the same, in metres.
const UNMOVED: f32 = 0.002;

/// An edge, and the room beyond it.
type Link = ([Vec3; 2], u32);

impl Conversion<'_> {
    pub(super) async fn room(
        &mut self,
        input: &Input<'_>,
        model: &Model,
    ) -> Result<Option<Bwm>, Failure> {
        let floors = Vec::from_iter(model.nodes.iter().zip(model.rest_transforms()).filter_map(
            |(node, transform)| {
                let mesh = node.mesh()?;
                match &mesh.kind {
                    MeshKind::Walkmesh(walkmesh) => Some((mesh, transform, &walkmesh.room_links)),
                    _ => None,
                }
            },
        ));
        let Some(&(_, first, _)) = floors.first() else {
            return Ok(None);
        };
        let stem = stem_of(&input.path);
        let names = [
            self.destination().model_name().unwrap_or(stem),
            stem,
            &model.name,
        ];
        let layout = self.layout(input, &names).await?;
        if layout.is_none() {
            let advice = "pass --layout if the area has it elsewhere";
            self.warnings.push(format!(
                "no layout places this room, so its WOK has it at 0 0 0; {advice}"
            ));
        }
        let position = layout
            .as_ref()
            .map_or(Vec3::ZERO, |(it, own)| it.rooms[*own].position);

        let (mut faces, mut links) = (Vec::new(), Vec::new());
        for (mesh, transform, room_links) in floors {
            let start = faces.len();
            faces.extend(triangles(
                mesh,
                Affine3A::from_translation(position) * transform,
            ));
            links.extend(room_links.iter().filter_map(|link| {
                let ((corners, _), corner) = (
                    faces.get(start + link.edge as usize / 3)?,
                    link.edge as usize % 3,
                );
                Some(([corners[corner], corners[(corner + 1) % 3]], link.room))
            }));
        }
        let walkable = walkable_materials(input).await;
        let mut room = Bwm::of_room(faces, |material| walkable.contains(&material));
        room.position = first.translation.into();

        let lost = link(&mut room, &links, UNMOVED);
        if lost > 0 {
            self.warnings.push(format!(
                "{lost} of its room links are not on the border of its floor, and are left out"
            ));
        }
        if links.is_empty() {
            self.link_as_before(&mut room, input, stem, layout).await;
        }
        Ok(Some(room))
    }

    /// For a model without links: takes those of its old WOK, and those that lead to it.
    async fn link_as_before(
        &mut self,
        room: &mut Bwm,
        input: &Input<'_>,
        name: &str,
        layout: Option<(Layout, usize)>,
    ) {
        let old = links_of(input, name).await;
        let mut lost = link(room, &old, UNMOVED);
        if let Some((layout, own)) = layout {
            for (index, other) in (0..).zip(&layout.rooms) {
                let mut back = links_of(input, &other.model).await;
                back.retain(|&(_, room)| room as usize == own && index as usize != own);
                let turned =
                    Vec::from_iter(back.iter().map(|&([start, end], _)| ([end, start], index)));
                if !old.iter().any(|&(_, room)| room == index) {
                    lost += link(room, &turned, SEAM);
                }
            }
        }
        if lost > 0 {
            let advice = "add `roomlinks` to its aabb node";
            self.warnings.push(format!(
                "{lost} edges that joined it to other rooms are gone from its border; {advice}"
            ));
        }
    }

    /// The layout that has a room of one of the `names`, and that room's place in it.
    async fn layout(
        &self,
        input: &Input<'_>,
        names: &[&str],
    ) -> Result<Option<(Layout, usize)>, Failure> {
        let place_in = |layout: Layout| {
            let place = |name: &&str| {
                layout
                    .rooms
                    .iter()
                    .position(|it| it.model.eq_ignore_ascii_case(name))
            };
            names.iter().find_map(place).map(|own| (layout, own))
        };
        if let Some(path) = &self.arguments.layout {
            let target = self.inputs.target(path)?;
            let layout = self
                .inputs
                .read(&target)
                .and_then(|it| Ok(Layout::parse(&it)?));
            let placed = place_in(layout.map_err(|it| target.blame(it))?);
            return Ok(Some(placed.ok_or_else(|| {
                target.blame(format!("it has no room {:?}", names[0]))
            })?));
        }
        let mut paths = input.files.names().await;
        paths.retain(|it| it.ends_with(".lyt"));
        // Cutscenes place the same rooms elsewhere. A room's own area is the one that it is named after.
        paths.sort_by_key(|it| {
            !names
                .iter()
                .any(|name| name.to_lowercase().starts_with(stem_of(it)))
        });
        for path in paths {
            let layout = read(input, &path)
                .await
                .and_then(|it| Layout::parse(&it).ok());
            if let Some(placed) = layout.and_then(place_in) {
                return Ok(Some(placed));
            }
        }
        Ok(None)
    }
}

async fn read(input: &Input<'_>, name: &str) -> Option<Vec<u8>> {
    input
        .files
        .read(&input.files.search(&input.path).find(name, &[""]).await?)
        .await
}

async fn walkable_materials(input: &Input<'_>) -> BTreeSet<u32> {
    let Some(table) = read(input, "surfacemat.2da")
        .await
        .and_then(|it| Table::parse(&it).ok())
    else {
        return WALKABLE.into();
    };
    let rows = table
        .rows()
        .filter(|&row| Surface::from_row(row).is_ok_and(|it| it.is_walkable));
    rows.map(|row| row.index() as u32).collect()
}

/// The links in the WOK that a room has now.
async fn links_of(input: &Input<'_>, room: &str) -> Vec<Link> {
    let bytes = read(input, &format!("{room}.wok")).await;
    let old = bytes
        .and_then(|it| Bwm::parse(&it).ok())
        .unwrap_or_default();
    let borders = old.outlines.iter().flatten();
    borders
        .filter_map(|it| Some((old.ends_of(it.edge), it.room?)))
        .collect()
}

/// Gives each link to the border whose ends are within `slack` of its own. Counts those that fit none.
fn link(room: &mut Bwm, links: &[Link], slack: f32) -> usize {
    let cell = |point: Vec3| (point.truncate() / slack).floor().as_ivec2();
    let mut by_start = HashMap::<_, Vec<_>>::new();
    for (outline, borders) in room
        .outlines
        .iter()
        .enumerate()
        .filter(|_| !links.is_empty())
    {
        for (place, border) in borders.iter().enumerate() {
            let ends = room.ends_of(border.edge);
            by_start
                .entry(cell(ends[0]))
                .or_default()
                .push((outline, place, ends));
        }
    }
    let mut give = |&([start, end], beyond): &Link| {
        let around = (0..9).map(|it| cell(start).saturating_add([it % 3 - 1, it / 3 - 1].into()));
        let mut near = around.filter_map(|it| by_start.get(&it)).flatten();
        let found = near.find(|(.., [a, b])| a.distance(start).max(b.distance(end)) <= slack);
        found.map(|&(outline, place, _)| room.outlines[outline][place].room = Some(beyond))
    };
    links.iter().filter(|link| give(link).is_none()).count()
}
