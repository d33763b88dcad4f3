//! The look of KotOR's meshes.

use std::{collections::HashSet, ops::Range};

use glam::{Vec2, Vec3};

use super::{is_room, nodes::subtrees, texture::Textures};
use crate::{
    format::kotor::{Classification, Mesh, MeshKind, Model, UvAnimation},
    import::{Import, textures::Inspector},
    model::{Lighting, Look, Material, Opacity, TextureKind, Tier, UvMotion},
    vfs::Tree,
};

/// Far above any colour in a real file, and far from overflowing.
const BRIGHTEST: f32 = 16.0;
/// Stock hints reach 13.
const LAST_DRAW_ORDER: u32 = 32;

/// What the look of a mesh owes to the rest of its model.
pub(super) struct Surfaces {
    has_textures: bool,
    /// The games cast a figure's shadow from hidden, simpler meshes. Here the visible ones do.
    all_cast_shadows: bool,
    fog: bool,
    /// In lower case. Blades also have ordinary meshes, known only by their texture.
    blade_textures: HashSet<String>,
    /// The nodes that move if this is a room: those from the one called `<model>a` down.
    moving: Range<usize>,
}

impl Surfaces {
    pub fn of(model: &Model) -> Self {
        let meshes = || model.nodes.iter().filter_map(|node| node.mesh());
        let is_stand_in = |mesh: &Mesh| mesh.shadow && !mesh.is_visible() && !is_walkmesh(mesh);
        let moving = model.find_node(&format!("{}a", model.name));
        Self {
            moving: moving.map_or(0..0, |node| subtrees(model).swap_remove(node)),
            has_textures: meshes().any(|mesh| mesh.is_visible() && mesh.texture.is_some()),
            all_cast_shadows: model.classification == Classification::Character
                || (!is_room(model) && meshes().any(is_stand_in)),
            fog: model.affected_by_fog,
            blade_textures: meshes()
                .filter(|mesh| mesh.kind == MeshKind::Saber)
                .filter_map(|mesh| Some(mesh.texture.as_ref()?.to_ascii_lowercase()))
                .collect(),
        }
    }

    /// Whether the mesh is drawn. Among textured ones, one with no texture and no lightmap is a helper.
    pub fn draws(&self, mesh: &Mesh) -> bool {
        let is_helper = self.has_textures && mesh.texture.is_none() && lightmap_of(mesh).is_none();
        mesh.is_visible() && !mesh.triangles.is_empty() && !is_helper
    }

    /// Reads the mesh's textures.
    pub async fn describe<F: Tree, I: Inspector>(
        &self,
        import: &mut Import<'_, F, I>,
        textures: &mut Textures,
        node: usize,
        mesh: &Mesh,
    ) -> Material {
        let (mut texture, mut has_txi) = (Look::default(), false);
        if let Some(name) = &mesh.texture
            && let Some((picture, traits)) = textures.named(import, name, TextureKind::Kotor).await
        {
            has_txi = traits.has_directives;
            texture = textures.with_maps(import, name, picture, &traits).await;
        }
        let is_blade = self.is_blade(mesh);
        if is_blade && !has_txi {
            texture.opacity = Opacity::Additive;
        }
        // The planes of a blade cross, so none writes depth, and a solid core is drawn over the glow.
        let is_core = is_blade && texture.opacity != Opacity::Additive;
        texture.decal |= is_core;
        let lightmap = match lightmap_of(mesh) {
            Some(name) => textures.picture(import, name).await,
            None => None,
        };
        let tier = if is_blade {
            Tier::Blade
        } else if mesh.background_geometry {
            Tier::Background
        } else if self.moving.contains(&node) {
            Tier::Moving
        } else {
            Tier::Fixed
        };
        Material {
            texture,
            lightmap,
            stages: None,
            green_is_down: false,
            lighting: if is_blade {
                Lighting::Unlit
            } else {
                Lighting::Lit
            },
            two_sided: is_blade,
            diffuse: color(mesh.diffuse),
            ambient: color(mesh.ambient),
            self_illumination: color(mesh.self_illumination).min(Vec3::ONE),
            alpha: mesh.alpha.clamp(0.0, 1.0),
            motion: mesh.uv_animation.map(motion).unwrap_or_default(),
            draw_order: mesh.transparency_hint.min(LAST_DRAW_ORDER) + u32::from(is_core),
            tier,
            fog: self.fog,
            casts_shadow: matches!(tier, Tier::Fixed | Tier::Moving)
                && (mesh.shadow || self.all_cast_shadows),
            hidden_in_hologram: mesh.hide_in_hologram,
            ..Material::default()
        }
    }

    fn is_blade(&self, mesh: &Mesh) -> bool {
        let is_blade_texture =
            |name: &String| self.blade_textures.contains(&name.to_ascii_lowercase());
        mesh.kind == MeshKind::Saber || mesh.texture.as_ref().is_some_and(is_blade_texture)
    }
}

/// The name of the lightmap that a mesh uses.
pub(crate) fn lightmap_of(mesh: &Mesh) -> Option<&String> {
    (mesh.lightmap.as_ref()).filter(|_| mesh.lightmapped && !mesh.lightmap_uvs.is_empty())
}

fn is_walkmesh(mesh: &Mesh) -> bool {
    matches!(mesh.kind, MeshKind::Walkmesh(_))
}

fn color(color: Vec3) -> Vec3 {
    color.clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST))
}

fn motion(animation: UvAnimation) -> UvMotion {
    // Most meshes that name a jitter give it no speed, and it would only warp them.
    let jitters = animation.jitter != 0.0 && animation.jitter_speed != 0.0;
    UvMotion {
        // The importer turns v round.
        scroll: animation.direction * Vec2::new(1.0, -1.0),
        jitter: if jitters { animation.jitter } else { 0.0 },
        jitter_speed: if jitters { animation.jitter_speed } else { 0.0 },
    }
}
