//! A model of any size in each format: a tree of nodes, one strip of triangles, and clips that turn every node.

#[path = "../../tests/formats/goldsrc/builder.rs"]
mod goldsrc;
#[path = "../../tests/formats/quake/build.rs"]
pub mod quake;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/formats/source/build.rs"]
pub mod source;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/formats/wolfet/build.rs"]
mod wolfet;

use bevy_mdl::format::kotor::{self, Game, WriteOptions};
use glam::Vec3;

#[derive(Clone, Copy)]
pub struct Size {
    pub nodes: usize,
    pub vertices: usize,
    /// Of each track.
    pub keys: usize,
    pub clips: usize,
}

pub type Files = Vec<(String, Vec<u8>)>;

pub struct Synthetic {
    pub name: &'static str,
    pub path: &'static str,
    /// A tenth of what fits, where the format allows few.
    pub usual_nodes: usize,
    pub files: fn(Size) -> Files,
}

pub const FORMATS: &[Synthetic] = &[
    Synthetic {
        name: "KotOR binary",
        path: "m.mdl",
        usual_nodes: 200,
        files: kotor_binary,
    },
    Synthetic {
        name: "KotOR text",
        path: "m.mdl",
        usual_nodes: 200,
        files: |size| vec![("m.mdl".into(), kotor_text(size).into())],
    },
    Synthetic {
        name: "GoldSrc",
        path: "m.mdl",
        usual_nodes: 25,
        files: goldsrc,
    },
    Synthetic {
        name: "Enemy Territory",
        path: "m.char",
        usual_nodes: 12,
        files: wolfet,
    },
    Synthetic {
        name: "Quake",
        path: "m.mdl",
        usual_nodes: 50,
        files: |size| vec![("m.mdl".into(), shape(size).mdl(&[[1; 64]], &[]))],
    },
    Synthetic {
        name: "MD2",
        path: "m.md2",
        usual_nodes: 50,
        files: |size| vec![("m.md2".into(), shape(size).md2())],
    },
    Synthetic {
        name: "MD3",
        path: "m.md3",
        usual_nodes: 50,
        files: |size| vec![("m.md3".into(), shape(size).md3())],
    },
    Synthetic {
        name: "MDC",
        path: "m.mdc",
        usual_nodes: 50,
        files: |size| vec![("m.mdc".into(), shape(size).mdc())],
    },
    Synthetic {
        name: "Source",
        path: "models/m.mdl",
        usual_nodes: 25,
        files: source,
    },
];

fn source(size: Size) -> Files {
    let frames = Vec::from_iter((0..size.keys).map(|key| degrees(key) as i16));
    let studio = source::Studio {
        bones: (0..size.nodes).map(|it| format!("n{it}")).collect(),
        vertices: size.vertices,
        sequences: (0..size.clips)
            .map(|it| source::Sequence::new(&format!("c{it}"), &frames))
            .collect(),
        includes: Vec::new(),
    };
    studio.files("m")
}

/// Its nodes are tags, and each key of each clip is a frame.
fn shape(size: Size) -> quake::Shape {
    let frame = |index: usize| {
        let step = Vec3::new(
            (index % 6) as f32,
            (index / 6 % 6) as f32,
            (index / 36 % 6) as f32,
        );
        let name = format!("c{}x", index / size.keys);
        (
            name,
            (0..size.vertices)
                .map(|it| position(it) % 100.0 + step)
                .collect(),
        )
    };
    quake::Shape {
        frames: (0..size.keys * size.clips).map(frame).collect(),
        triangles: triangles(size).collect(),
        shader: "",
        tags: (0..size.nodes).map(|it| format!("tag_{it}")).collect(),
        ..quake::Shape::square([""])
    }
}

/// Each node has four children. The root's parent is -1.
fn parent(node: usize) -> i32 {
    (node as i32 - 1).div_euclid(4)
}

fn position(vertex: usize) -> Vec3 {
    Vec3::new((vertex / 2) as f32, (vertex % 2) as f32, 0.0) * 0.1
}

fn triangles(size: Size) -> impl Iterator<Item = [usize; 3]> {
    (2..size.vertices).map(|last| [last - 2 + last % 2, last - 1 - last % 2, last])
}

fn degrees(key: usize) -> f32 {
    30.0 * (key as f32).sin()
}

fn kotor_text(size: Size) -> String {
    fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
        (0..count).map(|index| line(index) + "\n").collect()
    }
    let Size { vertices, .. } = size;
    let nodes = |content: &str| {
        lines(size.nodes, |node| match parent(node) {
            -1 => "node dummy n0\nparent NULL\nendnode".into(),
            parent => format!("node dummy n{node}\nparent n{parent}\n{content}endnode"),
        })
    };
    let faces: String = triangles(size)
        .map(|[a, b, c]| format!("{a} {b} {c} 1 0 0 0 0\n"))
        .collect();
    let skin = format!(
        "node skin body\nparent n0\nverts {vertices}\n{}faces {}\n{faces}weights {vertices}\n{}endnode\n",
        lines(vertices, |vertex| format!(
            "{} {} 0",
            position(vertex).x,
            position(vertex).y
        )),
        vertices - 2,
        lines(vertices, |vertex| format!("n{} 1", 1 + vertex % 8)),
    );
    let keys = lines(size.keys, |key| {
        format!("{} 0 0 1 {}", key as f32 / 30.0, degrees(key).to_radians())
    });
    let (tracks, length) = (
        nodes(&format!("orientationkey\n{keys}endlist\n")),
        size.keys as f32 / 30.0,
    );
    let clips = lines(size.clips, |clip| {
        format!("newanim a{clip} n0\nlength {length}\n{tracks}doneanim a{clip} n0")
    });
    format!("newmodel n0\n{}{skin}{clips}", nodes("position 0 0 1\n"))
}

fn kotor_binary(size: Size) -> Files {
    let model = kotor::parse(kotor_text(size).as_bytes(), None).unwrap();
    let files = kotor::write_binary(&model, &WriteOptions::new(Game::K1)).unwrap();
    vec![("m.mdl".into(), files.mdl), ("m.mdx".into(), files.mdx)]
}

/// One triangle in `m.mdl`, whose texture is a DXT1 DDS of this size with three levels.
pub fn with_dds([width, height]: [u32; 2]) -> Files {
    let model = "newmodel m\nnode trimesh m\nparent NULL\nbitmap t\n\
                 verts 3\n0 0 0\n1 0 0\n0 1 0\nfaces 1\n0 1 2 1 0 1 2 0\nendnode\n";
    let blocks = width * height / 16;
    let header = [width, height, 3, 8 * blocks, 1_f32.to_bits()];
    let red_block = [0xf800, 0];
    let pixels = red_block.repeat((blocks + blocks / 4 + blocks / 16) as usize);
    let dds = header.into_iter().chain(pixels).flat_map(u32::to_le_bytes);
    vec![
        ("m.mdl".into(), model.into()),
        ("t.dds".into(), dds.collect()),
    ]
}

fn goldsrc(size: Size) -> Files {
    let frames =
        (0..size.keys).map(|key| vec![[0.0, 0.0, 0.0, 0.0, 0.0, degrees(key)]; size.nodes]);
    let sequence = |clip| goldsrc::Sequence {
        name: format!("a{clip}").leak(),
        fps: 30.0,
        clips: vec![frames.clone().collect()],
        ..Default::default()
    };
    let strip = goldsrc::Command {
        is_fan: false,
        corners: (0..size.vertices as i16)
            .map(|vertex| [vertex, 0, 0])
            .collect(),
    };
    let body = goldsrc::Submodel {
        name: "body",
        vertices: (0..size.vertices)
            .map(|vertex| ((vertex % 8) as u8, position(vertex), Vec3::Z))
            .collect(),
        meshes: vec![(0, vec![strip])],
    };
    let studio = goldsrc::Studio {
        bones: (0..size.nodes)
            .map(|node| (&*format!("n{node}").leak(), parent(node), Vec3::Z))
            .collect(),
        sequences: (0..size.clips).map(sequence).collect(),
        body_groups: vec![("body", vec![body])],
        ..goldsrc::Studio::tiny()
    };
    studio.files("m")
}

fn wolfet(size: Size) -> Files {
    let bones: Vec<_> = (0..size.nodes)
        .map(|node| (&*format!("n{node}").leak(), parent(node), 0.0, 1.0))
        .collect();
    let frame = |key| {
        (
            [0.0; 3],
            vec![[0.0, degrees(key).into(), 0.0, -90.0, 0.0]; size.nodes],
        )
    };
    let frames: Vec<_> = (0..size.keys * size.clips).map(frame).collect();
    let surface = wolfet::Surface {
        name: "body",
        vertices: (0..size.vertices)
            .map(|vertex| wolfet::vertex(&[(vertex as i32 % 8, 1.0, position(vertex).into())]))
            .collect(),
        triangles: triangles(size)
            .map(|corners| corners.map(|corner| corner as i32))
            .collect(),
        ..Default::default()
    };
    let rows: String = (0..size.clips)
        .map(|clip| format!("a{clip} {} {} 0 30 0 0 0\n", clip * size.keys, size.keys))
        .collect();
    vec![
        (
            "m.char".into(),
            r#"characterDef { mesh "m.mdm" animationGroup "m.anim" }"#.into(),
        ),
        (
            "m.anim".into(),
            format!("animgroup {{ animfile \"m.mdx\" {{\n{rows}}} }}").into(),
        ),
        ("m.mdm".into(), wolfet::mdm(&[surface], &[])),
        ("m.mdx".into(), wolfet::mdx(&bones, &frames)),
    ]
}
