//! The sections of the right panel that are about the whole model.

use std::{collections::BTreeSet, f32::consts::PI};

use bevy::prelude::*;
use bevy_egui::egui::{ComboBox, Slider, Ui};
use bevy_mdl::{
    MdlBody, MdlControls, MdlSkin, MdlTorsoTwist, MdlVariants, PartOf,
    format::ControllerInput,
    gameplay::{BoneControllers, WolfEtBody},
    prelude::*,
    walkmesh::{SurfaceFlags, SurfaceTable, Walkmesh},
};
use clap::ValueEnum;

use super::{section, table, to_egui};
use crate::{
    overlays::{Overlay, Overlays, color_of},
    subject::Subject,
};

/// The counts include what is attached to the model or placed in it.
pub fn facts(
    InMut(ui): InMut<Ui>,
    subject: Single<(Entity, &MdlRoot, Option<&MdlInstance>), With<Subject>>,
    children: Query<&Children>,
    parts: Query<(Option<&Mesh3d>, &Visibility), With<PartOf>>,
    models: Res<Assets<Mdl>>,
    meshes: Res<Assets<Mesh>>,
    server: Res<AssetServer>,
) {
    let (entity, root, instance) = *subject;
    section(ui, "Model", |ui| {
        if let Some(path) = root.0.path() {
            let name = path
                .path()
                .file_name()
                .unwrap_or_default()
                .display()
                .to_string();
            ui.heading(name).on_hover_text(path.to_string());
        }
        let (Some(model), Some(instance)) = (models.get(&root.0), instance) else {
            if !server.load_state(&root.0).is_failed() {
                ui.spinner();
            }
            return;
        };
        let (mut nodes, mut drawn, mut hidden, mut vertices, mut triangles) = (0, 0, 0, 0, 0);
        for (mesh, visibility) in parts.iter_many(children.iter_descendants(entity)) {
            match mesh.map(|it| meshes.get(it)) {
                None => nodes += 1,
                Some(Some(mesh)) if visibility != Visibility::Hidden => {
                    drawn += 1;
                    vertices += mesh.count_vertices();
                    triangles += mesh.indices().map_or(0, |it| it.len() / 3);
                }
                Some(_) => hidden += 1,
            }
        }
        let animations = instance.animations().count();
        let inherited = model
            .supermodel()
            .map(|_| animations.saturating_sub(model.animations().len()));
        let inherited = inherited
            .map(|count| format!(", {count} inherited"))
            .unwrap_or_default();
        table(
            ui,
            "model",
            [
                ("Format", model.format().to_string()),
                ("Nodes", nodes.to_string()),
                ("Meshes", format!("{drawn} drawn, {hidden} hidden")),
                ("Vertices", vertices.to_string()),
                ("Triangles", triangles.to_string()),
                ("Animations", format!("{animations}{inherited}")),
            ],
        );
    });
}

pub fn variants(
    InMut(ui): InMut<Ui>,
    subject: Single<(&MdlVariants, &mut MdlBody, &mut MdlSkin), With<Subject>>,
) {
    let (variants, mut body, mut skin) = subject.into_inner();
    if variants.skin_count() < 2 && variants.groups().iter().all(|it| it.choices.len() < 2) {
        return;
    }
    section(ui, "Body and skin", |ui| {
        let groups = variants
            .groups()
            .iter()
            .zip(body.choices(variants))
            .enumerate();
        for (index, (group, mut choice)) in groups.filter(|(_, it)| it.0.choices.len() > 1) {
            let name = |choice: usize| format!("{choice}: {}", group.choices[choice]);
            let list = ComboBox::new(index, &group.name);
            if list
                .show_index(ui, &mut choice, group.choices.len(), name)
                .changed()
            {
                body.set(index, choice);
            }
        }
        let name = |it| {
            variants
                .skin_name(MdlSkin(it))
                .map_or(it.to_string(), |name| format!("{it}: {name}"))
        };
        let (mut choice, count) = (skin.0, variants.skin_count());
        if count > 1
            && ComboBox::from_label("Skin")
                .show_index(ui, &mut choice, count, name)
                .changed()
        {
            skin.0 = choice;
        }
    });
}

pub fn controllers(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    subject: Single<
        (
            Entity,
            Option<(&BoneControllers, &mut MdlControls)>,
            Has<WolfEtBody>,
            Option<&MdlTorsoTwist>,
        ),
        With<Subject>,
    >,
) {
    let (entity, bones, has_torso, twist) = subject.into_inner();
    if let Some((controllers, mut controls)) = bones {
        section(ui, "Controllers", |ui| {
            bone_sliders(ui, controllers, &mut controls)
        });
    } else if has_torso {
        section(ui, "Torso", |ui| {
            let (yaw, pitch, _) = twist.copied().unwrap_or_default().0.to_euler(EulerRot::YXZ);
            let (mut yaw, mut pitch) = (yaw.to_degrees(), pitch.to_degrees());
            let mut slider = |angle, name| {
                ui.add(Slider::new(angle, -80.0..=80.0).suffix("°").text(name))
                    .changed()
            };
            if slider(&mut yaw, "Yaw") | slider(&mut pitch, "Pitch") {
                commands
                    .entity(entity)
                    .insert(MdlTorsoTwist::aim(yaw.to_radians(), pitch.to_radians()));
            }
        });
    }
}

fn bone_sliders(ui: &mut Ui, controllers: &BoneControllers, controls: &mut MdlControls) {
    let mut seen = Vec::new();
    for controller in controllers.iter() {
        if seen.contains(&controller.input) {
            continue;
        }
        seen.push(controller.input);
        let mut value = controls.get(controller.input).unwrap_or(0.0);
        let ControllerInput::Numbered(input) = controller.input else {
            if ui
                .add(Slider::new(&mut value, 0.0..=1.0).text("Mouth"))
                .changed()
            {
                controls.set_mouth(value);
            }
            continue;
        };
        let (scale, unit) = if controller.turns {
            (180.0 / PI, "°")
        } else {
            (1.0, "")
        };
        let (start, end) = if controller.wraps {
            (-PI, PI)
        } else {
            (controller.start, controller.end)
        };
        value *= scale;
        let slider = Slider::new(&mut value, start.min(end) * scale..=start.max(end) * scale);
        if ui
            .add(slider.suffix(unit).text(format!("Input {input}")))
            .changed()
        {
            controls.set(input, value / scale);
        }
    }
}

pub fn overlays(
    InMut(ui): InMut<Ui>,
    mut overlays: ResMut<Overlays>,
    walkmeshes: Query<&Walkmesh>,
    surfaces: Res<SurfaceTable>,
) {
    section(ui, "Overlays", |ui| {
        ui.columns(2, |columns| {
            for (index, &overlay) in Overlay::value_variants().iter().enumerate() {
                let mut is_on = overlays.contains(&overlay);
                if columns[index % 2]
                    .checkbox(&mut is_on, format!("{overlay:?}"))
                    .changed()
                    && !overlays.remove(&overlay)
                {
                    overlays.insert(overlay);
                }
            }
        });
        if overlays.contains(&Overlay::Walkmeshes) {
            for &material in BTreeSet::from_iter(walkmeshes.iter().flat_map(Walkmesh::materials)) {
                let name = surfaces.name(material).unwrap_or("unknown");
                let note = if surfaces.flags(material).contains(SurfaceFlags::WALKABLE) {
                    ""
                } else {
                    ", no walking"
                };
                ui.colored_label(
                    to_egui(color_of(material, &surfaces)),
                    format!("■ {} {name}{note}", material.0),
                );
            }
        }
    });
}
