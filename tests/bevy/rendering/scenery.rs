//! What the tests of surfaces put on the stage.

use std::f32::consts::PI;

use bevy::{camera::Exposure, prelude::*};
use bevy_mdl::format::kotor::{self, Model};

use super::stage::{Shot, Stage};
use crate::props::{Shelf, model};

/// The share of its ambient light that Bevy gives to a rough surface.
const AMBIENT_RESPONSE: f32 = 0.4524;

/// The luminance that a default camera shows as this display value.
fn luminance(display: f32) -> f32 {
    Srgba::gamma_function(display) / Exposure::default().exposure()
}

/// A light from the camera, under which white shows as this display value.
pub fn sun(display: f32) -> DirectionalLight {
    DirectionalLight {
        illuminance: PI * luminance(display),
        ..default()
    }
}

impl Stage {
    /// Spawns a model of these meshes. A test can do so once.
    pub fn show(&mut self, meshes: impl IntoIterator<Item = kotor::Mesh>) -> Entity {
        self.show_model(&model(meshes))
    }

    pub fn show_model(&mut self, model: &Model) -> Entity {
        self.put_model("prop", model).spawn_model("prop.mdl")
    }

    /// Sets the ambient light under which white shows as this display value.
    pub fn ambient(&mut self, display: f32) {
        let brightness = luminance(display) / AMBIENT_RESPONSE;
        self.app.insert_resource(GlobalAmbientLight {
            brightness,
            ..default()
        });
    }

    pub fn background(&mut self, [red, green, blue]: [u8; 3]) {
        self.app
            .insert_resource(ClearColor(Color::srgb_u8(red, green, blue)));
    }
}

impl Shot {
    /// Checks the middles of equal columns.
    #[track_caller]
    pub fn expect_row<const N: usize>(&self, expected: [[u8; 3]; N]) {
        for (column, color) in expected.into_iter().enumerate() {
            self.expect((2 * column + 1) as f32 / N as f32 - 1.0, 0.0, color);
        }
    }
}
