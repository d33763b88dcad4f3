//! The time, the events and the blends of what plays.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Key, Slider, Ui};
use bevy_mdl::{MdlCue, MdlPlayback, PartOf, prelude::*};

use super::{is_pressed, to_egui};
use crate::{
    overlays::MARK,
    subject::{Picked, Subject},
};

/// For a format without frames. It is the rate at which KotOR's animations were made.
const USUAL_FRAMES_PER_SECOND: f32 = 30.0;

/// The model whose animations are shown: the subject, or in a module the object that is picked.
#[derive(SystemParam)]
pub struct Played<'w, 's> {
    models: Query<'w, 's, (&'static MdlInstance, &'static mut MdlAnimator)>,
    subject: Query<'w, 's, Entity, With<Subject>>,
    parts: Query<'w, 's, &'static PartOf>,
    picked: Res<'w, Picked>,
}

impl Played<'_, '_> {
    pub fn get(&mut self) -> Option<(&MdlInstance, Mut<'_, MdlAnimator>)> {
        let subject = self.subject.single().ok()?;
        let picked = self
            .picked
            .entity
            .map(|it| self.parts.get(it).map_or(it, PartOf::root));
        let has_any = |root: &Entity| {
            self.models
                .get(*root)
                .is_ok_and(|it| it.0.animations().next().is_some())
        };
        let root = [subject].into_iter().chain(picked).find(has_any)?;
        self.models.get_mut(root).ok()
    }
}

pub fn show(InMut(ui): InMut<Ui>, mut played: Played) {
    ui.add_space(4.0);
    // The base animation, or without one the top overlay.
    let shown = played.get().and_then(|(_, animator)| {
        let playback = animator.base().or(animator.playbacks().next_back())?;
        Some((playback.name().to_owned(), animator))
    });
    let Some((name, mut animator)) = shown else {
        ui.weak("Nothing plays. Choose an animation, or drop a model on the window.");
        return;
    };
    let (mut is_paused, mut speed) = (animator.is_paused(), animator.speed());
    if let Some(playback) = animator.get_mut(&name) {
        ui.horizontal(|ui| transport(ui, playback, &mut is_paused, &mut speed));
        is_paused |= scrub(ui, playback);
    }
    let names = Vec::from_iter(animator.playbacks().map(|it| it.name().to_owned()));
    for name in names {
        animator
            .get_mut(&name)
            .into_iter()
            .for_each(|playback| blend(ui, playback));
    }
    animator.set_speed(speed);
    match is_paused {
        true => animator.pause(),
        false => animator.resume(),
    }
}

fn transport(ui: &mut Ui, playback: &mut MdlPlayback, is_paused: &mut bool, speed: &mut f32) {
    let Some(animation) = playback.animation() else {
        return;
    };
    let rate = animation
        .frames_per_second()
        .unwrap_or(USUAL_FRAMES_PER_SECOND);
    let (length, last) = (animation.length(), (animation.length() * rate).round());
    let frame = (playback.time() * rate).round().min(last);

    let is_still = *is_paused || playback.is_finished();
    let mut button =
        |label, hint, key| ui.button(label).on_hover_text(hint).clicked() || is_pressed(ui, key);
    let back = button("⏪", "One frame back (Left)", Key::ArrowLeft);
    let toggle = button(
        if is_still { "▶" } else { "⏸" },
        "Play or pause (Space)",
        Key::Space,
    );
    let on = button("⏩", "One frame on (Right)", Key::ArrowRight);
    if back != on {
        let next = (frame + if on { 1.0 } else { -1.0 }).rem_euclid(last + 1.0);
        playback.seek((next / rate).min(length));
        *is_paused = true;
    } else if toggle {
        *is_paused = !is_still;
        if playback.is_finished() {
            playback.restart();
        }
    }
    let mut is_looping = playback.is_looping();
    if ui.checkbox(&mut is_looping, "Loop").changed() {
        playback.set_looping(is_looping);
    }
    ui.add(Slider::new(speed, -2.0..=2.0).step_by(0.05).text("Speed"));
    ui.separator();
    ui.strong(playback.name());
    let time = playback.time().min(length);
    ui.monospace(format!(
        "{time:.2} / {length:.2} s   frame {frame} / {last} at {rate:.0} a second"
    ));
}

/// Shows the time as a slider with the events below it, and tells whether the user has moved it.
fn scrub(ui: &mut Ui, playback: &mut MdlPlayback) -> bool {
    let Some(animation) = playback.animation().filter(|it| it.length() > 0.0) else {
        return false;
    };
    let (length, mut time) = (animation.length(), playback.time().min(animation.length()));
    let bar = ui.scope(|ui| {
        ui.spacing_mut().slider_width = ui.available_width();
        ui.add(
            Slider::new(&mut time, 0.0..=length)
                .show_value(false)
                .trailing_fill(true),
        )
    });
    let mut is_moved = bar.inner.changed();
    // The middle of the handle stops short of the ends.
    let track = bar
        .inner
        .rect
        .shrink2(egui::vec2(bar.inner.rect.height() / 2.5, 0.0));
    for cue in animation.cues() {
        let x = egui::lerp(track.x_range(), cue.time / length);
        ui.painter().vline(x, track.y_range(), (2.0, to_egui(MARK)));
    }
    if !animation.cues().is_empty() {
        egui::ScrollArea::horizontal().show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.weak("Events");
                for cue in animation.cues() {
                    let has_just_passed = (0.0..0.15).contains(&(playback.time() - cue.time));
                    if ui.selectable_label(has_just_passed, label(cue)).clicked() {
                        (time, is_moved) = (cue.time, true);
                    }
                }
            });
        });
    }
    if is_moved {
        playback.seek(time);
    }
    is_moved
}

fn label(cue: &MdlCue) -> String {
    let code = cue.code.map(|code| format!("{code} ")).unwrap_or_default();
    format!("{:.2} s: {code}{}", cue.time, cue.name)
}

fn blend(ui: &mut Ui, playback: &mut MdlPlayback) {
    let Some(animation) = playback.animation().filter(|it| it.clips().len() > 1) else {
        return;
    };
    let (grid, mut place) = (animation.blend_grid(), playback.blend());
    let axes = [grid.columns, grid.rows]
        .into_iter()
        .zip(animation.pose_parameters());
    ui.horizontal(|ui| {
        ui.weak(format!("Blend of {}", animation.name()));
        for (index, (axis, name)) in axes.enumerate().filter(|(_, it)| it.0.clip_count > 1) {
            let (start, end) = (f64::from(axis.start), f64::from(axis.end));
            let slider =
                Slider::new(&mut place[index], 0.0..=1.0).text(name.unwrap_or(["X", "Y"][index]));
            ui.add(match start == end {
                true => slider,
                false => slider
                    .custom_formatter(move |share, _| {
                        format!("{:.1}", start + (end - start) * share)
                    })
                    .custom_parser(move |text| {
                        Some((text.parse::<f64>().ok()? - start) / (end - start))
                    }),
            });
        }
    });
    if place != playback.blend() {
        playback.set_blend(place);
    }
}
