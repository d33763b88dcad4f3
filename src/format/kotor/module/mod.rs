//! The three files that describe a module: [`ModuleInfo`], [`AreaSettings`] and [`AreaObjects`].
//!
//! Positions are in the area's space, with Z up, in metres. A yaw is a turn about +Z in radians,
//! counter-clockwise from above, of a model that faces +Y. Every number is finite, and an absent
//! one is 0. Names of resources are in lower case and have no extension.

mod info;
mod objects;
mod settings;

pub use info::ModuleInfo;
pub use objects::{AreaObjects, Camera, Destination, Instance, Trigger};
pub use settings::{AreaSettings, Fog, Grass, WindPower};

/// The yaw that looks along a direction. Some real creatures have none, and get 0.
fn yaw_facing([x, y]: [f32; 2]) -> f32 {
    if x == 0.0 && y == 0.0 {
        0.0
    } else {
        (-x).atan2(y)
    }
}
