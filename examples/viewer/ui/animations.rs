//! The list of animations.

use bevy::prelude::*;
use bevy_egui::egui::{ScrollArea, Ui};
use bevy_mdl::prelude::*;

use super::{Filter, rows, timeline::Played};

pub fn show(InMut(ui): InMut<Ui>, mut played: Played, mut filter: Local<Filter>) {
    let Some((instance, mut animator)) = played.get() else {
        ui.weak("Pick an object that has animations, or open a model.");
        return;
    };
    let matches = filter.show(ui);
    if ui.button("Rest pose").clicked() {
        animator.stop_all();
        animator.reset_pose();
    }
    let all = instance.animations().chain(instance.face_animations());
    let mut shown = Vec::from_iter(all.filter(|it| matches(it.name())));
    shown.sort_by_cached_key(|it| it.name().to_lowercase());
    rows(ui, ScrollArea::both(), &shown, |ui, animation| {
        let (name, playback) = (animation.name(), animator.get(animation.name()));
        let is_overlaid = playback.is_some_and(|it| it.is_overlay());
        let row = ui.selectable_label(playback.is_some(), name);
        let row = row.on_hover_text("Right-click to play it on top of another.");
        ui.weak(format!("{:.2} s", animation.length()));
        if row.clicked() || row.secondary_clicked() {
            toggle(&mut animator, name, is_overlaid, row.secondary_clicked());
        }
    });
}

fn toggle(animator: &mut MdlAnimator, name: &str, is_overlaid: bool, as_overlay: bool) {
    animator.resume();
    match (is_overlaid, as_overlay) {
        (true, _) => animator.stop(name),
        (_, true) => _ = animator.play_overlay(name).set_looping(true),
        _ => _ = animator.start(name),
    }
}
