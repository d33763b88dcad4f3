//! Uses a model on a server, with no window and no renderer: loads it, plays an animation to a
//! time, and prints the nodes and meshes that the ECS then holds, as JSON.
//!
//! ```sh
//! cargo run --example pose -- assets/showcase/hero.mdl --animation walk --time 0.3
//! ```

mod common;
#[path = "common/ready.rs"]
mod ready;

use std::{path::PathBuf, time::Duration};

use bevy::{
    log::LogPlugin,
    mesh::{
        VertexAttributeValues,
        morph::MeshMorphWeights,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_mdl::{
    MdlAnimationPlugin, MdlAnimationSettings, MdlFrame, MdlSpawnPlugin, area::Room, prelude::*,
};
use clap::Parser;
use serde_json::{Value, json};

/// Prints the pose of a model as JSON, in Bevy's axes and in metres.
#[derive(Parser)]
struct Arguments {
    /// The model's file.
    model: PathBuf,
    /// The animation to play. Without one, the pose is the rest pose.
    #[arg(long)]
    animation: Option<String>,
    /// How far to play it, in seconds.
    #[arg(long, default_value_t = 0.0, requires = "animation")]
    time: f32,
    #[command(flatten)]
    game: common::game::Game,
}

fn main() -> AppExit {
    match pose(Arguments::parse()) {
        Ok(pose) => {
            println!("{pose}");
            AppExit::Success
        }
        Err(error) => {
            eprintln!("error: {error}");
            AppExit::error()
        }
    }
}

fn pose(mut arguments: Arguments) -> Result<Value, String> {
    let mut app = App::new();
    common::mount_disk(&mut app, &arguments.model);
    arguments.game.mount(&mut app, Some(&arguments.model))?;
    let assets = AssetPlugin {
        watch_for_changes_override: Some(false),
        ..default()
    };
    app.add_plugins((MinimalPlugins, LogPlugin::default(), assets));
    // A pose needs no materials and no effects. `MdlPlugins` would work here too.
    app.add_plugins((
        arguments.game.asset_plugin(),
        MdlSpawnPlugin::default(),
        MdlAnimationPlugin::default(),
    ));
    app.finish();
    app.cleanup();
    let mut settings = app.world_mut().resource_mut::<MdlAnimationSettings>();
    settings.autoplay = false;
    settings.cross_fade = false;

    let server = app.world().resource::<AssetServer>();
    let model = server.load(arguments.game.asset_path(&arguments.model));
    let root = ready::spawn(&mut app, model)?;
    if let Some(name) = &arguments.animation {
        play(&mut app, root, name, arguments.time)?;
    }
    Ok(describe(app.world(), root))
}

fn play(app: &mut App, root: Entity, name: &str, seconds: f32) -> Result<(), String> {
    let time = Duration::try_from_secs_f32(seconds).map_err(|error| format!("--time: {error}"))?;
    let mut animator = MdlAnimator::default();
    animator.play(name);
    app.world_mut().entity_mut(root).insert(animator);
    // The first frame shows the beginning, and the second is as long as the time asked for.
    app.world_mut()
        .resource_mut::<Time<Virtual>>()
        .set_max_delta(Duration::MAX);
    app.insert_resource(Time::<Fixed>::from_duration(Duration::MAX));
    for frame in [Duration::ZERO, time] {
        app.insert_resource(TimeUpdateStrategy::ManualDuration(frame))
            .update();
    }
    let instance = app.world().get::<MdlInstance>(root);
    match instance.and_then(|instance| instance.animation(name)) {
        Some(_) => Ok(()),
        None => Err(format!("the model has no animation {name:?}")),
    }
}

fn describe(world: &World, root: Entity) -> Value {
    let instance = world.get::<MdlInstance>(root).expect("the model is ready");
    let name = |node: Entity| world.get::<Name>(node).map(Name::as_str);
    // A layout's meshes are in the models of its rooms.
    let rooms = instance
        .nodes()
        .iter()
        .filter(|&&node| world.get::<Room>(node).is_some());
    let rooms = rooms.filter_map(|&room| world.get(*world.get::<Children>(room)?.first()?));
    let models: Vec<&MdlInstance> = [instance].into_iter().chain(rooms).collect();
    // Points along the axes of a tag show how it is turned.
    let has_tags = instance
        .nodes()
        .iter()
        .any(|&node| world.get::<MdlFrame>(node).is_some());
    let probes = [
        ("", Vec3::ZERO),
        ("+x", Vec3::X * 10.0),
        ("+z", Vec3::Z * 10.0),
    ];
    let nodes = models
        .iter()
        .flat_map(|model| model.nodes())
        .flat_map(|&node| {
            probes[..if has_tags { 3 } else { 1 }].iter().map(move |&(suffix, point)| {
            let position = matrix(world, node).transform_point3(point).to_array();
            json!({"name": name(node).map(|name| format!("{name}{suffix}")), "position": position})
        })
        });
    let meshes = models
        .iter()
        .flat_map(|model| model.meshes())
        .filter_map(|&entity| {
            let entity = world.entity(entity);
            let mesh = world
                .resource::<Assets<Mesh>>()
                .get(entity.get::<Mesh3d>()?)?;
            (entity.get::<Visibility>()? != Visibility::Hidden).then_some(())?;
            Some(json!({
                "node": name(entity.get::<ChildOf>()?.parent()),
                "positions": positions(world, entity, mesh)?,
                "indices": mesh.indices()?.iter().collect::<Vec<_>>(),
            }))
        });
    let animations = instance
        .animations()
        .map(|animation| json!({"name": animation.name(), "length": animation.length()}));
    json!({
        "nodes": nodes.collect::<Value>(),
        "meshes": meshes.collect::<Value>(),
        "animations": animations.collect::<Value>(),
    })
}

fn matrix(world: &World, entity: Entity) -> Mat4 {
    world
        .get::<GlobalTransform>(entity)
        .map_or(Mat4::IDENTITY, GlobalTransform::to_matrix)
}

/// The vertices in world space, morphed and skinned as the GPU would.
fn positions(world: &World, entity: EntityRef, mesh: &Mesh) -> Option<Vec<[f32; 3]>> {
    let stored = mesh.attribute(Mesh::ATTRIBUTE_POSITION)?.as_float3()?;
    let positions = stored.iter().enumerate().map(|(index, &position)| {
        let (Some(MeshMorphWeights::Value { weights }), Some(targets)) =
            (entity.get(), mesh.morph_targets())
        else {
            return Vec3::from(position);
        };
        let steps = targets.chunks(stored.len()).zip(weights);
        Vec3::from(position)
            + steps
                .map(|(target, weight)| target[index].position * weight)
                .sum::<Vec3>()
    });
    let Some(skin) = entity.get::<SkinnedMesh>() else {
        let to_world = matrix(world, entity.id());
        return Some(
            positions
                .map(|position| to_world.transform_point3(position).into())
                .collect(),
        );
    };
    let inverse_binds = world
        .resource::<Assets<SkinnedMeshInverseBindposes>>()
        .get(&skin.inverse_bindposes)?;
    let joints: Vec<Mat4> = (skin.joints.iter().zip(inverse_binds.iter()))
        .map(|(&joint, &inverse_bind)| matrix(world, joint) * inverse_bind)
        .collect();
    let (VertexAttributeValues::Uint16x4(indices), VertexAttributeValues::Float32x4(weights)) = (
        mesh.attribute(Mesh::ATTRIBUTE_JOINT_INDEX)?,
        mesh.attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT)?,
    ) else {
        return None;
    };
    let skinned = positions
        .zip(indices)
        .zip(weights)
        .map(|((position, indices), weights)| {
            let influences = indices.iter().zip(weights);
            let shares = influences.map(|(&joint, weight)| {
                joints[usize::from(joint)].transform_point3(position) * weight
            });
            shares.sum::<Vec3>().into()
        });
    Some(skinned.collect())
}
