//! Surfaces to skinned meshes, with their levels of detail.

use foldhash::{HashMap, HashMapExt};
use glam::Affine3A;

use super::{
    nodes::REST_FRAME,
    skinning::{BoundVertex, Palette},
};
use crate::{
    format::wolfet::{Body, Collapse, Surface},
    import::{Import, Scope, quake::Shading, textures::Inspector},
    model::{
        self, Deform, Indices, Joint, MAX_JOINTS, Material, Mesh, Model, OutlineMesh, TextureFiles,
        TextureKind, Transform,
    },
    vfs::Tree,
};

/// The share of its vertices that a surface keeps at each lesser level, where it may go so low.
/// Each takes over at the distance where the game would keep that share.
const SHARES: [f32; 5] = [0.85, 0.7, 0.55, 0.4, 0.25];

/// Adds a node for each surface. `bones` has the node of each bone.
pub(super) async fn add_surfaces<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    shading: &mut Shading<'_, F>,
    body: &Body,
    bones: &[usize],
) {
    let skeleton = body.animations.skeleton();
    let pose = skeleton.pose(REST_FRAME).transforms(skeleton);
    for (surface, path) in body.mesh.surfaces.iter().zip(&body.textures) {
        let node = import.add_node(&surface.name, None, Transform::IDENTITY);
        let of_skin = body
            .skin
            .as_ref()
            .and_then(|skin| skin.shader(&surface.name));
        let shader = Some(of_skin.unwrap_or(&surface.shader)).filter(|name| !name.is_empty());
        let is_scripted = shading
            .shader(import, shader.unwrap_or_default())
            .await
            .is_some();
        let material = match shader.filter(|_| is_scripted) {
            Some(name) => shading.material(import, name).await,
            None => add_plain_material(import, path.clone()).await,
        };
        let bind = |vertex| BoundVertex::new(vertex, skeleton, &pose);
        let geometry = Geometry {
            surface,
            vertices: surface.vertices.iter().map(bind).collect(),
            levels: levels(&import.model, import.options.full_detail_distance, surface),
        };
        let first = import.model.meshes.len();
        import
            .model
            .meshes
            .extend(geometry.meshes(node, material, &pose, bones));

        if let Some(shader) = shader.filter(|_| !is_scripted) {
            import.list_texture(shader, path.as_deref());
        }
        if let Some(outline) = &mut import.model.outline {
            outline.meshes.push(OutlineMesh {
                name: surface.name.clone(),
                vertices: surface.vertices.len(),
                triangles: surface.triangles.len(),
                textures: shader.into_iter().map(str::to_owned).collect(),
                became: first..import.model.meshes.len(),
            });
        }
    }
}

async fn add_plain_material<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    picture: Option<String>,
) -> usize {
    let mut material: Material = Material::default();
    if let Some(picture) = picture.filter(|_| import.wants(Scope::Everything)) {
        let files = TextureFiles {
            picture,
            directives: None,
            kind: TextureKind::Plain,
        };
        material.texture.picture = import.add_texture_files(files).await.map(|(id, _)| id);
    }
    import.add_material(material)
}

/// A lesser level of detail.
struct Level {
    /// In the model's units.
    distance: f32,
    collapse: Collapse,
}

/// `metres` is the distance up to which a mesh has full detail.
fn levels(model: &Model, metres: Option<f32>, surface: &Surface) -> Vec<Level> {
    let Some(metres) = metres.filter(|metres| metres.is_finite() && *metres > 0.0) else {
        return Vec::new();
    };
    let mut previous = surface.vertices.len();
    let level = |share| {
        let metres = metres * surface.falloff.distance_of(share)?;
        let kept = surface.vertices_at(share);
        (kept < std::mem::replace(&mut previous, kept)).then(|| Level {
            distance: metres / model.axes.scale.x,
            collapse: surface.collapse_to(kept),
        })
    };
    SHARES.into_iter().filter_map(level).collect()
}

struct Geometry<'a> {
    surface: &'a Surface,
    vertices: Vec<BoundVertex>,
    levels: Vec<Level>,
}

impl Geometry<'_> {
    /// A mesh for each of the [`parts`](Self::parts).
    fn meshes(
        &self,
        node: usize,
        material: usize,
        pose: &[Affine3A],
        bones: &[usize],
    ) -> Vec<Mesh> {
        let mesh = |(palette, triangles): (Palette, &[[u32; 3]])| {
            let level = |level: &Level| {
                let collapsed = triangles
                    .iter()
                    .filter_map(|&it| level.collapse.triangle(it));
                let (distance, geometry) = (level.distance, self.subset(collapsed, &palette)?);
                Some(model::Level { distance, geometry })
            };
            let joints = palette.joints.iter().map(|joint| Joint {
                node: bones[joint.bone],
                inverse_bind: joint.inverse_bind(pose),
            });
            Some(Mesh {
                node,
                geometry: self.subset(triangles.iter().copied(), &palette)?,
                material,
                deform: Deform::Skin(joints.collect()),
                is_drawn: true,
                levels: self.levels.iter().filter_map(level).collect(),
            })
        };
        self.parts().into_iter().filter_map(mesh).collect()
    }

    /// Runs of triangles whose joints, at every level, fit in one skin.
    ///
    /// Real surfaces are one run. Splitting one that is not costs a draw, and stays exact.
    fn parts(&self) -> Vec<(Palette, &[[u32; 3]])> {
        let triangles = &self.surface.triangles;
        let (mut parts, mut palette, mut start) = (Vec::new(), Palette::default(), 0);
        for (index, &triangle) in triangles.iter().enumerate() {
            let lesser = self
                .levels
                .iter()
                .filter_map(|level| level.collapse.triangle(triangle));
            let joints = std::iter::once(triangle)
                .chain(lesser)
                .flatten()
                .flat_map(|corner| &self.vertices[corner as usize].joints)
                .map(|&(joint, _)| joint);
            if !palette.add_all(joints.clone(), MAX_JOINTS) {
                parts.push((std::mem::take(&mut palette), &triangles[start..index]));
                start = index;
                palette.add_all(joints, MAX_JOINTS);
            }
        }
        parts.push((palette, &triangles[start..]));
        parts
    }

    /// These triangles with only the vertices that they use, unless there are none.
    fn subset(
        &self,
        triangles: impl Iterator<Item = [u32; 3]>,
        palette: &Palette,
    ) -> Option<model::Geometry> {
        let (mut used, mut renumbered) = (Vec::new(), HashMap::new());
        let mut indices = Indices::default();
        // The file's triangles are clockwise.
        for corner in triangles.flat_map(|[a, b, c]| [a, c, b]) {
            indices.push(*renumbered.entry(corner).or_insert_with(|| {
                used.push(corner as usize);
                used.len() as u32 - 1
            }));
        }
        let vertices = || used.iter().map(|&index| &self.vertices[index]);
        let (joints, weights) = vertices().map(|vertex| palette.attributes(vertex)).unzip();
        (!used.is_empty()).then(|| model::Geometry {
            positions: vertices().map(|it| it.position.to_array()).collect(),
            normals: vertices().map(|it| it.normal.to_array()).collect(),
            uvs: used
                .iter()
                .map(|&it| self.surface.vertices[it].uv.into())
                .collect(),
            joints,
            weights,
            indices,
            ..model::Geometry::default()
        })
    }
}
