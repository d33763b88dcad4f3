//! Walking and finding paths: [`Walkmeshes::walk`] and [`Walkmeshes::find_path`].

mod floor;
mod footprint;
mod path;
mod plan;
mod walker;

use bevy_ecs::entity::Entity;
use bevy_math::Vec3;

use self::walker::{AtWall, Walker};
pub(super) use self::{floor::Floor, footprint::Footprint};
use super::{SurfaceMaterial, Walkmeshes};

/// Where a [walk](Walkmeshes::walk) ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Walked {
    /// A point on the floor, in world space.
    pub position: Vec3,
    /// Whether a wall, a door or a placeable stopped it or turned it aside.
    pub is_blocked: bool,
    /// The entity that has the walkmesh under it. In a module, that is its room.
    pub walkmesh: Entity,
    /// What the floor is made of there.
    pub material: SurfaceMaterial,
}

impl Walkmeshes<'_> {
    /// Moves a character's feet by `step`, whose `y` is ignored.
    ///
    /// They follow the floor up and down and from room to room, and slide along walls, closed doors
    /// and placeables at a distance of `radius`. A person's radius is 0.35 m, and a point's is 0.
    /// However long the step, they pass through nothing and end on the floor.
    ///
    /// They start on the floor below `from`, or else on the nearest within a metre. If there is none,
    /// as before a module has loaded, the result is `None`.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_mdl::walkmesh::Walkmeshes;
    /// # #[derive(Component)] struct Player;
    /// fn advance(walkmeshes: Walkmeshes, mut player: Single<&mut Transform, With<Player>>, time: Res<Time>) {
    ///     let step = player.forward() * 1.7 * time.delta_secs();
    ///     if let Some(walked) = walkmeshes.walk(player.translation, step, 0.35) {
    ///         player.translation = walked.position;
    ///     }
    /// }
    /// ```
    pub fn walk(&self, from: Vec3, step: Vec3, radius: f32) -> Option<Walked> {
        let mut walker = self.walker(radius)?;
        let start = walker.stand(from)?;
        let (end, is_blocked) = walker.walk(start, plan::flat(step), AtWall::Slide);
        Some(Walked {
            position: end.position,
            is_blocked,
            walkmesh: end.walkmesh,
            material: end.material,
        })
    }

    /// A path that a character of this radius can [walk](Self::walk), or `None` if there is none.
    ///
    /// It lists the points on the floor to go straight to, one after another. It is short, but not
    /// always the shortest. The last point is `to`, moved away from any wall that is nearer than
    /// `radius`. Closed doors and placeables are in the way.
    pub fn find_path(&self, from: Vec3, to: Vec3, radius: f32) -> Option<Vec<Vec3>> {
        let mut walker = self.walker(radius)?;
        let (start, goal) = (walker.stand(from)?, walker.stand(to)?);
        path::find(&mut walker, start, goal)
    }

    fn walker(&self, radius: f32) -> Option<Walker<'_>> {
        let (floor, obstacles) = self.terrain()?;
        Some(Walker::new(floor, obstacles, radius))
    }
}
