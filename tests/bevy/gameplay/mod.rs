//! Walking, paths, bounds, picking and physics.

mod corpus;
#[cfg(feature = "avian")]
mod physics;
#[cfg(feature = "picking")]
mod picking;
mod posed;
mod walking;

use bevy::{ecs::system::SystemState, prelude::*};
use bevy_mdl::{prelude::*, walkmesh::Walkmeshes};

use crate::{models::*, support::*};

impl TestApp {
    fn ask<T>(&mut self, question: impl FnOnce(Walkmeshes) -> T) -> T {
        let mut state = SystemState::<Walkmeshes>::new(self.world_mut());
        question(state.get(self.world()).unwrap())
    }

    fn all<C: Component>(&mut self) -> Vec<Entity> {
        let mut query = self.world_mut().query_filtered::<Entity, With<C>>();
        query.iter(self.world()).collect()
    }

    /// A skinned triangle from the origin to Bevy's (1, 0, 0) and (0, 1, 0), which faces +Z. It
    /// holds another 3 m above it, and `reach` has moved both 5 m along X.
    fn reaching_figure(&mut self) -> [Entity; 2] {
        let shape = "verts 3; 0 0 0; 1 0 0; 0 0 1; faces 1; 0 1 2 1 0 0 0 0";
        let nodes = dummy("arm", "root", "0 0 0")
            + &dummy("hand", "arm", "0 0 3")
            + &format!(
                "node skin body; parent root; {shape}; weights 3; arm 1; arm 1; arm 1; endnode;"
            );
        let reach = animation("reach", &slide("arm", "root", "0 0 0", "5 0 0"));
        self.file("figure.mdl", model("NULL", &(nodes + &reach)))
            .file(
                "held.mdl",
                model(
                    "NULL",
                    &format!("node trimesh tool; parent root; {shape}; endnode;"),
                ),
            );
        let figure = self.spawn_with("figure.mdl", MdlAnimator::playing("reach"));
        let held = self.spawn_with("held.mdl", AttachedTo::new(figure, "hand"));
        (0..6).for_each(|_| self.step(0.2));
        [figure, held]
    }
}

/// Follows a path as a game would, and gives its length.
#[track_caller]
fn follow(walkmeshes: &Walkmeshes, mut at: Vec3, path: &[Vec3], radius: f32) -> f32 {
    let mut length = 0.0;
    for &corner in path {
        let walked = walkmeshes.walk(at, corner - at, radius).unwrap().position;
        assert!(
            walked.distance(corner) < 0.15,
            "from {at}, {corner} ends at {walked}"
        );
        (length, at) = (length + at.distance(walked), walked);
    }
    length
}
