//! The row of commands at the top.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, Ui};

use super::{Bare, is_pressed};
use crate::{camera::Frame, export::Export, inbox::Inbox, platform, problems::Reload};

const HELP: &str = "Drop files, a folder or an archive on the window to open them.

Drag to orbit, drag with the right button to pan, and scroll to zoom.
In a module, fly with W, A, S, D, Q and E, and look round with the right button.
Click the model to pick a node.

Space plays and pauses. The left and right arrows step by a frame.
R loads the files again, F frames the model, and H hides the panels.";

pub fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    mut bare: ResMut<Bare>,
    inbox: Res<Inbox>,
) {
    egui::MenuBar::new().ui(ui, |ui| {
        if ui.button("Open files…").clicked() {
            platform::choose_files(inbox.clone());
        }
        if ui.button("Open folder…").clicked() {
            platform::choose_folder(inbox.clone());
        }
        ui.menu_button("Export glTF", |ui| {
            for (label, with_all_animations) in [
                ("With all animations…", true),
                ("With what plays now…", false),
            ] {
                if ui.button(label).clicked() {
                    commands.trigger(Export {
                        with_all_animations,
                    });
                }
            }
        });
        ui.separator();
        let mut command = |label: &str, key: Key| {
            ui.button(format!("{label} ({})", key.name())).clicked() || is_pressed(ui, key)
        };
        if command("Reload", Key::R) {
            commands.trigger(Reload::Everything);
        }
        if command("Frame", Key::F) {
            commands.trigger(Frame);
        }
        bare.0 ^= command(if bare.0 { "Show panels" } else { "Hide panels" }, Key::H);
        ui.menu_button("Help", |ui| ui.label(HELP));
    });
}
