//! What compiling a model drops or changes, and what the games may not take.

use std::collections::HashSet;

use super::{WriteOptions, parts::Parts, sink::encoded};
use crate::format::{
    FormatError,
    kotor::{Game, Mesh, MeshKind, Model, NodeKind, warnings::Warnings},
};

/// The games look files up by this many bytes of their name.
const RESOURCE_BYTES: usize = 16;
const NODE_BYTES: usize = 31;

/// What [`write_binary`](super::write_binary) would drop or change, and the names that the games
/// cannot hold. Each kind of finding comes once, and says what to do.
pub fn binary_warnings(model: &Model, options: &WriteOptions) -> Vec<FormatError> {
    let mut warnings = Warnings::of(model);
    if model.validate().is_ok() {
        check_numbers(model, options, &mut warnings);
        check_names(model, &mut warnings);
        check_meshes(options.game, &mut warnings);
    }
    warnings.finish()
}

fn check_numbers(model: &Model, options: &WriteOptions, warnings: &mut Warnings) {
    let (Ok(parts), [nearest, ..]) = (Parts::of(model, options.supermodels), options.supermodels)
    else {
        return;
    };
    let above = model.supermodel.as_ref().unwrap_or(&nearest.name);
    let changed = parts.changed(model).map(|index| &model.nodes[index]);
    let changed = changed.filter(|node| node.part_number.is_some());
    warnings.add(
        &format!("part numbers are changed to agree with {above:?}"),
        changed.map(|node| &*node.name),
        "check that this is the file that the game will use, and convert this model's heirs again",
    );
    warnings.add(
        &format!("part numbers are kept that {above:?} gives to other nodes"),
        parts.clashes.iter().map(|&index| &*model.nodes[index].name),
        "if these move wrongly in the game, give them the names and parents of those nodes",
    );
}

fn check_names(model: &Model, warnings: &mut Warnings) {
    let mut resources = vec![Some(&model.name), model.supermodel.as_ref()];
    for node in &model.nodes {
        let names = match &node.kind {
            NodeKind::Dummy => Vec::new(),
            NodeKind::Mesh(mesh) => vec![&mesh.texture, &mesh.lightmap],
            NodeKind::Light(light) => light.flares.iter().map(|it| &it.texture).collect(),
            NodeKind::Emitter(emitter) => vec![&emitter.texture, &emitter.depth_texture],
            NodeKind::Reference(reference) => vec![&reference.model],
        };
        resources.extend(names.into_iter().map(Option::as_ref));
    }
    let resources = resources.into_iter().flatten().map(String::as_str);
    for name in too_long(resources, RESOURCE_BYTES) {
        warnings.add(
            &format!("a model's or a texture's name is longer than {RESOURCE_BYTES} bytes"),
            [name],
            "the games cannot find such a file, so shorten the name",
        );
    }

    let animated = model.animations.iter().flat_map(|it| &it.nodes);
    let strays = animated.filter(|node| node.target.is_none());
    let nodes = model.nodes.iter().map(|node| &*node.name);
    for name in too_long(nodes.chain(strays.map(|node| &*node.name)), NODE_BYTES) {
        warnings.add(
            &format!("a node's name is longer than {NODE_BYTES} bytes"),
            [name],
            "the games cannot hold it, so shorten the name",
        );
    }
}

/// Each name that is longer than `room`, once.
fn too_long<'a>(
    names: impl Iterator<Item = &'a str>,
    room: usize,
) -> impl Iterator<Item = &'a str> {
    let mut seen = HashSet::new();
    names.filter(move |name| encoded(name).len() > room && seen.insert(name.to_ascii_lowercase()))
}

fn check_meshes(game: Game, warnings: &mut Warnings) {
    warnings.add_meshes(
        "room links are dropped, because only a room's WOK file holds them",
        |mesh| matches!(&mesh.kind, MeshKind::Walkmesh(it) if !it.room_links.is_empty()),
        "keep the text, and make the WOK from it with `mdl convert --walkmesh`",
    );
    warnings.add_meshes(
        "a compiled blade has no room for colours, further UVs or tangents",
        |mesh| {
            let mut uvs = mesh.extra_uvs.iter().chain([&mesh.lightmap_uvs]);
            let has_more = uvs.any(|uvs| !uvs.is_empty()) || !mesh.colors.is_empty();
            mesh.kind == MeshKind::Saber && (has_more || mesh.tangent_space)
        },
        "make it a trimesh to keep them",
    );
    if game == Game::K1 {
        let advice = "keep the original, or write for KotOR 2";
        warnings.add_meshes("KotOR 1 has no room for dirt settings", has_dirt, advice);
        warnings.add_meshes(
            "KotOR 1 has no room for the hologram flag",
            |mesh| mesh.hide_in_hologram,
            advice,
        );
    }
}

/// Exporters write a texture and a space of 1 on every mesh, for either game.
fn has_dirt(mesh: &Mesh) -> bool {
    let unset = u16::from(!mesh.was_compiled());
    mesh.dirt.enabled || mesh.dirt.texture.max(mesh.dirt.coordinate_space) > unset
}
