//! What the loader draws of a KotOR model, and what it has to leave out.

use std::collections::{HashMap, HashSet};

use bevy_mdl::format::kotor::{Light, Mesh, MeshKind, Model, Node, NodeKind};

const MOST_FLARES: usize = 32;
const MOST_BONES: usize = 255;
/// How many corners may meet at the point of an average corner, for a mesh to get tangents.
const MOST_NEIGHBOURS: u64 = 256;

pub struct Drawing<'a> {
    nodes: &'a [Node],
    has_textures: bool,
}

impl<'a> Drawing<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut meshes = model.nodes.iter().filter_map(Node::mesh);
        Self {
            nodes: &model.nodes,
            has_textures: meshes.any(|mesh| mesh.is_visible() && mesh.texture.is_some()),
        }
    }

    /// The textures that are read. An emitter falls back on its own if its chunk is among
    /// `lost_models`, which are in lower case.
    pub fn textures(&self, lost_models: &HashSet<String>) -> impl Iterator<Item = &'a String> {
        let is_lost = |chunk: &String| lost_models.contains(&chunk.to_lowercase());
        self.nodes.iter().flat_map(move |node| match &node.kind {
            NodeKind::Mesh(mesh) if self.draws(mesh) => {
                let is_mapped = mesh.lightmapped && !mesh.lightmap_uvs.is_empty();
                let lightmap = mesh.lightmap.iter().filter(|_| is_mapped);
                mesh.texture.iter().chain(lightmap).collect()
            }
            NodeKind::Emitter(emitter) if emitter.chunk.as_ref().is_none_or(is_lost) => {
                emitter.texture.iter().collect()
            }
            NodeKind::Light(light) if shows_flares(light) => {
                let flares = light.flares.iter().take(MOST_FLARES);
                flares.flat_map(|flare| &flare.texture).collect()
            }
            _ => Vec::new(),
        })
    }

    /// The textures of meshes, as opposed to lightmaps and sprites.
    pub fn surface_textures(&self) -> impl Iterator<Item = &'a String> {
        let meshes = self.nodes.iter().filter_map(Node::mesh);
        meshes
            .filter(|mesh| self.draws(mesh))
            .flat_map(|mesh| &mesh.texture)
    }

    /// A warning for each thing that is not drawn as the file has it.
    pub fn shortfalls(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for node in self.nodes {
            let name: &str = &node.name;
            if let NodeKind::Light(light) = &node.kind
                && shows_flares(light)
                && light.flares.len() > MOST_FLARES
            {
                warnings.push(format!(
                    "only the first {MOST_FLARES} flares of the light {name:?} are drawn"
                ));
            }
            let Some(mesh) = node.mesh().filter(|mesh| self.draws(mesh)) else {
                continue;
            };
            if matches!(&mesh.kind, MeshKind::Skin(skin) if skin.bones.len() > MOST_BONES) {
                warnings.push(format!(
                    "the skin {name:?} has more than {MOST_BONES} bones, so it is drawn rigid"
                ));
            }
            if mesh.tangent_space && !mesh.uvs.is_empty() && is_crowded(mesh) {
                warnings.push(format!(
                    "the bump-mapped mesh {name:?} is drawn without tangents: \
                     too many of its faces meet at one point"
                ));
            }
        }
        warnings
    }

    /// A mesh without a texture among others with one is a helper.
    fn draws(&self, mesh: &Mesh) -> bool {
        let is_helper = self.has_textures && mesh.texture.is_none();
        mesh.is_visible() && !mesh.triangles.is_empty() && !is_helper
    }
}

fn shows_flares(light: &Light) -> bool {
    light.flare_radius > 0.0
}

fn is_crowded(mesh: &Mesh) -> bool {
    let corners = mesh.triangles.as_flattened();
    let mut meeting = HashMap::<_, u64>::new();
    for &corner in corners {
        // Adding 0 turns -0 into 0.
        let point = mesh.positions[corner as usize].map(|number| (number + 0.0).to_bits());
        *meeting.entry(point).or_default() += 1;
    }
    let pairs: u64 = meeting.values().map(|count| count.pow(2)).sum();
    pairs > MOST_NEIGHBOURS * corners.len() as u64
}
