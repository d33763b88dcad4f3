//! Checking that a model, which anyone may have built, is sound enough to write.

use super::{AabbContent, Animation, ControllerId, Mesh, MeshKind, Model, Node, Skin};
use crate::format::{Cause, FormatError, limits};

/// What is wrong, to be completed with the thing that it is wrong with.
type Checked = Result<(), String>;

/// The error for something that a file has no way to hold.
pub(super) fn unwritable(kind: &str, name: &str, why: impl Into<String>) -> FormatError {
    let (what, why) = (format!("{kind} {name:?}"), why.into());
    Cause::Unwritable { what, why }.into()
}

fn require(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl Model {
    /// Checks what the documentation of the types promises, so that a writer can index freely.
    pub(crate) fn validate(&self) -> Result<(), FormatError> {
        limits::ANIMATIONS.check(self.animations.len())?;
        check_model(self).map_err(|why| unwritable("model", &self.name, why))?;
        for node in &self.nodes {
            check_node(node, self.nodes.len())
                .map_err(|why| unwritable("node", &node.name, why))?;
        }
        for animation in &self.animations {
            limits::EVENTS.check(animation.events.len())?;
            check_animation(animation, &self.nodes)
                .map_err(|why| unwritable("animation", &animation.name, why))?;
        }
        Ok(())
    }
}

fn check_model(model: &Model) -> Checked {
    require(!model.nodes.is_empty(), "it has no root node")?;
    require(
        model.inheritance_root < model.nodes.len(),
        "its inheritance root is not a node",
    )?;
    check_finite(&[model.animation_scale])?;
    check_tree_order(model.nodes.iter().map(|node| node.parent))
}

fn check_tree_order(parents: impl ExactSizeIterator<Item = Option<usize>>) -> Checked {
    limits::NODES
        .check(parents.len())
        .map_err(|cause| cause.to_string())?;
    let mut path = Vec::new();
    for (index, parent) in parents.enumerate() {
        while path.pop_if(|last| Some(*last) != parent).is_some() {}
        if path.last().copied() != parent || (index > 0 && parent.is_none()) {
            return Err(format!(
                "node {index} is out of tree order (one root, then depth first, parents before children)"
            ));
        }
        path.push(index);
        limits::DEPTH
            .check(path.len())
            .map_err(|cause| cause.to_string())?;
    }
    Ok(())
}

fn check_finite(numbers: &[f32]) -> Checked {
    require(
        numbers.iter().all(|number| number.is_finite()),
        "it holds a NaN or an infinity",
    )
}

fn check_node(node: &Node, node_count: usize) -> Checked {
    for value in ControllerId::all_of(&node.kind).filter_map(|id| node.rest_value(id)) {
        check_finite(&value)?;
    }
    node.mesh()
        .map_or(Ok(()), |mesh| check_mesh(mesh, node_count))
}

fn check_mesh(mesh: &Mesh, node_count: usize) -> Checked {
    let count = mesh.positions.len();
    let vectors =
        [&mesh.positions, &mesh.normals, &mesh.colors].map(|all| (all.len(), all.as_flattened()));
    let [third, fourth] = &mesh.extra_uvs;
    let uvs =
        [&mesh.uvs, &mesh.lightmap_uvs, third, fourth].map(|all| (all.len(), all.as_flattened()));
    for (len, numbers) in vectors.into_iter().chain(uvs) {
        require(
            len == 0 || len == count,
            "its vertex attributes differ in length",
        )?;
        check_finite(numbers)?;
    }
    let mut indices = mesh.triangles.as_flattened().iter();
    require(
        indices.all(|&index| (index as usize) < count),
        "a triangle names a vertex that it lacks",
    )?;

    match &mesh.kind {
        MeshKind::Rigid => Ok(()),
        MeshKind::Skin(skin) => check_skin(skin, count, node_count),
        MeshKind::Dangly(dangly) => {
            require(
                dangly.constraints.len() == count,
                "it needs one constraint for each vertex",
            )?;
            check_finite(&dangly.constraints)
        }
        MeshKind::Walkmesh(walkmesh) => {
            let (tree, _) = walkmesh.current_tree(mesh);
            let is_sound = |(index, content)| match content {
                AabbContent::Triangle(triangle) => (triangle as usize) < mesh.triangles.len(),
                AabbContent::Children(children) => {
                    let later = index + 1..tree.len();
                    children
                        .iter()
                        .all(|&child| later.contains(&(child as usize)))
                }
            };
            let mut contents = tree.iter().map(|node| node.content).enumerate();
            require(
                contents.all(is_sound),
                "its tree names a box or a triangle that it lacks",
            )
        }
        MeshKind::Saber => require(count == Mesh::SABER_VERTICES, "a blade needs 176 vertices"),
    }
}

fn check_skin(skin: &Skin, vertex_count: usize, node_count: usize) -> Checked {
    let is_complete = skin.joints.len() == vertex_count && skin.weights.len() == vertex_count;
    require(is_complete, "it needs joints and weights for each vertex")?;
    require(
        skin.bones.iter().all(|bone| bone.node < node_count),
        "one of its bones is not a node",
    )?;
    let weights = skin.weights.as_flattened();
    check_finite(weights)?;
    let mut influences = skin.joints.as_flattened().iter().zip(weights);
    require(
        influences.all(|(&joint, &weight)| weight == 0.0 || usize::from(joint) < skin.bones.len()),
        "a vertex names a bone that it lacks",
    )
}

fn check_animation(animation: &Animation, geometry: &[Node]) -> Checked {
    check_finite(&[animation.length, animation.transition_time])?;
    check_tree_order(animation.nodes.iter().map(|node| node.parent))?;
    for node in &animation.nodes {
        if node.target.is_some_and(|target| target >= geometry.len()) {
            return Err(format!("the target of {:?} is not a node", node.name));
        }
        for controller in &node.controllers {
            let (id, keyword) = (controller.id, controller.id.keyword());
            if !id.is_sound() {
                return Err(format!(
                    "no file can hold the track {id:?} of {:?}",
                    node.name
                ));
            }
            if !controller.keys.is_empty() && controller.keys.columns() != id.columns() {
                let (name, columns) = (&node.name, id.columns());
                return Err(format!(
                    "the {keyword} keys of {name:?} need {columns} columns"
                ));
            }
        }
    }
    Ok(())
}
