//! Summing up a GoldSrc model.

use std::collections::BTreeSet;

use bevy_mdl::format::{
    FormatError,
    goldsrc::{self, BodyGroup, MissingPart, Model},
};

use crate::{
    input::Input,
    summary::{Animation, Mesh, Missing, Node, Resource, Summary},
};

/// Stands for the file of a texture, which is the model's own or its `T` companion.
const EMBEDDED: &str = "(embedded)";

pub async fn describe(input: &Input<'_>) -> Result<Summary, FormatError> {
    let model = goldsrc::load(&input.files, &input.path, &input.bytes).await?;
    let bones = model.bones.iter().map(|bone| Node {
        name: bone.name.clone(),
        kind: "bone",
        parent: bone.parent,
    });
    let attachments = model.attachments.iter().map(|attachment| Node {
        name: attachment.name.clone(),
        kind: "attachment",
        parent: Some(attachment.bone),
    });
    let textures = model
        .textures
        .iter()
        .map(|texture| Resource::new(&texture.name, Some(EMBEDDED.into())));
    let animations = model.sequences.iter().map(|sequence| Animation {
        name: sequence.name.clone(),
        length: sequence.length(),
        events: sequence.events.len(),
    });
    let missing = model.missing.iter().map(|file| Missing {
        kind: match file.part {
            MissingPart::Textures => "texture file",
            _ => "sequence file",
        },
        name: file.path.clone(),
    });
    Ok(Summary {
        name: model.name.clone(),
        nodes: bones.chain(attachments).collect(),
        meshes: model
            .body_groups
            .iter()
            .flat_map(|part| submodels(&model, part))
            .collect(),
        textures: textures.collect(),
        animations: animations.collect(),
        missing: missing.collect(),
        ..Summary::default()
    })
}

fn submodels(model: &Model, part: &BodyGroup) -> impl Iterator<Item = Mesh> {
    part.submodels.iter().enumerate().map(|(index, submodel)| {
        let meshes = || submodel.meshes.iter();
        let textures =
            BTreeSet::from_iter(meshes().filter_map(|mesh| model.texture_index(0, mesh.skin_slot)));
        let textures = textures
            .into_iter()
            .filter_map(|index| model.textures.get(index));
        Mesh {
            name: format!("{}/{}", part.name, submodel.name),
            vertices: submodel.vertices.len(),
            triangles: meshes().map(|mesh| mesh.triangles.len()).sum(),
            textures: textures.map(|texture| texture.name.clone()).collect(),
            drawn: index == part.choice(0),
        }
    })
}
