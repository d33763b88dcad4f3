//! The importer for KotOR's models, binary or text, and its layouts.

mod clips;
mod game;
mod geometry;
mod layout;
mod nodes;
mod playback;
mod surface;
mod texture;

use std::collections::HashMap;

pub use game::Part;
pub(crate) use game::{
    CreatureSpec, Dress, ModuleLeftovers, Motion, Object, ObjectLeftovers, Replacement, Subject,
    TableCache, import_creature, import_module, import_template,
};
pub(crate) use layout::LayoutLeftovers;
pub(super) use layout::import_layout;
pub(crate) use texture::{import_texture, own_texture_files};

use self::{
    surface::{Surfaces, lightmap_of},
    texture::Textures,
};
use super::{Import, Leftovers, Scope, axes, textures::Inspector};
use crate::{
    format::{
        FormatError,
        kotor::{
            self, Flare, Light, MODEL_SUFFIXES, Mesh, MeshKind, Model, NodeKind, TEXTURE_SUFFIXES,
        },
    },
    model::{MdlWarning, OutlineAnimation, OutlineNode, Supermodel, TextureId},
    vfs::Tree,
};

/// Each is drawn by itself. The games' lights have six at most.
const MOST_FLARES: usize = 32;
/// The rows of the games' `surfacemat.2da` on which grass grows.
const GRASS_MATERIALS: [u32; 2] = [3, 19];

/// What the neutral model leaves out: lights, emitters, walkmeshes, springs and blades.
pub(crate) struct KotorLeftovers {
    /// Its nodes are those of the neutral model. Its animations are gone, and so are the vertices of
    /// the meshes that are drawn, blades aside.
    pub file: Model,
    /// The pictures of flares and particles, and the lightmaps of grass, by their names in lower case.
    pub sprites: HashMap<String, TextureId>,
    /// The path of the model that an emitter throws, by the emitter's node.
    pub chunks: HashMap<usize, String>,
}

pub(super) async fn import<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Option<Leftovers>, FormatError> {
    let mut file = parse(import, bytes).await?;
    for fault in file.warnings.drain(..) {
        import.warn(MdlWarning::Repaired(fault.to_string()));
    }
    import.model.axes = axes::facing_y();
    import.model.animation_scale = file.animation_scale;
    import.model.supermodel = file.supermodel.clone().map(Supermodel::Named);
    outline(import, &file, bytes);
    nodes::add(import, &file)?;
    clips::add(import, &mut file);

    let mut leftovers = KotorLeftovers {
        file,
        sprites: HashMap::new(),
        chunks: HashMap::new(),
    };
    if import.wants(Scope::Geometry) {
        find_models(import, &mut leftovers).await;
        add_content(import, &mut leftovers).await;
    }
    Ok(Some(Leftovers::Kotor(Box::new(leftovers))))
}

async fn parse<F: Tree, I: Inspector>(
    import: &Import<'_, F, I>,
    bytes: &[u8],
) -> Result<Model, FormatError> {
    if !import.wants(Scope::Geometry) {
        return kotor::parse_for_motion(bytes);
    }
    let text = import.options.kotor_text;
    if !kotor::needs_mdx(bytes) {
        return kotor::parse_for_drawing(bytes, None, "", text);
    }
    let (mdx, name) = match import.search.find_sibling("mdx").await {
        Ok(path) => (import.search.fetch(&path).await.ok(), path),
        Err(wanted) => (None, wanted),
    };
    kotor::parse_for_drawing(bytes, mdx.as_ref().map(|it| it.as_slice()), &name, text)
}

fn outline<F, I>(import: &mut Import<'_, F, I>, file: &Model, bytes: &[u8]) {
    let Some(outline) = &mut import.model.outline else {
        return;
    };
    outline.name.clone_from(&file.name);
    outline.variant = kotor::Variant::of(bytes).map(|it| it.to_string());
    outline.nodes = Vec::from_iter(file.nodes.iter().map(|node| OutlineNode {
        name: node.name.to_string(),
        kind: node.kind.keyword(),
        parent: node.parent,
    }));
    outline.animations = Vec::from_iter(file.animations.iter().map(|it| OutlineAnimation {
        name: it.name.clone(),
        length: it.length,
        events: it.events.iter().map(|event| event.name.clone()).collect(),
    }));
}

async fn find_models<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    KotorLeftovers { file, chunks, .. }: &mut KotorLeftovers,
) {
    for (index, node) in file.nodes.iter().enumerate() {
        if let Some(name) = file.referenced_model(index) {
            import.model.nodes[index].reference = import.find_model(name, MODEL_SUFFIXES).await;
        } else if let NodeKind::Emitter(emitter) = &node.kind
            && let Some(name) = &emitter.chunk
            && let Some(path) = import.find_model(name, MODEL_SUFFIXES).await
        {
            chunks.insert(index, path);
        }
    }
}

/// Adds the meshes, and finds the textures of meshes, flares and particles.
async fn add_content<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    leftovers: &mut KotorLeftovers,
) {
    let (surfaces, mut textures) = (Surfaces::of(&leftovers.file), Textures::default());
    for (index, node) in leftovers.file.nodes.iter_mut().enumerate() {
        let sprites: Vec<&String> = match &mut node.kind {
            NodeKind::Mesh(mesh) => {
                geometry::add(import, &mut textures, &surfaces, index, mesh).await;
                match grass_lightmap(mesh) {
                    // Only grass needs it, so it is not missed.
                    Some(name) if import.search.find(name, TEXTURE_SUFFIXES).await.is_some() => {
                        vec![name]
                    }
                    _ => continue,
                }
            }
            NodeKind::Emitter(emitter) if !leftovers.chunks.contains_key(&index) => {
                emitter.texture.iter().collect()
            }
            NodeKind::Light(light) => {
                let shown = shown_flares(light);
                if !shown.is_empty() && shown.len() < light.flares.len() {
                    let name: &str = &node.name;
                    import.warn(MdlWarning::Repaired(format!(
                        "only the first {MOST_FLARES} flares of the light {name:?} are drawn"
                    )));
                }
                shown.iter().flat_map(|flare| &flare.texture).collect()
            }
            _ => continue,
        };
        for name in sprites {
            if let Some(picture) = textures.picture(import, name).await {
                leftovers.sprites.insert(name.to_ascii_lowercase(), picture);
            }
        }
    }
}

/// The lightmap of a walkmesh that has grassy faces.
pub(crate) fn grass_lightmap(mesh: &Mesh) -> Option<&String> {
    let is_grassy = matches!(mesh.kind, MeshKind::Walkmesh(_))
        && (mesh.face_materials.iter()).any(|material| GRASS_MATERIALS.contains(material));
    lightmap_of(mesh).filter(|_| is_grassy)
}

/// The flares of a light that are drawn.
pub(crate) fn shown_flares(light: &Light) -> &[Flare] {
    match light.flare_radius > 0.0 {
        true => &light.flares[..light.flares.len().min(MOST_FLARES)],
        false => &[],
    }
}

/// No field says so, but only rooms have lightmaps, or a walkmesh inside the model.
pub(crate) fn is_room(model: &Model) -> bool {
    let mut meshes = model.nodes.iter().filter_map(|node| node.mesh());
    meshes.any(|mesh| mesh.lightmapped || matches!(mesh.kind, MeshKind::Walkmesh(_)))
}
