//! The panels round the model. Each part is a system that takes the `Ui` to draw in.

mod animations;
mod files;
mod messages;
mod model;
mod nodes;
mod properties;
mod textures;
mod timeline;
mod toolbar;
mod viewport;

use bevy::prelude::*;
use bevy_egui::{
    EguiContext, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext,
    egui::{self, CentralPanel, LayerId, Panel, ScrollArea, Ui, UiBuilder},
};

use crate::catalog::Listed;

/// What the left panel shows.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Animations,
    Nodes,
    Textures,
    Files,
}

/// Whether the side panels are hidden.
#[derive(Resource, Default)]
struct Bare(bool);

pub fn plugin(app: &mut App) {
    app.add_plugins(EguiPlugin::default())
        .init_resource::<Tab>()
        .init_resource::<Bare>()
        .add_systems(
            EguiPrimaryContextPass,
            (raise_contrast.run_if(run_once), show).chain(),
        )
        .add_observer(|listed: On<Listed>, mut tab: ResMut<Tab>| {
            if listed.1.len() > 1 {
                *tab = Tab::Files;
            }
        });
}

fn raise_contrast(mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>) {
    let mut visuals = egui::Visuals::dark();
    visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(215);
    visuals.widgets.inactive.fg_stroke.color = egui::Color32::from_gray(215);
    visuals.weak_text_color = Some(egui::Color32::from_gray(150));
    visuals.error_fg_color = egui::Color32::from_rgb(255, 110, 110);
    context.get_mut().set_theme(egui::Theme::Dark);
    context.get_mut().set_visuals(visuals);
}

fn show(world: &mut World, contexts: &mut QueryState<&mut EguiContext, With<PrimaryEguiContext>>) {
    let Ok(context) = contexts
        .single_mut(world)
        .map(|mut it| it.get_mut().clone())
    else {
        return;
    };
    let whole = UiBuilder::new()
        .layer_id(LayerId::background())
        .max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context, "window".into(), whole);

    Panel::top("toolbar").show(ui, |ui| part(world, ui, toolbar::show));
    Panel::bottom("timeline").show(ui, |ui| part(world, ui, timeline::show));
    if !world.resource::<Bare>().0 {
        Panel::left("lists")
            .default_size(270.0)
            .show(ui, |ui| lists(world, ui));
        Panel::right("details").default_size(270.0).show(ui, |ui| {
            ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                part(world, ui, model::facts);
                part(world, ui, model::variants);
                part(world, ui, model::controllers);
                part(world, ui, model::overlays);
                part(world, ui, properties::show);
            });
        });
    }
    CentralPanel::no_frame().show(ui, |ui| {
        part(world, ui, messages::show);
        part(world, ui, viewport::steer);
    });
}

fn lists(world: &mut World, ui: &mut Ui) {
    let mut tab = world.resource_mut::<Tab>();
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        for choice in [Tab::Animations, Tab::Nodes, Tab::Textures, Tab::Files] {
            ui.selectable_value(&mut *tab, choice, format!("{choice:?}"));
        }
    });
    ui.separator();
    let tab = *tab;
    ui.push_id(tab as u8, |ui| match tab {
        Tab::Animations => part(world, ui, animations::show),
        Tab::Nodes => part(world, ui, nodes::show),
        Tab::Textures => part(world, ui, textures::show),
        Tab::Files => part(world, ui, files::show),
    });
    ui.take_available_space();
}

/// Draws one part. It is left out if it needs a model and there is none.
fn part<M>(
    world: &mut World,
    ui: &mut Ui,
    system: impl IntoSystem<InMut<'static, Ui>, (), M> + 'static,
) {
    _ = world.run_system_cached_with(system, ui);
}

/// A box to type in, which narrows a list.
#[derive(Default)]
struct Filter(String);

impl Filter {
    /// Returns a test of whether a name has every word that was typed.
    fn show(&mut self, ui: &mut Ui) -> impl Fn(&str) -> bool + use<> {
        let field = egui::TextEdit::singleline(&mut self.0).hint_text("Filter");
        ui.add(field.desired_width(f32::INFINITY));
        let words = self.0.to_lowercase();
        move |name| {
            words.is_empty() || {
                let name = name.to_lowercase();
                words.split_whitespace().all(|word| name.contains(word))
            }
        }
    }
}

/// A list of any length, of which only the rows in view are laid out.
fn rows<T>(ui: &mut Ui, area: ScrollArea, items: &[T], mut row: impl FnMut(&mut Ui, &T)) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    let height = ui.spacing().interact_size.y;
    area.auto_shrink(false)
        .show_rows(ui, height, items.len(), |ui, range| {
            for item in &items[range] {
                ui.horizontal(|ui| row(ui, item));
            }
        });
}

/// A section of the right panel.
fn section(ui: &mut Ui, title: &str, content: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(egui::RichText::new(title).strong())
        .default_open(true)
        .show(ui, content);
}

/// Names and their values, in two columns.
fn table(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (impl Into<String>, String)>) {
    egui::Grid::new(id).num_columns(2).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(name.into());
            ui.add(egui::Label::new(value).wrap());
            ui.end_row();
        }
    });
}

/// Whether a key was pressed, other than to type.
fn is_pressed(ui: &Ui, key: egui::Key) -> bool {
    ui.memory(|it| it.focused().is_none())
        && ui.input(|it| it.key_pressed(key) && it.modifiers.is_none())
}

fn to_egui(color: impl Into<Srgba>) -> egui::Color32 {
    let [r, g, b] = color.into().to_u8_array_no_alpha();
    egui::Color32::from_rgb(r, g, b)
}
