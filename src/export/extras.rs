//! Writing what only some formats have: lights, and all that goes into glTF's `extras`.

use std::f32::consts::PI;

use gltf_json::{
    Index, Node,
    extensions::scene::{self as extension, khr_lights_punctual as punctual},
    validation::Checked::Valid,
};
use serde_json::{Map, Value, json};

use super::{
    document::Document,
    materials::{Redress, to_linear},
};
use crate::{
    format::kotor::{self, ControllerId, MeshKind, NodeKind, bwm::Bwm},
    import::{GoldSrcLeftovers, Leftovers, ModuleLeftovers, Object, Subject},
};

/// The lux at which a white surface looks white, at Bevy's default exposure.
const WHITE_LUX: f32 = PI * 998.0;
/// What is left of a KotOR light at half its radius, where the two falloffs are made to agree.
const AT_HALF_RADIUS: f32 = 0.47;

type Values = Vec<(&'static str, Value)>;

/// The extras of a node. A light is added to the node as well.
pub(super) fn of_node(
    document: &mut Document,
    entry: usize,
    index: usize,
    node: Index<Node>,
) -> Values {
    match &document.library.entries[entry].leftovers {
        Some(Leftovers::Kotor(leftovers)) => match &leftovers.file.nodes[index].kind {
            NodeKind::Emitter(it) => vec![("emitter", emitter(it))],
            NodeKind::Light(it) => light(document, it, node),
            NodeKind::Mesh(it) => mesh(it),
            _ => Vec::new(),
        },
        Some(Leftovers::Module(module)) => {
            let walkmesh = module.walkmeshes.get(index).and_then(Option::as_deref);
            vec![("walkmesh", json!(walkmesh.map(bwm)))]
        }
        Some(Leftovers::GoldSrc(leftovers)) => bone(document, entry, leftovers, index),
        _ => Vec::new(),
    }
}

fn emitter(emitter: &kotor::Emitter) -> Value {
    let values = emitter.values.iter().map(|(property, value)| {
        let id = ControllerId::Emitter(property);
        let value = if id.columns() == 3 {
            json!(value.to_array())
        } else {
            json!(value.x)
        };
        (id.keyword().to_owned(), value)
    });
    json!({
        "update": format!("{:?}", emitter.update),
        "render": format!("{:?}", emitter.render),
        "blend": format!("{:?}", emitter.blend),
        "spawn_type": format!("{:?}", emitter.spawn_type),
        "flags": emitter.flags.bits(),
        "texture": emitter.texture,
        "grid": emitter.grid,
        "chunk": emitter.chunk,
        "two_sided": emitter.two_sided,
        "loop": emitter.looping,
        "render_order": emitter.render_order,
        "frame_blending": emitter.frame_blending,
        "dead_space": emitter.dead_space,
        "blast": [emitter.blast_radius, emitter.blast_length],
        "branches": emitter.branch_count,
        "values": Map::from_iter(values),
    })
}

fn light(document: &mut Document, light: &kotor::Light, node: Index<Node>) -> Values {
    let value = light.color * light.multiplier * AT_HALF_RADIUS;
    let peak = value.max_element();
    let color = to_linear(value / peak.max(1.0));
    let candelas =
        WHITE_LUX * (light.radius / 2.0).powi(2) * color.max_element() * peak.max(1.0).powf(2.2);
    let is_plain = !light.ambient_only && value.min_element() >= 0.0;
    if is_plain && candelas.is_normal() && light.radius > 0.0 {
        document.use_extension("KHR_lights_punctual");
        let light = document.root.push(punctual::Light {
            type_: Valid(punctual::Type::Point),
            color: (color / color.max_element()).into(),
            intensity: candelas,
            range: Some(2.0 * light.radius),
            name: None,
            spot: None,
            extensions: None,
            extras: None,
        });
        #[allow(
            clippy::needless_update,
            reason = "the features of gltf-json add fields"
        )]
        let extensions = extension::Node {
            khr_lights_punctual: Some(punctual::KhrLightsPunctual { light }),
            ..Default::default()
        };
        document.node(node).extensions = Some(extensions);
    }
    let odd = json!({"color": light.color.to_array(), "multiplier": light.multiplier, "radius": light.radius});
    let flares = light.flares.iter().map(|it| {
        json!({"texture": it.texture, "size": it.size, "position": it.position, "color_shift": it.color_shift.to_array()})
    });
    let flares = json!({"radius": light.flare_radius, "elements": Vec::from_iter(flares)});
    vec![
        (
            "ambient or negative light",
            json!((!is_plain).then_some(odd)),
        ),
        (
            "lens flare",
            json!((!light.flares.is_empty()).then_some(flares)),
        ),
    ]
}

fn mesh(mesh: &kotor::Mesh) -> Values {
    vec![match &mesh.kind {
        MeshKind::Dangly(it) => (
            "dangly mesh",
            json!({"displacement": it.displacement, "tightness": it.tightness, "period": it.period, "constraints": it.constraints}),
        ),
        MeshKind::Walkmesh(_) => (
            "walkmesh",
            json!({"positions": mesh.positions, "triangles": mesh.triangles, "materials": mesh.face_materials}),
        ),
        MeshKind::Saber => ("blade trail", json!(true)),
        _ => return Vec::new(),
    }]
}

fn bwm(walkmesh: &Bwm) -> Value {
    json!({
        "positions": Vec::from_iter(walkmesh.vertices.iter().map(|&it| (it + walkmesh.offset()).to_array())),
        "triangles": Vec::from_iter(walkmesh.faces.iter().map(|it| it.corners)),
        "materials": Vec::from_iter(walkmesh.faces.iter().map(|it| it.material)),
    })
}

/// The first bone also lists the materials of each skin family.
fn bone(
    document: &mut Document,
    entry: usize,
    leftovers: &GoldSrcLeftovers,
    index: usize,
) -> Values {
    let file = &leftovers.file;
    let own = file.hitboxes.iter().filter(|it| it.bone == index);
    let hitboxes =
        Vec::from_iter(own.map(
            |it| json!({"group": it.group, "min": it.min.to_array(), "max": it.max.to_array()}),
        ));
    let mut values = Vec::from_iter((!hitboxes.is_empty()).then(|| ("hitboxes", json!(hitboxes))));
    if index == 0 && file.skin_families.len() > 1 {
        let mut family = |materials: &Vec<usize>| {
            Vec::from_iter(
                materials
                    .iter()
                    .map(|&it| document.add_material(entry, it, Redress::default())),
            )
        };
        values.push((
            "skin families",
            json!(Vec::from_iter(file.skin_families.iter().map(&mut family))),
        ));
    }
    if !file.controllers.is_empty() {
        document.leave_out("bone controllers");
    }
    values
}

pub(super) fn of_area(module: &ModuleLeftovers) -> Value {
    let settings = &module.settings;
    json!({
        "area": module.info.area,
        "ambient": settings.ambient,
        "wind": settings.wind as u8,
        "fog": settings.fog.map(|it| json!({"near": it.near, "far": it.far, "color": it.color})),
        "grass": settings.grass.as_ref().map(|it| json!({"texture": it.texture, "density": it.density, "size": it.size})),
    })
}

pub(super) fn of_object(object: &Object) -> Value {
    let (kind, state) = match &object.subject {
        Subject::Creature(_) => ("creature", None),
        Subject::Door(state) => ("door", Some(format!("{state:?}"))),
        Subject::Placeable(state) => ("placeable", Some(format!("{state:?}"))),
        Subject::Item => ("item", None),
    };
    let walkmeshes = object
        .dress
        .walkmeshes
        .iter()
        .map(|it| it.as_deref().map(bwm));
    json!({"kind": kind, "template": object.template, "state": state, "walkmeshes": Vec::from_iter(walkmeshes)})
}
