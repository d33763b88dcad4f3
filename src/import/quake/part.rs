//! One file's tags and surfaces, as nodes and meshes of a model.

use glam::{Affine3A, Quat, Vec3};

use super::{
    geometry::geometry,
    skins::{Wardrobe, surface_key},
};
use crate::{
    format::{
        Format, Keys,
        quake::{self, Tag},
        wolfet::search::without_extension,
    },
    import::{Import, Scope, textures::Inspector},
    model::{
        Channel, Clip, Deform, FileRole, FrameKeys, Level, Mesh, Model, OutlineMesh, OutlineNode,
        Source, Track, Transform,
    },
    vfs::Tree,
};

/// The files of lesser detail are numbered from 1 to this.
const LAST_LEVEL: u8 = 3;

pub(super) struct Part {
    /// Only its frames and tags are left.
    pub file: quake::Model,
    pub node: usize,
    pub rest_frame: usize,
    /// The node of each tag.
    tags: Vec<usize>,
    /// The surface that each of its meshes was.
    pub surfaces: Vec<usize>,
}

impl Part {
    /// Adds a node with the tags and surfaces of the file at `path`, in the wardrobe's first skin.
    pub async fn add<F: Tree, I: Inspector>(
        import: &mut Import<'_, F, I>,
        name: &str,
        parent: Option<usize>,
        (path, mut file): (&str, quake::Model),
        rest_frame: usize,
        wardrobe: &Wardrobe,
    ) -> Self {
        let rest_frame = rest_frame.min(file.frames.len() - 1);
        let node = add_node(import, name, "part", parent, Transform::IDENTITY);
        import.model.nodes[node].rest_frame = Some(rest_frame as u32);
        let add_tag = |tag: &Tag| {
            add_node(
                import,
                &tag.name,
                "tag",
                Some(node),
                pose(tag, rest_frame, rest_frame),
            )
        };
        let tags = file.tags.iter().map(add_tag).collect();

        let (lesser, mut surfaces) = (lesser_levels(import, path).await, Vec::new());
        for (index, surface) in std::mem::take(&mut file.surfaces).iter_mut().enumerate() {
            let name = &match surface.name.is_empty() {
                true => "surface".to_owned(),
                false => surface.name.clone(),
            };
            let (own, first) = (
                add_node(import, name, "surface", Some(node), Transform::IDENTITY),
                import.model.meshes.len(),
            );
            let worn = &wardrobe.0[0].1[index];
            let stages = import.model.materials[worn.material].stages.as_ref();
            let is_sprite = stages.is_some_and(|it| it.shader.is_sprite);
            if let Some(full) = import
                .wants(Scope::Geometry)
                .then(|| geometry(surface, rest_frame, is_sprite))
                .flatten()
            {
                let levels = Vec::from_iter(lesser.iter().filter_map(|(distance, file)| {
                    let twin = file
                        .surfaces
                        .iter()
                        .find(|it| surface_key(&it.name) == surface_key(&surface.name))?;
                    Some(Level {
                        distance: *distance,
                        geometry: geometry(&mut twin.clone(), rest_frame, is_sprite)?,
                    })
                }));
                let deform = if full.shapes.targets.is_empty() {
                    Deform::None
                } else {
                    Deform::Frames(node)
                };
                import.model.meshes.push(Mesh {
                    node: own,
                    geometry: full,
                    material: worn.material,
                    deform,
                    is_drawn: true,
                    levels,
                });
                surfaces.push(index);
            }
            if let Some(outline) = &mut import.model.outline {
                outline.meshes.push(OutlineMesh {
                    name: name.into(),
                    vertices: surface.uvs.len(),
                    triangles: surface.triangles.len(),
                    textures: worn.shader.iter().cloned().collect(),
                    became: first..import.model.meshes.len(),
                });
            }
        }
        Self {
            file,
            node,
            rest_frame,
            tags,
            surfaces,
        }
    }

    /// The node of a tag, or the part's own if it has no such tag.
    pub fn tag(&self, name: &str) -> usize {
        let found = self
            .file
            .tags
            .iter()
            .position(|it| it.name.eq_ignore_ascii_case(name));
        found.map_or(self.node, |index| self.tags[index])
    }

    /// What shows these frames at these times. A frame that the part lacks counts as its last.
    pub fn tracks(&self, model: &Model, keys: &[(f32, usize)]) -> Clip {
        let keys = keys
            .iter()
            .map(|&(time, frame)| (time, frame.min(self.file.frames.len() - 1)));
        let track = |node: usize, source| Track {
            target: model.nodes[node].binding,
            source,
        };
        let frames = FrameKeys(
            keys.clone()
                .map(|(time, frame)| (time, frame as u32))
                .collect(),
        );
        let mut tracks = vec![track(self.node, Source::Frames(frames))];
        for (tag, &node) in self.file.tags.iter().zip(&self.tags) {
            let poses = Vec::from_iter(
                keys.clone()
                    .map(|(time, frame)| (time, pose(tag, frame, self.rest_frame))),
            );
            let moves = Keys::linear(
                poses
                    .iter()
                    .map(|(time, it)| (*time, it.translation.to_array())),
            );
            let turns = Keys::linear(
                poses
                    .iter()
                    .map(|(time, it)| (*time, it.rotation.to_array())),
            );
            tracks.push(track(
                node,
                Source::Keys(Channel::Translation, moves.into()),
            ));
            tracks.push(track(node, Source::Keys(Channel::Rotation, turns.into())));
        }
        tracks
    }
}

/// Adds a node to the model and to its outline.
fn add_node<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    name: &str,
    kind: &'static str,
    parent: Option<usize>,
    rest: Transform,
) -> usize {
    let above = parent.map(|it| &import.model.nodes[it].name);
    if let Some(outline) = &mut import.model.outline {
        // A soldier's outline lists its bones in another order, so a tag of its body is found by name.
        let find = |above: &String| match parent.and_then(|it| import.outline_nodes.get(&it)) {
            None => outline.nodes.iter().position(|it| it.name == *above),
            known => known.copied(),
        };
        let parent = above.and_then(find);
        import
            .outline_nodes
            .insert(import.model.nodes.len(), outline.nodes.len());
        outline.nodes.push(OutlineNode {
            name: name.into(),
            kind,
            parent,
        });
    }
    import.add_node(name, parent, rest)
}

/// A tag that is mirrored in the frame `rest` has its X axis turned round by its scale.
fn pose(tag: &Tag, frame: usize, rest: usize) -> Transform {
    let scale = Vec3::ONE.with_x(tag.poses[rest].matrix3.determinant().signum());
    let pose = tag.poses[frame] * Affine3A::from_scale(scale);
    let rotation = Quat::from_vec4(
        glam::Vec4::from(Quat::from_mat3a(&pose.matrix3)).normalize_or(glam::Vec4::W),
    );
    Transform {
        translation: pose.translation.into(),
        rotation,
        scale,
    }
}

/// The coarser files beside an MD3 or MDC, each with the distance from which it is drawn.
async fn lesser_levels<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    path: &str,
) -> Vec<(f32, quake::Model)> {
    let has_levels = !matches!(import.model.format, Format::Quake | Format::Md2)
        && import.wants(Scope::Geometry);
    let Some(metres) = import
        .options
        .full_detail_distance
        .filter(|it| has_levels && it.is_finite() && *it > 0.0)
    else {
        return Vec::new();
    };
    let (stem, mut levels) = (without_extension(path), Vec::new());
    for number in 1..=LAST_LEVEL {
        let Some(path) = import
            .search
            .files
            .find(&format!("{stem}_{number}{}", &path[stem.len()..]))
            .await
        else {
            continue;
        };
        let distance = metres * 2_f32.powi(levels.len() as i32) / import.model.axes.scale.x;
        levels.extend(read(import, &path).await.map(|file| (distance, file)));
    }
    levels
}

/// Reads a model that has been found, or warns that it is broken.
pub(super) async fn read<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    path: &str,
) -> Option<quake::Model> {
    let bytes = import.search.fetch(path).await;
    let file = bytes.and_then(|it| quake::Model::parse(&it).map_err(|it| it.to_string()));
    file.map_err(|cause| import.warn_broken(FileRole::Model, path, cause))
        .ok()
}
