//! What the tests of surfaces put on the stage.

use std::f32::consts::PI;

use bevy::{camera::Exposure, prelude::*};
use bevy_mdl::{
    format::kotor::{self, Model},
    material::GameLook,
};

use super::stage::{Shot, Stage};
use crate::{
    particles,
    props::{Shelf, model},
};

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

    /// Gives the camera the games' look.
    pub fn game_look(&mut self) -> &mut Self {
        self.entity(self.camera).insert(GameLook::default());
        self
    }

    /// Spawns a model of these meshes under a name of its own.
    pub fn show_as(&mut self, name: &str, meshes: impl IntoIterator<Item = kotor::Mesh>) -> Entity {
        self.put_model(name, &model(meshes))
            .spawn_model(&format!("{name}.mdl"))
    }

    /// Spawns a model whose one particle fills the view. `changes` are lines of its emitter.
    pub fn show_particle(&mut self, name: &str, changes: &str) -> Entity {
        let still =
            "update Single; birthrate 1; lifeExp -1; sizeStart 2; alphaStart 1; colorStart 1 1 1";
        let text = particles::model(&[&format!("{still}; {changes}")], "");
        let name = format!("{name}.mdl");
        self.file(&name, text).spawn_model(&name)
    }

    /// Spawns an unlit square of the app's own that fills the view.
    pub fn own_square(&mut self, color: Color, alpha_mode: AlphaMode, z: f32) -> Entity {
        let world = self.app.world_mut();
        let mesh = world.add_asset(Mesh::from(Rectangle::new(2.0, 2.0)));
        let material = world.add_asset::<StandardMaterial>(StandardMaterial {
            base_color: color,
            alpha_mode,
            unlit: true,
            ..default()
        });
        let place = Transform::from_xyz(0.0, 0.0, z);
        self.spawn((Mesh3d(mesh), MeshMaterial3d(material), place))
    }

    pub fn background(&mut self, [red, green, blue]: [u8; 3]) {
        self.app
            .insert_resource(ClearColor(Color::srgb_u8(red, green, blue)));
    }
}

impl Shot {
    /// Checks that the middle of the picture is within 2 of a colour.
    #[track_caller]
    pub fn expect_middle(&self, expected: [u8; 3]) {
        let found = self.at(0.0, 0.0);
        let is_near = (0..3).all(|channel| found[channel].abs_diff(expected[channel]) <= 2);
        assert!(is_near, "expected {expected:?}, found {found:?}");
    }

    /// Checks the middles of equal columns.
    #[track_caller]
    pub fn expect_row<const N: usize>(&self, expected: [[u8; 3]; N]) {
        for (column, color) in expected.into_iter().enumerate() {
            self.expect((2 * column + 1) as f32 / N as f32 - 1.0, 0.0, color);
        }
    }
}
