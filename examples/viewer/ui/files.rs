//! The list of files that can be opened.

use bevy::prelude::*;
use bevy_egui::egui::{ComboBox, ScrollArea, Ui};
use bevy_mdl::prelude::*;

use super::{Filter, rows};
use crate::{
    catalog::{Catalog, Kind},
    subject::{Open, Subject},
};

const KINDS: [(&str, Option<Kind>); 5] = [
    ("All files", None),
    ("Models", Some(Kind::Model)),
    ("Creatures", Some(Kind::Creature)),
    ("Objects", Some(Kind::Object)),
    ("Modules and layouts", Some(Kind::Module)),
];

pub fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    catalog: Res<Catalog>,
    subject: Query<&MdlRoot, With<Subject>>,
    mut filter: Local<Filter>,
    mut chosen: Local<usize>,
) {
    let matches = filter.show(ui);
    let kind = KINDS[*chosen].1;
    let all = catalog
        .0
        .iter()
        .filter(|(_, entry)| kind.is_none_or(|it| it == entry.kind));
    let shown = Vec::from_iter(all.filter(|(name, _)| matches(name)));
    ui.horizontal(|ui| {
        ComboBox::from_id_salt("kind").show_index(ui, &mut chosen, KINDS.len(), |it| KINDS[it].0);
        ui.weak(shown.len().to_string());
    });
    if catalog.0.is_empty() {
        ui.weak("Open a folder, an archive or a game's install to list its models.");
    }
    let open = subject.single().ok().and_then(|root| root.0.path());
    rows(ui, ScrollArea::both(), &shown, |ui, &(name, entry)| {
        if ui
            .selectable_label(open == Some(&entry.path), name)
            .clicked()
        {
            commands.trigger(Open(entry.path.clone()));
        }
    });
}
