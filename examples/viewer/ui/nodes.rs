//! The tree of nodes, with the models that hang on them.

use bevy::{
    ecs::system::SystemParam, mesh::skinning::SkinnedMesh, platform::collections::HashSet,
    prelude::*,
};
use bevy_egui::egui::{Button, ScrollArea, Ui};
use bevy_mdl::{
    PartOf,
    effects::{Dangly, MdlLight, ParticleEmitter},
    prelude::*,
    walkmesh::Walkmesh,
};

use super::{Filter, rows};
use crate::subject::{OnShow, Picked};

const INDENT: f32 = 8.0;

/// The nodes and the roots among the entities. Those between them, which convert axes, are passed over.
#[derive(SystemParam)]
pub struct Tree<'w, 's> {
    items: Query<
        'w,
        's,
        (Option<&'static Name>, Option<&'static MdlRoot>),
        (Or<(With<PartOf>, With<MdlRoot>)>, Without<Mesh3d>),
    >,
    kinds: Query<'w, 's, (Has<MdlLight>, Has<ParticleEmitter>, Has<Walkmesh>)>,
    meshes: Query<'w, 's, (Has<Dangly>, Has<SkinnedMesh>), (With<Mesh3d>, With<PartOf>)>,
    children: Query<'w, 's, &'static Children>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl Tree<'_, '_> {
    pub fn name(&self, entity: Entity) -> String {
        match self.items.get(entity) {
            Ok((Some(name), _)) if !name.is_empty() => name.to_string(),
            Ok((_, Some(root))) => {
                let file = root.0.path().and_then(|it| it.path().file_name());
                file.map_or("(model)".into(), |it| it.display().to_string())
            }
            _ => "(no name)".into(),
        }
    }

    pub fn kind(&self, entity: Entity) -> &'static str {
        let mut meshes = self
            .meshes
            .iter_many(self.children.get(entity).into_iter().flatten());
        match (self.kinds.get(entity).unwrap_or_default(), meshes.next()) {
            _ if self.is_root(entity) => "model",
            ((true, ..), _) => "light",
            ((_, true, _), _) => "emitter",
            ((.., true), _) => "walkmesh",
            (_, Some((true, _))) => "dangly mesh",
            (_, Some((_, true))) => "skin",
            (_, Some(_)) => "mesh",
            _ => "",
        }
    }

    /// From the parent upwards.
    pub fn ancestors(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        self.parents
            .iter_ancestors(entity)
            .filter(|&it| self.items.contains(it))
    }

    fn is_root(&self, entity: Entity) -> bool {
        self.items.get(entity).is_ok_and(|(_, root)| root.is_some())
    }

    fn below(&self, entity: Entity) -> Vec<Entity> {
        let children = self.children.get(entity).into_iter().flatten();
        Vec::from_iter(
            children.flat_map(|&child| match self.items.contains(child) {
                true => vec![child],
                false => self.below(child),
            }),
        )
    }
}

struct Row {
    entity: Entity,
    depth: usize,
    /// `None` if nothing is below it.
    is_open: Option<bool>,
}

#[derive(Default)]
pub struct State {
    filter: Filter,
    /// Nodes are open and inner models shut, but for these.
    flipped: HashSet<Entity>,
    /// The pick that the list has been scrolled to.
    revealed: Option<Entity>,
}

pub fn show(
    InMut(ui): InMut<Ui>,
    tree: Tree,
    tops: Query<Entity, With<OnShow>>,
    mut picked: ResMut<Picked>,
    mut state: Local<State>,
) {
    let State {
        filter,
        flipped,
        revealed,
    } = &mut *state;
    let matches = filter.show(ui);
    let is_filtered = !filter.0.is_empty();
    let opens_by_itself = |entity| !tree.is_root(entity) || tops.contains(entity);
    let newly_picked = picked.entity.filter(|_| *revealed != picked.entity);
    for ancestor in newly_picked.into_iter().flat_map(|it| tree.ancestors(it)) {
        match opens_by_itself(ancestor) {
            true => flipped.remove(&ancestor),
            false => flipped.insert(ancestor),
        };
    }

    let (mut shown, mut pending) = (Vec::new(), Vec::from_iter(tops.iter().map(|it| (it, 0))));
    pending.reverse();
    while let Some((entity, depth)) = pending.pop() {
        let below = tree.below(entity);
        let is_open = opens_by_itself(entity) != flipped.contains(&entity);
        if !is_filtered {
            shown.push(Row {
                entity,
                depth,
                is_open: (!below.is_empty()).then_some(is_open),
            });
        } else if matches(&format!("{} {}", tree.name(entity), tree.kind(entity))) {
            shown.push(Row {
                entity,
                depth: 0,
                is_open: None,
            });
        }
        if is_open || is_filtered {
            pending.extend(below.into_iter().rev().map(|child| (child, depth + 1)));
        }
    }

    let mut area = ScrollArea::both();
    if let Some(index) = shown
        .iter()
        .position(|row| Some(row.entity) == newly_picked)
    {
        let height = ui.spacing().interact_size.y + ui.spacing().item_spacing.y;
        area = area
            .vertical_scroll_offset((index as f32 * height - ui.available_height() / 2.0).max(0.0));
    }
    rows(
        ui,
        area,
        &shown,
        |ui,
         &Row {
             entity,
             depth,
             is_open,
         }| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.add_space(INDENT * depth as f32);
            let fold = Button::new(if is_open == Some(true) { "⏷" } else { "⏵" }).frame(false);
            if ui.add_visible(is_open.is_some(), fold).clicked() && !flipped.remove(&entity) {
                flipped.insert(entity);
            }
            if ui
                .selectable_label(picked.entity == Some(entity), tree.name(entity))
                .clicked()
            {
                picked.entity = Some(entity).filter(|&it| picked.entity != Some(it));
            }
            ui.weak(tree.kind(entity));
        },
    );
    *revealed = picked.entity;
}
