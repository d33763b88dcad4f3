//! Uses a KotOR module or template on a server, with no window and no renderer: spawns it, and prints
//! the objects that the ECS then holds, as JSON.
//!
//! ```sh
//! cargo run --example scene -- --game C:/Games/swkotor --module tar_m11aa
//! cargo run --example scene -- --game C:/Games/swkotor --template p_bastilla.utc
//! ```

#[path = "common/ready.rs"]
mod ready;

use std::path::PathBuf;

use bevy::{ecs::system::SystemState, log::LogPlugin, prelude::*};
use bevy_mdl::{
    Attachments, MdlAssetPlugin, PartOf,
    area::Room,
    install::GameInstall,
    kotor::*,
    prelude::*,
    walkmesh::{SurfaceFlags, SurfaceTable, Walkmesh, Walkmeshes},
};
use clap::Parser;
use serde_json::{Map, Value, json};

/// Prints the objects of a KotOR module or template as JSON, in Bevy's axes, metres and radians.
#[derive(Parser)]
struct Arguments {
    /// A KotOR 1 or 2 install.
    #[arg(long, value_name = "DIR")]
    game: PathBuf,
    /// The module to load, such as `danm13`.
    #[arg(long, value_name = "NAME", required_unless_present = "template")]
    module: Option<String>,
    /// The template to load instead, such as `p_carth.utc`.
    #[arg(long, value_name = "FILE", conflicts_with = "module")]
    template: Option<String>,
    /// A point to find the floor below.
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    ground: Vec<Vec3>,
    /// A step to take from the entry point, sliding along whatever is in the way.
    #[arg(long, value_name = "DX,DZ", value_parser = step, allow_hyphen_values = true)]
    walk: Vec<Vec3>,
    /// The radius of the walker, in metres.
    #[arg(long, default_value_t = 0.35)]
    radius: f32,
}

fn point(text: &str) -> Result<Vec3, &'static str> {
    let numbers = serde_json::from_str::<[f32; 3]>(&format!("[{text}]"));
    (numbers.map(Vec3::from)).map_err(|_| "expected three numbers such as 0,1.5,-3")
}

fn step(text: &str) -> Result<Vec3, &'static str> {
    let numbers = serde_json::from_str::<[f32; 2]>(&format!("[{text}]"));
    (numbers.map(|[x, z]| Vec3::new(x, 0.0, z))).map_err(|_| "expected two numbers such as 4,-2.5")
}

fn main() -> AppExit {
    match scene(Arguments::parse()) {
        Ok(scene) => {
            println!("{scene}");
            AppExit::Success
        }
        Err(error) => {
            eprintln!("error: {error}");
            AppExit::error()
        }
    }
}

fn scene(arguments: Arguments) -> Result<Value, String> {
    let install = GameInstall::open(&arguments.game).map_err(|error| error.to_string())?;
    let assets = AssetPlugin {
        watch_for_changes_override: Some(false),
        ..default()
    };
    let models = MdlAssetPlugin::default().with_settings(|it| it.load_textures = Some(false));
    let mut app = App::new();
    app.add_plugins((
        GameInstallPlugin::from(install),
        MinimalPlugins,
        LogPlugin::default(),
        assets,
        MdlPlugins.set(models),
    ));
    app.finish();
    app.cleanup();

    let server = app.world().resource::<AssetServer>();
    let model = server.load(match arguments.module {
        Some(module) => format!("kotor://modules/{module}.mod"),
        None => format!("kotor://{}", arguments.template.unwrap_or_default()),
    });
    let root = ready::spawn(&mut app, model)?;

    let world = app.world_mut();
    let mut scene = area(world.entity(root)).unwrap_or_else(|| json!({}));
    scene["ground"] = arguments
        .ground
        .iter()
        .map(|&point| floor(world, point))
        .collect();
    let mut placed = world.query_filtered::<EntityRef, With<GlobalTransform>>();
    scene["objects"] = placed
        .iter(world)
        .filter_map(|entity| object(world, entity))
        .collect();
    if let Some(entry) = placed.iter(world).find(|it| it.contains::<EntryPoint>()) {
        scene["entry"] = place(entry);
        let start = transform(entry).translation();
        let mut state = SystemState::<Walkmeshes>::new(world);
        let walkmeshes = state.get(world).map_err(|error| error.to_string())?;
        // Without a floor, the walker stays where it is.
        let walk = |&step| {
            walkmeshes
                .walk(start, step, arguments.radius)
                .map_or(start, |it| it.position)
        };
        scene["walked"] = json!(Vec::from_iter(
            arguments.walk.iter().map(walk).map(<[f32; 3]>::from)
        ));
    }
    Ok(scene)
}

fn area(root: EntityRef) -> Option<Value> {
    let module = root.get::<Module>()?;
    let bytes = |color: Color| color.to_srgba().to_u8_array_no_alpha();
    let fog = |fog: &AreaFog| json!({"near": fog.near, "far": fog.far, "color": bytes(fog.color)});
    let grass = module.settings().grass.as_ref();
    Some(json!({
        "area": module.info().area,
        "fog": root.get::<AreaFog>().map(fog),
        "ambient": bytes(root.get::<AreaAmbientLight>()?.0),
        "wind": root.get::<AreaWind>()?.0,
        "grass": grass.map(|it| json!({"texture": it.texture, "density": it.density, "size": it.size})),
    }))
}

fn floor(world: &mut World, from: Vec3) -> Value {
    let mut walkmeshes = SystemState::<Walkmeshes>::new(world);
    let Some((walkmesh, hit)) = walkmeshes.get(world).ok().and_then(|it| it.floor(from)) else {
        return Value::Null;
    };
    let mut upwards =
        std::iter::successors(Some(walkmesh), |&it| world.get(it).map(ChildOf::parent));
    let room = upwards.find(|&it| world.get::<Room>(it).is_some());
    let room = room
        .and_then(|room| world.get::<Name>(room))
        .map(Name::as_str);
    json!({"height": hit.point.y, "material": hit.material.0, "room": room})
}

fn transform(entity: EntityRef) -> GlobalTransform {
    entity.get().copied().unwrap_or_default()
}

fn place(entity: EntityRef) -> Value {
    let transform = transform(entity);
    // A room is a node, in the game's axes, so only its X axis is the same as Bevy's.
    let right = transform.right();
    json!({"position": transform.translation().to_array(), "yaw": (-right.z).atan2(right.x)})
}

fn children<'a>(world: &'a World, entity: EntityRef<'a>) -> impl Iterator<Item = EntityRef<'a>> {
    let children = entity.get::<Children>().into_iter().flatten();
    children.map(|&child| world.entity(child))
}

fn object(world: &World, entity: EntityRef) -> Option<Value> {
    let kinds = [
        ("room", entity.contains::<Room>()),
        ("creature", entity.contains::<Creature>()),
        ("door", entity.contains::<Door>()),
        ("placeable", entity.contains::<Placeable>()),
        ("item", entity.contains::<Item>()),
        ("waypoint", entity.contains::<Waypoint>()),
        ("trigger", entity.contains::<Trigger>()),
        ("camera", entity.contains::<AreaCamera>()),
    ];
    let (kind, _) = kinds.into_iter().find(|kind| kind.1)?;
    let mut object = place(entity);
    object["kind"] = kind.into();
    object["tag"] = entity.get::<Tag>().map(|tag| tag.0.as_str()).into();
    object["template"] = entity
        .get::<GameObject>()
        .and_then(GameObject::template)
        .into();
    let mut holders = std::iter::once(entity).chain(children(world, entity));
    object["walkmesh"] = holders.find_map(|holder| walkmesh(world, holder)).into();
    if entity.contains::<Room>() {
        let name = entity.get::<Name>()?.as_str();
        let is_shown = children(world, entity).any(|child| child.contains::<MdlInstance>());
        object["template"] = name.into();
        object["models"] = json!({"body": name});
        object["shown"] = is_shown.then_some("body").into_iter().collect();
    }
    if let Some(looks) = entity.get::<Looks>() {
        let models = PARTS
            .iter()
            .filter_map(|&(part, key)| Some((key.into(), looks.model(part)?.into())));
        let shown = shown(world, entity);
        object["models"] = Map::from_iter(models).into();
        object["shown"] = PARTS
            .iter()
            .filter(|it| shown.contains(&it.0))
            .map(|it| it.1)
            .collect();
        object["body_texture"] = looks.texture(Part::Body).into();
        object["head_texture"] = looks.texture(Part::Head).into();
        object["envmap"] = looks.reflection_map().into();
    }
    if let Some(trigger) = entity.get::<Trigger>() {
        let corners = trigger
            .outline
            .iter()
            .map(|&it| transform(entity).transform_point(it).to_array());
        object["outline"] = json!(Vec::from_iter(corners));
    }
    if let Some(camera) = entity.get::<AreaCamera>() {
        object["id"] = camera.id.into();
        object["forward"] = json!(transform(entity).forward().to_array());
        object["fov"] = camera.field_of_view.map(f32::to_degrees).into();
    }
    Some(object)
}

const PARTS: [(Part, &str); 5] = [
    (Part::Body, "body"),
    (Part::Head, "head"),
    (Part::Mask, "mask"),
    (Part::RightHand, "right"),
    (Part::LeftHand, "left"),
];

/// The parts whose models are there: this one, and those that hang on its nodes.
fn shown(world: &World, model: EntityRef) -> Vec<Part> {
    if model
        .get::<MdlInstance>()
        .is_none_or(|it| it.nodes().is_empty())
    {
        return Vec::new();
    }
    let attached = model
        .get::<Attachments>()
        .into_iter()
        .flat_map(Attachments::iter);
    let is_on_a_node = |part: &EntityRef| {
        part.get::<ChildOf>()
            .is_some_and(|it| world.get::<PartOf>(it.parent()).is_some())
    };
    let hung = attached.map(|part| world.entity(part)).filter(is_on_a_node);
    let own = model.get::<Worn>().map_or(Part::Body, |worn| worn.0);
    hung.flat_map(|part| shown(world, part))
        .chain([own])
        .collect()
}

fn walkmesh(world: &World, holder: EntityRef) -> Option<Value> {
    let (walkmesh, transform) = (holder.get::<Walkmesh>()?, transform(holder));
    let is_walkable = world
        .resource::<SurfaceTable>()
        .having(SurfaceFlags::WALKABLE);
    let corners = walkmesh.triangles().as_flattened().iter();
    let corners =
        corners.map(|&corner| transform.transform_point(walkmesh.positions()[corner as usize]));
    Some(json!({
        "faces": walkmesh.triangles().len(),
        "walkable": walkmesh.materials().iter().filter(|&&it| is_walkable(it)).count(),
        "min": corners.clone().reduce(Vec3::min)?.to_array(),
        "max": corners.reduce(Vec3::max)?.to_array(),
    }))
}
