//! Errors, warnings and notices, below the model.

use bevy::prelude::*;
use bevy_egui::egui::{CollapsingHeader, Panel, RichText, ScrollArea, Ui};

use crate::problems::Problems;

/// More warnings than this are folded away at first.
const FEW: usize = 3;

pub fn show(InMut(ui): InMut<Ui>, mut problems: ResMut<Problems>) {
    if problems.errors().next().is_none()
        && problems.warnings.is_empty()
        && problems.notices.is_empty()
    {
        return;
    }
    let (red, yellow) = (ui.visuals().error_fg_color, ui.visuals().warn_fg_color);
    let most = ui.available_height() / 3.0;
    Panel::bottom("messages").show(ui, |ui| {
        let area = ScrollArea::vertical()
            .min_scrolled_height(most)
            .max_height(most);
        area.auto_shrink([false, true]).show(ui, |ui| {
            ui.add_space(4.0);
            for error in problems.errors() {
                ui.colored_label(red, error);
            }
            problems.notices.retain(|notice| {
                let color = if notice.is_error {
                    red
                } else {
                    ui.visuals().strong_text_color()
                };
                let row = ui.horizontal_wrapped(|ui| {
                    let is_dismissed = ui.small_button("×").clicked();
                    ui.colored_label(color, &notice.text);
                    is_dismissed
                });
                !row.inner
            });
            let count = problems.warnings.len();
            let list = |ui: &mut Ui| {
                problems
                    .warnings
                    .iter()
                    .for_each(|it| _ = ui.colored_label(yellow, it))
            };
            if count <= FEW {
                list(ui);
            } else {
                let title = RichText::new(format!("{count} warnings")).color(yellow);
                CollapsingHeader::new(title)
                    .id_salt("warnings")
                    .show(ui, list);
            }
        });
    });
}
