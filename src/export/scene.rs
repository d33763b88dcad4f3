//! The tree of nodes: a model, all that it places, and what its creatures wear.

use std::{collections::HashSet, f32::consts::PI};

use glam::{Quat, Vec3};
use gltf_json::{Index, Node, Scene};
use serde_json::{Value, json};

use super::{document::Document, extras, materials::Redress};
use crate::{
    format::{Cause, kotor::module::Instance as Placement, limits},
    import::{Leftovers, ModuleLeftovers, Object, Part, Replacement},
    model::{Deform, Transform},
};

/// One copy of a model.
pub(super) struct Instance {
    /// An index into the library's entries.
    pub entry: usize,
    pub nodes: Vec<Index<Node>>,
    /// The node that holds each mesh.
    pub meshes: Vec<Index<Node>>,
    /// For a head: the entry of its body, whose animations it plays if it lacks them.
    pub host: Option<usize>,
}

/// Adds the default scene.
pub(super) fn add(
    document: &mut Document,
    attachments: &[(String, String)],
) -> Result<Vec<Instance>, Cause> {
    let axes = document.library.entries[0].model.axes;
    let facing_z = Transform {
        rotation: Quat::from_rotation_y(PI) * axes.rotation,
        ..axes
    };
    let top = document.add_node(None, "Axes", facing_z);
    let scene = Scene {
        nodes: vec![top],
        name: None,
        extensions: None,
        extras: None,
    };
    document.root.scene = Some(document.root.push(scene));

    let mut placer = Placer {
        document,
        instances: Vec::new(),
        through: Vec::new(),
        names: HashSet::new(),
    };
    placer.place(0, top, Redress::default())?;
    match &placer.document.library.entries[0].leftovers {
        Some(Leftovers::Object(template)) => placer.dress(&template.object, top)?,
        Some(Leftovers::Module(module)) => placer.populate(module, top)?,
        _ => {}
    }
    for (node, path) in attachments {
        placer.attach(node, path)?;
    }
    Ok(placer.instances)
}

struct Placer<'d, 'a> {
    document: &'d mut Document<'a>,
    instances: Vec<Instance>,
    /// The entries that lead to the one being placed.
    through: Vec<usize>,
    /// Those of a module's objects. Some programs find nodes by their path of names.
    names: HashSet<String>,
}

impl Placer<'_, '_> {
    /// Returns the index of the new instance.
    fn place(
        &mut self,
        entry: usize,
        parent: Index<Node>,
        redress: Redress,
    ) -> Result<usize, Cause> {
        let model = &self.document.library.entries[entry].model;
        self.document
            .spend(model.nodes.len() + model.meshes.len())?;
        let mut nodes = Vec::with_capacity(model.nodes.len());
        for node in &model.nodes {
            let parent = node.parent.map_or(parent, |parent| nodes[parent]);
            nodes.push(self.document.add_node(Some(parent), &node.name, node.rest));
        }
        let (mut hidden, mut meshes) = (vec![Vec::new(); nodes.len()], Vec::new());
        for (index, source) in model.meshes.iter().enumerate() {
            let mesh = self.document.add_mesh(entry, index, redress)?;
            let (name, mut owner) = (&model.nodes[source.node].name, nodes[source.node]);
            if !source.is_drawn {
                // A node outside the scene keeps it with its skin.
                owner = self.document.add_node(None, name, Transform::IDENTITY);
                hidden[source.node].push(owner.value());
            } else if self.document.node(owner).mesh.is_some() {
                owner = self
                    .document
                    .add_node(Some(owner), name, Transform::IDENTITY);
            }
            meshes.push(owner);
            self.document.node(owner).mesh = Some(mesh);
            if let Deform::Skin(joints) = &source.deform {
                self.document.spend(joints.len())?;
                self.document.node(owner).skin = Some(self.document.add_skin(joints, &nodes));
            }
        }
        for (index, (&node, hidden)) in nodes.iter().zip(hidden).enumerate() {
            let mut values = extras::of_node(self.document, entry, index, node);
            values.extend((!hidden.is_empty()).then(|| ("hidden meshes", json!(hidden))));
            self.document.node(node).extras = self.document.extras(values);
        }

        self.through.push(entry);
        for (source, &node) in model.nodes.iter().zip(&nodes) {
            if let Some(path) = &source.reference {
                self.place_file(path, node, Redress::default())?;
            }
        }
        self.through.pop();
        self.instances.push(Instance {
            entry,
            nodes,
            meshes,
            host: None,
        });
        Ok(self.instances.len() - 1)
    }

    fn place_file(
        &mut self,
        path: &str,
        parent: Index<Node>,
        redress: Redress,
    ) -> Result<Option<usize>, Cause> {
        let host = self.through.last().copied().unwrap_or(0);
        self.place_file_in(host, path, parent, redress)
    }

    /// `host` is the entry that `parent` belongs to.
    fn place_file_in(
        &mut self,
        host: usize,
        path: &str,
        mut parent: Index<Node>,
        redress: Redress,
    ) -> Result<Option<usize>, Cause> {
        let library = self.document.library;
        let Some(entry) = library.entry_at(path) else {
            return Ok(None);
        };
        if self.through.contains(&entry) || self.through.len() >= limits::CHAIN.max {
            (self.document).warn(format!(
                "the model {path:?} is ignored: its chain of files never ends"
            ));
            return Ok(None);
        }
        let limits::Limit { what, max } = limits::SPAWNED_NODES;
        if self.document.root.nodes.len() > max {
            self.document
                .warn(format!("whatever is past {max} {what} is left out"));
            return Ok(None);
        }
        let host = &library.entries[host].model;
        let [host, own] = [host.axes, library.entries[entry].model.axes];
        if own != host {
            let (scale, rotation, translation) =
                (host.affine().inverse() * own.affine()).to_scale_rotation_translation();
            parent = (self.document).add_node(
                Some(parent),
                "Axes",
                Transform {
                    translation,
                    rotation,
                    scale,
                },
            );
        }
        self.place(entry, parent, redress).map(Some)
    }

    /// Places a body below `parent`, and hangs the other parts on it.
    fn dress(&mut self, object: &Object, parent: Index<Node>) -> Result<(), Cause> {
        let dress = &object.dress;
        let redress = |texture: &Option<Replacement>| Redress {
            texture: texture.as_ref().and_then(|it| it.look),
            reflection: (dress.reflection_map.as_ref()).map(|it| it.look.unwrap_or_default()),
        };
        let file = |part| {
            dress
                .models
                .iter()
                .find(|it| it.0 == part)?
                .1
                .file
                .as_deref()
        };
        let Some(path) = file(Part::Body) else {
            return Ok(());
        };
        let body = self.place_file(path, parent, redress(&dress.body_texture))?;
        let mut hang = |part, host: Option<usize>, hook, redress| {
            let hook = host.map(|host| &self.instances[host]).and_then(|host| {
                Some(
                    host.nodes[self.document.library.entries[host.entry]
                        .model
                        .find_node(hook)?],
                )
            });
            file(part).zip(hook).map_or(Ok(None), |(path, hook)| {
                self.place_file(path, hook, redress)
            })
        };
        let head = hang(Part::Head, body, "headhook", redress(&dress.head_texture))?;
        hang(Part::Mask, head, "gogglehook", Redress::default())?;
        hang(Part::RightHand, body, "rhand", Redress::default())?;
        hang(Part::LeftHand, body, "lhand", Redress::default())?;
        if let Some((head, body)) = head.zip(body) {
            self.instances[head].host = Some(self.instances[body].entry);
        }
        Ok(())
    }

    /// Hangs a model on the first node of a name. The outermost model is searched first.
    fn attach(&mut self, name: &str, path: &str) -> Result<(), Cause> {
        let library = self.document.library;
        let outermost = self.instances.iter().filter(|it| it.entry == 0);
        let hook = outermost.chain(&self.instances).find_map(|host| {
            let node = library.entries[host.entry].model.find_node(name)?;
            Some((host.entry, host.nodes[node]))
        });
        let Some((host, hook)) = hook else {
            let text = format!("{path:?} is left out: there is no node {name:?} to attach it to");
            self.document.warn(text);
            return Ok(());
        };
        let placed = self.place_file_in(host, path, hook, Redress::default())?;
        if let Some(head) = placed.filter(|_| name.eq_ignore_ascii_case("headhook")) {
            self.instances[head].host = Some(host);
        }
        Ok(())
    }

    fn populate(&mut self, module: &ModuleLeftovers, top: Index<Node>) -> Result<(), Cause> {
        self.document.node(top).extras = self
            .document
            .extras([("area settings", extras::of_area(module))]);
        let entry = upright(module.info.entry_position, module.info.entry_yaw);
        self.add_object(top, "Entry", entry, json!({"kind": "entry"}));
        for (template, placement) in &module.placed {
            let object = &module.templates[*template];
            let tag = placement.tag.as_deref().unwrap_or(&object.tag);
            let node = self.add_object(top, tag, place_of(placement), extras::of_object(object));
            self.dress(object, node)?;
        }
        let objects = &module.objects;
        let waypoints = objects
            .waypoints
            .iter()
            .map(|it| (it, json!({"kind": "waypoint"})));
        let triggers = objects.triggers.iter().map(|it| {
            let outline = Vec::from_iter(it.outline.iter().map(Vec3::to_array));
            (&it.instance, json!({"kind": "trigger", "outline": outline}))
        });
        for (placement, details) in waypoints.chain(triggers) {
            self.add_object(
                top,
                placement.tag.as_deref().unwrap_or_default(),
                place_of(placement),
                details,
            );
        }
        for camera in &objects.cameras {
            let place = Transform::new(camera.position + Vec3::Z * camera.height, camera.rotation);
            let details =
                json!({"kind": "camera", "id": camera.id, "field_of_view": camera.field_of_view});
            self.add_object(top, "Camera", place, details);
        }
        Ok(())
    }

    fn add_object(
        &mut self,
        top: Index<Node>,
        tag: &str,
        place: Transform,
        details: Value,
    ) -> Index<Node> {
        let name = match self.names.insert(tag.to_owned()) {
            true => tag.to_owned(),
            false => format!("{tag}.{}", self.document.root.nodes.len()),
        };
        let place = if place.is_usable() {
            place
        } else {
            Transform::IDENTITY
        };
        let node = self.document.add_node(Some(top), &name, place);
        self.document.node(node).extras = self.document.extras([("game object", details)]);
        node
    }
}

fn upright(position: Vec3, yaw: f32) -> Transform {
    Transform::new(position, Quat::from_rotation_z(yaw))
}

fn place_of(placement: &Placement) -> Transform {
    upright(placement.position, placement.yaw)
}
