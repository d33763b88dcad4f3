//! What there is to know of the picked node.

use std::fmt::Debug;

use bevy::{mesh::skinning::SkinnedMesh, prelude::*};
use bevy_egui::egui::{self, Ui};
use bevy_mdl::{
    Attachments, MdlFrame, PartOf,
    effects::{Dangly, LensFlare, MdlLight, ParticleEmitter},
    format::kotor::ControllerId,
    gameplay::{AttachmentPoint, Hitboxes},
    kotor::{Creature, Door, Placeable},
    material::MdlSurface,
    prelude::*,
    walkmesh::Walkmesh,
};

use super::{Tab, nodes::Tree, section, table, textures::picture_of};
use crate::subject::{Chosen, Picked};

pub fn show(InMut(ui): InMut<Ui>, mut commands: Commands, world: &World, tree: Tree) {
    let picked = world.resource::<Picked>();
    let Some(node) = picked.entity.and_then(|it| world.get_entity(it).ok()) else {
        return section(ui, "Node", |ui| {
            _ = ui.weak("Click the model, or a name under Nodes.")
        });
    };
    section(ui, "Node", |ui| {
        ui.heading(tree.name(node.id()));
        table(ui, "node", facts(node, &tree));
        attachments(ui, &mut commands, node, world, &tree);
        let children = node.get::<Children>().into_iter().flatten();
        for child in children
            .map(|&it| world.entity(it))
            .filter(|it| it.contains::<PartOf>())
        {
            ui.push_id(child.id(), |ui| mesh(ui, child, world));
        }
        fields::<MdlLight>(ui, node, "Light");
        fields::<LensFlare>(ui, node, "Lens flare");
        if let Some(emitter) = node.get::<ParticleEmitter>() {
            let rows = emitter_facts(emitter, world.resource());
            ui.collapsing("Emitter", |ui| table(ui, "emitter", rows));
        }
        fields::<Hitboxes>(ui, node, "Hitboxes");
        fields::<Creature>(ui, node, "Creature");
        fields::<Door>(ui, node, "Door");
        fields::<Placeable>(ui, node, "Placeable");
    });
}

fn numbers(vector: Vec3) -> String {
    let [x, y, z] = (vector + 0.0).to_array();
    format!("{x:.3}  {y:.3}  {z:.3}")
}

/// Position, rotation and scale are relative to the parent, in the game's own axes and units.
fn facts(node: EntityRef, tree: &Tree) -> Vec<(&'static str, String)> {
    let own = node.get::<Transform>().copied().unwrap_or_default();
    let place = node.get::<GlobalTransform>().copied().unwrap_or_default();
    let (z, y, x) = own.rotation.to_euler(EulerRot::ZYX);
    let frames =
        |it: &MdlFrame| Vec::from_iter(it.weights().map(|(frame, _)| frame.to_string())).join(", ");
    let facts = [
        (
            "Kind",
            Some(tree.kind(node.id()).to_owned()).filter(|it| !it.is_empty()),
        ),
        (
            "Parent",
            tree.ancestors(node.id()).next().map(|it| tree.name(it)),
        ),
        ("Position", Some(numbers(own.translation))),
        (
            "Degrees",
            Some(numbers(Vec3::new(x, y, z).map(f32::to_degrees))),
        ),
        (
            "Scale",
            (own.scale != Vec3::ONE).then(|| numbers(own.scale)),
        ),
        ("In Bevy", Some(numbers(place.translation()))),
        (
            "Attachment",
            node.get::<AttachmentPoint>().map(|it| it.0.to_string()),
        ),
        ("Frames", node.get::<MdlFrame>().map(frames)),
        (
            "Faces",
            node.get::<Walkmesh>()
                .map(|it| it.triangles().len().to_string()),
        ),
    ];
    facts
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .collect()
}

fn attachments(ui: &mut Ui, commands: &mut Commands, node: EntityRef, world: &World, tree: &Tree) {
    let Some(part) = node.get::<PartOf>() else {
        return;
    };
    let is_waiting = world.resource::<Picked>().awaits_attachment;
    if ui
        .add(egui::Button::new("Attach a model…").selected(is_waiting))
        .clicked()
    {
        commands.queue(move |world: &mut World| {
            world.resource_mut::<Picked>().awaits_attachment = !is_waiting;
            world.insert_resource(Tab::Files);
        });
    }
    if is_waiting {
        ui.label("Choose one under Files, open one, or drop one on the window.");
    }
    let of_model = world
        .get::<Attachments>(part.root())
        .into_iter()
        .flat_map(|it| it.iter());
    for attached in of_model.filter(|&it| world.entity(it).contains::<Chosen>()) {
        let is_here = tree.ancestors(attached).next() == Some(node.id());
        if is_here
            && ui
                .button(format!("Remove {}", tree.name(attached)))
                .clicked()
        {
            commands.entity(attached).despawn();
        }
    }
}

fn mesh(ui: &mut Ui, part: EntityRef, world: &World) {
    let mesh = part
        .get::<Mesh3d>()
        .and_then(|it| world.resource::<Assets<Mesh>>().get(it));
    let Some(mesh) = mesh else {
        return;
    };
    let triangles = mesh.indices().map_or(0, |it| it.len() / 3);
    let mut rows = vec![(
        "Mesh".to_owned(),
        format!("{} vertices, {triangles} triangles", mesh.count_vertices()),
    )];
    if part.get::<Visibility>() == Some(&Visibility::Hidden) {
        rows.push(("Drawn".into(), "no".into()));
    }
    rows.extend(
        part.get::<SkinnedMesh>()
            .map(|it| ("Bones".into(), it.joints.len().to_string())),
    );
    rows.extend(part.get::<Dangly>().map(|it| {
        let text = format!(
            "displacement {}, tightness {}, period {}",
            it.displacement, it.tightness, it.period
        );
        ("Dangly".into(), text)
    }));
    for (role, image) in part
        .get::<MdlSurface>()
        .into_iter()
        .flat_map(MdlSurface::images)
    {
        let name = picture_of(world.resource::<Assets<Mdl>>(), image).map(|it| it.name());
        rows.push((
            format!("{role:?}"),
            name.unwrap_or("(chosen by the game)").to_owned(),
        ));
    }
    ui.separator();
    table(ui, "mesh", rows);
    fields::<MdlSurface>(ui, part, "Material");
}

/// Its values go by the keywords of text models.
fn emitter_facts(emitter: &ParticleEmitter, models: &Assets<Mdl>) -> Vec<(&'static str, String)> {
    let picture = emitter
        .texture
        .as_ref()
        .and_then(|it| picture_of(models, it));
    let switches = [
        (emitter.inherits_velocity, "inherits velocity"),
        (emitter.windblown, "windblown"),
        (emitter.bounces, "bounces"),
        (emitter.splats, "splats"),
        (emitter.two_sided, "two-sided"),
        (emitter.tinted, "tinted"),
    ];
    let switches = Vec::from_iter(switches.iter().filter(|it| it.0).map(|it| it.1));
    let mut rows = vec![
        ("Texture", picture.map_or("", |it| it.name()).to_owned()),
        (
            "Chunk",
            emitter.chunk.iter().map(ToString::to_string).collect(),
        ),
        ("Emission", format!("{:?}", emitter.emission)),
        ("Carrier", format!("{:?}", emitter.carrier)),
        ("Flight", format!("{:?}", emitter.flight)),
        ("Facing", format!("{:?}", emitter.facing)),
        ("Blend", format!("{:?}", emitter.blend)),
        ("Flipbook", outline(&format!("{:#?}", emitter.flipbook))),
        ("Order", emitter.render_order.to_string()),
        ("Dead space", emitter.dead_space.to_string()),
        ("Switches", switches.join(", ")),
    ];
    rows.retain(|(_, text)| !text.is_empty());
    rows.extend(emitter.values.iter().map(|(property, value)| {
        let id = ControllerId::Emitter(property);
        match id.columns() {
            1 => (id.keyword(), value.x.to_string()),
            _ => (id.keyword(), numbers(value)),
        }
    }));
    rows
}

/// Every field of a component, if the entity has it.
fn fields<C: Component + Debug>(ui: &mut Ui, entity: EntityRef, title: &str) {
    if let Some(component) = entity.get::<C>() {
        ui.collapsing(title, |ui| {
            let text = egui::RichText::new(outline(&format!("{component:#?}"))).monospace();
            ui.add(egui::Label::new(text).extend());
        });
    }
}

/// Makes Rust's debug text fit a narrow panel: a value without named fields stays on one line.
fn outline(debug: &str) -> String {
    let mut text = String::new();
    for line in debug.lines().skip(1) {
        let (content, depth) = (line.trim_start(), line.len() - line.trim_start().len());
        if content
            .split_once(": ")
            .is_some_and(|(name, _)| !name.contains(['"', '(']))
        {
            text = format!(
                "{}\n{}",
                text.trim_end_matches(", "),
                " ".repeat(depth.saturating_sub(4) / 2)
            );
        } else if content.starts_with([')', ']', '}']) {
            text.truncate(text.trim_end_matches(", ").len());
        }
        if !content.starts_with('}') {
            text += content.trim_end_matches(" {");
            text += if content.ends_with(',') { " " } else { "" };
        }
    }
    text.trim_matches(['\n', ',', ' ']).to_owned()
}
