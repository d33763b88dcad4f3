//! Body parts as skinned meshes.

use std::collections::{HashMap, hash_map::Entry};

use super::{add_node, materials};
use crate::{
    format::{
        Cause, FormatError,
        limits::Budget,
        source::{self, MeshLevel, Model},
        wolfet::search::Roots,
    },
    import::{Import, MeshVariant, textures::Inspector},
    model::{Deform, Geometry, Indices, Joint, Level, Mesh, OutlineMesh, Transform},
    vfs::{Content, Tree},
};

/// Gives when each mesh shows, and for each skin the material of each mesh.
pub(super) async fn add<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    roots: &Roots<'_, F>,
    file: &Model,
) -> Result<(Vec<MeshVariant>, Vec<Vec<usize>>), FormatError> {
    if !file.has_meshes() {
        return Ok(Default::default());
    }
    let vvd = companion(import, "the vertex file", &["vvd"]).await?;
    let vtx = companion(
        import,
        "the triangle file",
        &["dx90.vtx", "vtx", "dx80.vtx", "sw.vtx"],
    )
    .await?;
    let mut meshes = file.meshes((&vvd.0, &vvd.1), (&vtx.0, &vtx.1))?;
    meshes.retain(|it| !it.levels[0].triangles.is_empty());

    let families = if file.skin_families.is_empty() {
        &[Vec::new()]
    } else {
        &file.skin_families[..]
    };
    Budget::default().spend::<[u8; 32]>(families.len() * meshes.len())?;
    let (mut known, mut skins) = (HashMap::new(), Vec::new());
    for family in families {
        let mut skin = Vec::new();
        for index in meshes
            .iter()
            .map(|mesh| family.get(mesh.skin_slot).copied())
        {
            if let Entry::Vacant(place) = known.entry(index) {
                let material = materials::find(import, roots, file, index).await;
                place.insert(import.add_material(material));
            }
            skin.push(known[&index]);
        }
        skins.push(skin);
    }

    let nodes = Vec::from_iter(
        file.body_parts
            .iter()
            .map(|it| add_node(import, &it.name, "body part", None, Transform::IDENTITY)),
    );
    let mut variants = Vec::new();
    for (slot, source) in meshes.iter().enumerate() {
        let has_bumps = skins
            .iter()
            .any(|skin| import.model.materials[skin[slot]].texture.bump.is_some());
        let distance = import
            .options
            .full_detail_distance
            .filter(|it| it.is_finite() && *it > 0.0);
        let mesh = convert(
            file,
            source,
            has_bumps,
            distance.map(|it| it / import.model.axes.scale.x),
        );
        import.model.meshes.push(Mesh {
            node: nodes[source.part],
            material: skins[0][slot],
            ..mesh
        });
        variants.push(MeshVariant {
            group: source.part,
            choice: source.submodel,
            slot,
        });
        if let Some(outline) = &mut import.model.outline {
            let part = &file.body_parts[source.part];
            outline.meshes.push(OutlineMesh {
                name: format!("{}/{}", part.name, part.submodels[source.submodel].name),
                vertices: source.levels[0].vertices.len(),
                triangles: source.levels[0].triangles.len(),
                textures: Vec::from_iter(
                    families[0]
                        .get(source.skin_slot)
                        .map(|&it| file.materials[it].clone()),
                ),
                became: slot..slot + 1,
            });
        }
    }
    Ok((variants, skins))
}

/// The path and the content of the file that has the model's name and the first of these extensions.
async fn companion<F: Tree, I>(
    import: &Import<'_, F, I>,
    what: &'static str,
    extensions: &[&str],
) -> Result<(String, Content), Cause> {
    let mut tried = Vec::new();
    for extension in extensions {
        match import.search.find_sibling(extension).await {
            Ok(path) => match import.search.fetch(&path).await {
                Ok(content) => return Ok((path, content)),
                Err(_) => tried.push(path),
            },
            Err(path) => tried.push(path),
        }
    }
    Err(Cause::MissingCompanion { what, tried })
}

/// `distance` is where the second level of detail takes over, if any does.
fn convert(
    file: &Model,
    source: &source::Mesh,
    needs_tangents: bool,
    distance: Option<f32>,
) -> Mesh {
    let used = if distance.is_some() {
        &source.levels[..]
    } else {
        &source.levels[..1]
    };
    // Only the bones in use, since a renderer uploads the joints of every mesh anew each frame.
    let mut is_used = [false; 256];
    for vertex in used
        .iter()
        .flat_map(|it| &it.vertices)
        .filter(|_| !file.is_static_prop)
    {
        vertex
            .bones
            .iter()
            .for_each(|&bone| is_used[usize::from(bone)] = true);
    }
    let bones = Vec::from_iter((0..=u8::MAX).filter(|&bone| is_used[usize::from(bone)]));
    let mut joint_of_bone = [0; 256];
    (0..)
        .zip(&bones)
        .for_each(|(joint, &bone)| joint_of_bone[usize::from(bone)] = joint);
    let geometry = |level: &MeshLevel| {
        let (vertices, indices) = (
            level.vertices.iter(),
            Indices::of_triangles(&level.triangles),
        );
        let skinned = vertices.clone().filter(|_| !bones.is_empty());
        let joint = |bone: u8| joint_of_bone[usize::from(bone)];
        Geometry {
            positions: vertices.clone().map(|it| it.position.into()).collect(),
            normals: vertices.clone().map(|it| it.normal.into()).collect(),
            uvs: vertices.map(|it| it.uv.into()).collect(),
            joints: skinned
                .clone()
                .map(|it| [0, 1, 2, 0].map(|slot| joint(it.bones[slot])))
                .collect(),
            weights: skinned
                .map(|it| [it.weights[0], it.weights[1], it.weights[2], 0.0])
                .collect(),
            needs_tangents,
            indices,
            ..Geometry::default()
        }
    };
    let levels = used[1..]
        .iter()
        .filter(|it| !it.triangles.is_empty())
        .filter_map(|level| {
            let distance = Some(distance? * level.switch_point / used[1].switch_point)
                .filter(|it| it.is_normal())?;
            Some(Level {
                distance,
                geometry: geometry(level),
            })
        });
    let joints = bones.iter().map(|&it| Joint {
        node: it.into(),
        inverse_bind: file.bones[usize::from(it)].inverse_bind.into(),
    });
    Mesh {
        node: 0,
        geometry: geometry(&used[0]),
        material: 0,
        deform: if bones.is_empty() {
            Deform::None
        } else {
            Deform::Skin(joints.collect())
        },
        is_drawn: source.submodel == 0,
        levels: levels.collect(),
    }
}
