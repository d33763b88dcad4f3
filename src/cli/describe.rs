//! Summing up an imported model of any format.

use std::collections::HashSet;

use super::{
    reader::Imported,
    summary::{
        Animation, Inherited, Mesh, Missing, MissingMap, Node, Resource, ShownPart, Summary,
    },
};
use crate::{
    format::limits,
    import::{Dress, Leftovers, Part},
    model::{MdlWarning, Named, Supermodel},
};

/// Sums up a model that was imported with its outline.
pub fn describe(file: String, imported: Imported) -> Summary {
    let Imported {
        model,
        leftovers,
        chain,
    } = imported;
    let outline = model.outline.unwrap_or_default();
    let nodes = outline.nodes.into_iter().map(|node| Node {
        name: node.name,
        kind: node.kind,
        parent: node.parent,
    });
    let meshes = outline.meshes.into_iter().map(|mesh| Mesh {
        name: mesh.name,
        vertices: mesh.vertices,
        triangles: mesh.triangles,
        textures: mesh.textures,
        drawn: model.meshes[mesh.became].iter().any(|it| it.is_drawn),
    });
    let animations = outline
        .animations
        .into_iter()
        .map(|it| Animation::new(it.name, it.length, it.events));
    let animations = Vec::from_iter(animations);
    let mut known = HashSet::<_>::from_iter(animations.iter().map(|it| it.name.to_lowercase()));
    let mut inherited_animations = Vec::new();
    for (lent, supermodel) in chain.links.iter().zip(&chain.names) {
        let new = lent
            .iter()
            .filter(|it| known.insert(it.name.to_lowercase()));
        inherited_animations.extend(new.map(|it| Inherited {
            animation: it.clone(),
            from: supermodel.name.clone(),
        }));
    }
    let missing = (outline.missing.into_iter()).map(|(kind, name)| Missing { kind, name });
    let missing_maps =
        (outline.missing_maps.into_iter()).map(|(name, owner)| MissingMap { name, owner });

    // The lists tell of what is missing.
    let is_listed = |warning: &MdlWarning| matches!(warning, MdlWarning::Missing { .. });
    let faults = model.warnings.iter().filter(|warning| !is_listed(warning));
    let chain_fault = chain.fault.as_ref().filter(|fault| !is_listed(fault));
    let warnings = faults
        .map(ToString::to_string)
        .chain(chain_fault.map(|fault| chain_warning(fault, chain.names.len())));

    let mut summary = Summary {
        file,
        format: match outline.variant {
            Some(variant) => format!("{} ({variant})", model.format),
            None => model.format.to_string(),
        },
        name: outline.name,
        parts: match leftovers {
            Some(Leftovers::Object(template)) => parts(&template.object.dress),
            _ => Vec::new(),
        },
        nodes: nodes.collect(),
        meshes: meshes.collect(),
        textures: resources(outline.textures),
        animations,
        inherited_animations,
        warnings: warnings.collect(),
        supermodels: match model.supermodel {
            Some(Supermodel::Named(_) | Supermodel::Several(_)) => resources(chain.names),
            // The outline has the animations of such a file as the model's own.
            Some(Supermodel::Found(_)) | None => Vec::new(),
        },
        references: resources(model.models),
        missing: missing.collect(),
        missing_maps: missing_maps.collect(),
    };
    summary.note_missing();
    summary
}

/// Why a chain of supermodels stops after `length` files.
pub fn chain_warning(fault: &MdlWarning, length: usize) -> String {
    match fault {
        MdlWarning::Missing { name, .. } => format!("missing supermodel {name:?}"),
        MdlWarning::EndlessChain { name, .. } => match limits::CHAIN.check(length + 1) {
            Ok(_) => format!("the supermodel {name:?} is part of a cycle"),
            Err(cause) => cause.to_string(),
        },
        fault => fault.to_string(),
    }
}

fn parts(dress: &Dress) -> Vec<ShownPart> {
    let shown = |(part, model): &(Part, Named)| {
        let (part, texture) = match part {
            Part::Body => ("body", dress.body_texture.as_ref()),
            Part::Head => ("head", dress.head_texture.as_ref()),
            Part::Mask => ("mask", None),
            Part::RightHand => ("right hand", None),
            Part::LeftHand => ("left hand", None),
        };
        // Without its replacement, a model keeps its own textures.
        let texture = texture.filter(|texture| texture.look.is_some());
        ShownPart {
            part,
            model: model.name.clone(),
            texture: texture.map(|texture| texture.name.clone()),
        }
    };
    dress.models.iter().map(shown).collect()
}

fn resources(named: Vec<Named>) -> Vec<Resource> {
    let resource = |Named { name, file }| Resource { name, file };
    named.into_iter().map(resource).collect()
}
