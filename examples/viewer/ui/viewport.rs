//! The pointer over the model: it steers the camera and picks nodes.

use bevy::{camera_controller::free_camera::FreeCameraState, math::FloatOrd, prelude::*};
use bevy_egui::egui::{self, PointerButton, Sense, Ui};
use bevy_mdl::{PartOf, gameplay::PosedModels};

use super::to_egui;
use crate::{
    camera::Orbit,
    overlays::{MARK, Overlay, Overlays},
    subject::Picked,
};

/// While the skeleton shows, a click picks a node that is within this many points.
const REACH: f32 = 8.0;

pub fn steer(
    InMut(ui): InMut<Ui>,
    camera: Single<(
        &Camera,
        &GlobalTransform,
        &mut Orbit,
        Option<&mut FreeCameraState>,
    )>,
    nodes: Query<(Entity, &GlobalTransform, &Name), (With<PartOf>, Without<Mesh3d>)>,
    owners: Query<&ChildOf>,
    posed: PosedModels,
    overlays: Res<Overlays>,
    mut picked: ResMut<Picked>,
) {
    let (camera, eye, mut orbit, flight) = camera.into_inner();
    // The model stays in the middle of the window, so the wider panel of each pair counts twice.
    let window = ui.ctx().viewport_rect();
    let area = ui.allocate_rect(ui.available_rect_before_wrap(), Sense::CLICK | Sense::DRAG);
    let uncovered = 2.0 * (area.rect.max - window.center()).min(window.center() - area.rect.min)
        / window.size();
    orbit.uncovered = Some(Vec2::new(uncovered.x, uncovered.y).max(Vec2::splat(0.2)));

    if let Some(mut flight) = flight {
        let is_typing = ui.ctx().text_edit_focused();
        flight.enabled = !is_typing && (area.contains_pointer() || area.dragged());
    } else {
        let drag = Vec2::new(area.drag_delta().x, area.drag_delta().y);
        match area.dragged_by(PointerButton::Primary) {
            true => orbit.turn(drag),
            false => orbit.pan(drag),
        }
        if area.hovered() {
            orbit.zoom(ui.input(|it| it.zoom_delta() * (it.smooth_scroll_delta.y / 400.0).exp()));
        }
    }

    // egui counts in points, which are Bevy's logical pixels unless the user has zoomed the panels.
    let zoom = ui.ctx().zoom_factor();
    let on_screen = |place: &GlobalTransform| {
        let at = camera.world_to_viewport(eye, place.translation()).ok()? / zoom;
        Some(egui::pos2(at.x, at.y))
    };
    if let Some(pointer) = area.interact_pointer_pos().filter(|_| area.clicked()) {
        let joints = nodes
            .iter()
            .filter(|_| overlays.contains(&Overlay::Skeleton));
        let joints = joints.filter_map(|(node, place, _)| {
            Some((FloatOrd(on_screen(place)?.distance(pointer)), node))
        });
        let joint = joints.min().filter(|(distance, _)| distance.0 < REACH);
        let ray = camera
            .viewport_to_world(eye, Vec2::new(pointer.x, pointer.y) * zoom)
            .ok();
        let hit = ray.and_then(|ray| posed.cast_ray(ray, |_| true).first().copied());
        let owner = hit
            .and_then(|hit| owners.get(hit.mesh).ok())
            .map(ChildOf::parent);
        picked.entity = joint.map(|(_, node)| node).or(owner);
    }
    for (_, place, name) in nodes.iter_many(picked.entity) {
        if let Some(at) = on_screen(place) {
            let font = egui::FontId::proportional(14.0);
            let label = ui
                .painter()
                .layout_no_wrap(name.to_string(), font, to_egui(MARK));
            let place = egui::Rect::from_min_size(at + egui::vec2(16.0, -26.0), label.size());
            ui.painter()
                .rect_filled(place.expand(3.0), 3.0, egui::Color32::from_black_alpha(220));
            ui.painter().galley(place.min, label, to_egui(MARK));
        }
    }
}
