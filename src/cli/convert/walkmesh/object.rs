//! The PWK of a placeable and the DWKs of a door, which modelling tools keep as nodes.

use std::{collections::BTreeSet, fmt::Write};

use glam::Vec3;

use super::{Walkmeshes, stem_of, triangles};
use crate::{
    cli::{Failure, input::Input},
    format::{
        kotor::{Model, bwm::Bwm, parse_text_with},
        text,
    },
};

/// The ending of each file, that of the meshes in it, and what the names of its use points end in
/// before their number.
const FILES: [(&str, &str, &str); 4] = [
    (".pwk", "_wg", "use0"),
    ("0.dwk", "_wg_closed", "_closed_0"),
    ("1.dwk", "_wg_open1", "_open1_0"),
    ("2.dwk", "_wg_open2", "_open2_0"),
];

/// Those in the model, or else those in a text walkmesh beside it.
pub async fn walkmeshes(input: &Input<'_>, model: &Model) -> Result<Walkmeshes, Failure> {
    let (own, search) = (of_nodes(model), input.files.search(&input.path));
    let beside = search
        .find(stem_of(&input.path), &[".pwk.ascii", ".dwk.ascii"])
        .await;
    let Some(path) = beside.filter(|_| own.is_empty()) else {
        return Ok(own);
    };
    let blame = |fault: String| format!("{path}: {fault}");
    let text = as_model(&text::decode(&search.fetch(&path).await.map_err(blame)?));
    Ok(of_nodes(
        &parse_text_with(text.as_bytes(), None).map_err(|it| blame(it.to_string()))?,
    ))
}

/// Completes a text walkmesh, which is only nodes. Its lines keep their numbers.
fn as_model(walkmesh: &str) -> String {
    let named = |keyword: &str| {
        let lines = walkmesh
            .lines()
            .map(|it| Vec::from_iter(it.split_whitespace()));
        let lines = lines.filter(|words| {
            words
                .first()
                .is_some_and(|it| it.eq_ignore_ascii_case(keyword))
        });
        BTreeSet::from_iter(lines.filter_map(|words| Some(words.last()?.to_lowercase())))
    };
    let mut text = format!("{walkmesh}\nnewmodel walkmesh\n");
    if !named("parent").contains("null") {
        let (parents, nodes, mut root) = (named("parent"), named("node"), None);
        for name in parents.difference(&nodes) {
            let _ = writeln!(
                text,
                "node dummy {name}\nparent {}\nendnode",
                root.unwrap_or("NULL")
            );
            root.get_or_insert(name);
        }
    }
    text
}

fn of_nodes(model: &Model) -> Walkmeshes {
    let transforms = model.rest_transforms();
    let ending_in = |ending: String| {
        let nodes = model.nodes.iter().zip(&transforms);
        nodes.filter(move |(node, _)| node.name.to_lowercase().ends_with(&ending))
    };
    let file = |&(file, meshes, points): &(&'static str, &str, &str)| {
        let meshes = Vec::from_iter(
            ending_in(meshes.into()).filter_map(|(node, at)| Some((node.mesh()?, *at))),
        );
        let position = meshes.first()?.1.translation;
        let faces = meshes.into_iter().flat_map(|(mesh, mut transform)| {
            transform.translation -= position;
            triangles(mesh, transform)
        });
        let mut walkmesh = Bwm::of_object(faces);
        walkmesh.position = position.into();
        walkmesh.use_points = [1, 2].map(|number| {
            Some(Vec3::from(
                ending_in(format!("{points}{number}")).next()?.1.translation,
            ))
        });
        Some((file, walkmesh.to_bytes()))
    };
    FILES.iter().filter_map(file).collect()
}
