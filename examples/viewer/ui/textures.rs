//! The list of textures.

use bevy::{platform::collections::HashSet, prelude::*};
use bevy_egui::{
    EguiTextureHandle, EguiUserTextures,
    egui::{self, ScrollArea, Ui},
};
use bevy_mdl::{
    material::{MdlPicture, MdlSurface},
    prelude::*,
};

use super::{Filter, rows, table};
use crate::subject::Picked;

fn pictures(models: &Assets<Mdl>) -> impl Iterator<Item = &MdlPicture> {
    models.iter().flat_map(|(_, model)| model.pictures())
}

pub fn picture_of<'a>(models: &'a Assets<Mdl>, image: &Handle<Image>) -> Option<&'a MdlPicture> {
    pictures(models).find(|picture| picture.images().contains(image))
}

pub fn show(
    InMut(ui): InMut<Ui>,
    models: Res<Assets<Mdl>>,
    images: Res<Assets<Image>>,
    surfaces: Query<(&MdlSurface, &ChildOf)>,
    names: Query<&Name>,
    mut known_to_egui: ResMut<EguiUserTextures>,
    mut picked: ResMut<Picked>,
    mut filter: Local<Filter>,
    mut chosen: Local<Option<AssetId<Image>>>,
) {
    let (matches, mut seen) = (filter.show(ui), HashSet::new());
    let all = pictures(&models).filter_map(|picture| {
        let id = picture.images().first()?.id();
        Some((picture, id, images.get(id)?)).filter(|_| seen.insert(id) && matches(picture.name()))
    });
    let mut shown = Vec::from_iter(all);
    shown.sort_by_cached_key(|(picture, ..)| picture.name().to_lowercase());
    let mut view = |id, image: &Image| {
        let size = egui::vec2(image.width() as f32, image.height() as f32);
        egui::Image::new((known_to_egui.add_image(EguiTextureHandle::Weak(id)), size))
    };

    if let Some(&(picture, id, image)) = shown.iter().find(|it| Some(it.1) == *chosen) {
        egui::Panel::bottom("texture")
            .resizable(true)
            .default_size(380.0)
            .show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    ui.add_space(4.0);
                    ui.add(
                        view(id, image).fit_to_exact_size(egui::vec2(ui.available_width(), 200.0)),
                    );
                    table(ui, "facts", facts(picture, image));
                    if let Some(directives) = picture.directives() {
                        ui.weak("Directives");
                        ui.monospace(directives.replace('\r', ""));
                    }
                    let users = surfaces
                        .iter()
                        .filter(|(surface, _)| surface.images().any(|it| it.1.id() == id));
                    let mut users = Vec::from_iter(users.map(|(_, node)| node.parent()));
                    users.dedup();
                    ui.weak(format!("Used by {} nodes", users.len()));
                    ui.horizontal_wrapped(|ui| {
                        for node in users {
                            if ui.link(names.get(node).map_or("", Name::as_str)).clicked() {
                                picked.entity = Some(node);
                            }
                        }
                    });
                });
            });
    }
    if shown.is_empty() {
        ui.weak("No textures were found.");
    }
    rows(
        ui,
        ScrollArea::both(),
        &shown,
        |ui, &(picture, id, image)| {
            let side = egui::Vec2::splat(ui.spacing().interact_size.y);
            ui.add(
                view(id, image)
                    .fit_to_exact_size(side)
                    .maintain_aspect_ratio(false),
            );
            if ui
                .selectable_label(*chosen == Some(id), picture.name())
                .clicked()
            {
                *chosen = Some(id).filter(|&it| *chosen != Some(it));
            }
            ui.weak(format!("{}×{}", image.width(), image.height()));
        },
    );
}

fn facts(picture: &MdlPicture, image: &Image) -> [(&'static str, String); 3] {
    let layers = match picture.images().len() {
        _ if picture.is_cube() => ", a cube map".into(),
        1 => String::new(),
        frames => format!(", {frames} frames"),
    };
    let texture = &image.texture_descriptor;
    [
        (
            "Source",
            picture
                .file()
                .map_or("inside the model".into(), ToString::to_string),
        ),
        (
            "Size",
            format!("{} × {}{layers}", image.width(), image.height()),
        ),
        (
            "Held as",
            format!("{:?}, {} levels", texture.format, texture.mip_level_count),
        ),
    ]
}
