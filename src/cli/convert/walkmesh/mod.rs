//! The walkmesh files that go beside a KotOR model.

mod object;
mod room;

use glam::{Affine3A, Vec3};

use super::{Conversion, destination::WOK};
use crate::{
    cli::{Failure, input::Input},
    format::kotor::{Mesh, Model},
};

/// The ending and the content of each file.
type Walkmeshes = Vec<(&'static str, Vec<u8>)>;

impl Conversion<'_> {
    pub async fn walkmeshes(
        &mut self,
        input: &Input<'_>,
        model: &Model,
    ) -> Result<Walkmeshes, Failure> {
        let mut files = object::walkmeshes(input, model).await?;
        if files.is_empty() {
            files.extend(
                self.room(input, model)
                    .await?
                    .map(|it| (WOK, it.to_bytes())),
            );
        }
        if files.is_empty() {
            let needs = "an aabb node, or a mesh whose name ends in _wg, _wg_closed, _wg_open1 or _wg_open2";
            self.warnings.push(format!(
                "no walkmesh is written, because that needs {needs}"
            ));
        }
        Ok(files)
    }
}

/// The corners and the material of each face.
fn triangles(mesh: &Mesh, transform: Affine3A) -> impl Iterator<Item = ([Vec3; 3], u32)> {
    mesh.triangles
        .iter()
        .enumerate()
        .map(move |(face, corners)| {
            let corners =
                corners.map(|it| transform.transform_point3(mesh.positions[it as usize].into()));
            (corners, mesh.face_materials.get(face).copied().unwrap_or(0))
        })
}

/// The name that the games know the model in a file by.
fn stem_of(path: &str) -> &str {
    let file = std::path::Path::new(path);
    super::Destination::of(file).model_name().unwrap_or(path)
}
