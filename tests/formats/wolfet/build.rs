//! Writes MDM and MDX files, and the tiny game that most tests start from.

/// The path and content of each file of a game.
pub type Tree = Vec<(String, Vec<u8>)>;
/// A name, a parent, a torso weight and a distance from the parent.
pub type Bone<'a> = (&'a str, i32, f32, f32);
/// Pitch, yaw and roll, and the pitch and yaw of the direction from the parent, in degrees.
pub type Key = [f64; 5];
/// The root's position, and a key for each bone.
pub type Frame = ([f32; 3], Vec<Key>);
/// A bone, a weight and an offset.
pub type Weight = (i32, f32, [f32; 3]);
/// A name, a bone, three axes and an offset.
pub type Tag<'a> = (&'a str, i32, [[f32; 3]; 3], [f32; 3]);

#[derive(Clone, Default)]
pub struct Vertex {
    pub normal: [f32; 3],
    pub uv: [f32; 2],
    pub weights: Vec<Weight>,
}

#[derive(Clone, Default)]
pub struct Surface {
    pub name: &'static str,
    pub shader: &'static str,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[i32; 3]>,
    pub min_vertices: i32,
    /// Filled up with zeros.
    pub collapse: Vec<i32>,
}

#[derive(Default)]
struct Out(Vec<u8>);

impl Out {
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend(bytes);
        self
    }

    fn ints(&mut self, values: &[i32]) -> &mut Self {
        self.bytes(bytemuck::cast_slice(values))
    }

    fn floats(&mut self, values: &[f32]) -> &mut Self {
        self.bytes(bytemuck::cast_slice(values))
    }

    fn name(&mut self, name: &str) -> &mut Self {
        self.bytes(name.as_bytes()).bytes(&[0; 64][name.len()..])
    }
}

fn size<T>(items: &[T]) -> i32 {
    items.len() as i32
}

/// The torso twists about bone 1, as in the game's files.
pub fn mdx(bones: &[Bone], frames: &[Frame]) -> Vec<u8> {
    let bones_at = 96 + size(frames) * (52 + 12 * size(bones));
    let mut out = Out::default();
    out.bytes(b"MDXW").ints(&[2]).name("");
    out.ints(&[size(frames), size(bones), 96, bones_at]);
    out.ints(&[1.min(size(bones) - 1), bones_at + 80 * size(bones)]);
    for (root, keys) in frames {
        out.floats(&[-40.0, -40.0, -24.0, 40.0, 40.0, 72.0]);
        out.floats(root).floats(&[40.0]).floats(root);
        for &[pitch, yaw, roll, down, around] in keys {
            for degrees in [pitch, yaw, roll, 0.0, down, around] {
                out.bytes(&((degrees / 360.0 * 65_536.0).round() as i32 as i16).to_le_bytes());
            }
        }
    }
    for &(name, parent, torso_weight, distance) in bones {
        out.name(name).ints(&[parent]);
        out.floats(&[torso_weight, distance]).ints(&[0]);
    }
    out.0
}

pub fn mdm(surfaces: &[Surface], tags: &[Tag]) -> Vec<u8> {
    let mut body = Out::default();
    for surface in surfaces {
        let mut data = Out::default();
        for vertex in &surface.vertices {
            data.floats(&vertex.normal).floats(&vertex.uv);
            data.ints(&[size(&vertex.weights)]);
            for (bone, weight, offset) in &vertex.weights {
                data.ints(&[*bone]).floats(&[*weight]).floats(offset);
            }
        }
        let triangles_at = 176 + size(&data.0);
        let collapse_at = 176 + size(&data.ints(surface.triangles.as_flattened()).0);
        let mut collapse = surface.collapse.clone();
        collapse.resize(surface.vertices.len(), 0);
        let references_at = 176 + size(&data.ints(&collapse).0);
        // The game poses only the bones that a surface lists.
        let weights = surface.vertices.iter().flat_map(|vertex| &vertex.weights);
        let references = Vec::from_iter(0..=weights.map(|weight| weight.0).max().unwrap_or(0));
        let end = 176 + size(&data.ints(&references).0);

        let header = -100 - size(&body.0);
        body.ints(&[9]).name(surface.name).name(surface.shader);
        body.ints(&[
            0,
            surface.min_vertices,
            header,
            size(&surface.vertices),
            176,
        ]);
        body.ints(&[size(&surface.triangles), triangles_at, collapse_at]);
        body.ints(&[size(&references), references_at, end]);
        body.bytes(&data.0);
    }
    let tags_at = 100 + size(&body.0);
    for (name, bone, axes, offset) in tags {
        let references = Vec::from_iter(0..=*bone);
        body.name(name).floats(axes.as_flattened()).ints(&[*bone]);
        body.floats(offset).ints(&[size(&references), 128]);
        body.ints(&[128 + 4 * size(&references)]).ints(&references);
    }
    let mut out = Out::default();
    out.bytes(b"MDMW").ints(&[3]).name("").floats(&[1.0, 0.0]);
    out.ints(&[
        size(surfaces),
        100,
        size(tags),
        tags_at,
        100 + size(&body.0),
    ]);
    out.bytes(&body.0);
    out.0
}

/// A TGA from the red, green and blue at each column and row, counted from the top left.
pub fn tga(side: u8, colour: impl Fn(u8, u8) -> [u8; 3]) -> Vec<u8> {
    let mut out = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, side, 0, side, 0, 24, 0];
    for row in (0..side).rev() {
        out.extend((0..side).flat_map(|column| colour(column, row).into_iter().rev()));
    }
    out
}

pub fn vertex(weights: &[Weight]) -> Vertex {
    Vertex {
        normal: [1.0, 0.0, 0.0],
        uv: [0.25, 0.75],
        weights: weights.to_vec(),
    }
}

/// A column of bones 10 apart, from the legs' to the torso's.
pub const COLUMN: [Bone; 4] = [
    ("Pelvis", -1, 0.0, 99.0),
    ("Spine", 0, 0.0, 10.0),
    ("Chest", 1, 0.5, 10.0),
    ("Head", 2, 1.0, 10.0),
];

/// The frames of [`COLUMN`]:
///
/// 0. upright at the origin, and not rotated
/// 1. upright at x = 10, with every bone turned 90° to the left
/// 2. lying along +X from x = 20, and not rotated
/// 3. upright at x = 30, and not rotated
pub fn column_frames() -> Vec<Frame> {
    let upright = [0.0, 0.0, 0.0, -90.0, 0.0];
    let keys = [upright, [0.0, -90.0, 0.0, -90.0, 0.0], [0.0; 5], upright];
    let frame = |(index, key)| ([10.0 * index as f32, 0.0, 0.0], vec![key; 4]);
    keys.into_iter().enumerate().map(frame).collect()
}

/// A square on [`COLUMN`]. The weights of vertex 2 agree on no point in any frame.
pub fn square() -> Surface {
    Surface {
        name: "U_Body",
        vertices: vec![
            vertex(&[(0, 1.0, [0.0, 0.0, 0.0])]),
            vertex(&[(3, 1.0, [0.0, 0.0, 0.0])]),
            vertex(&[(2, 0.25, [4.0, 8.0, 0.0]), (3, 0.75, [0.0, 4.0, 0.0])]),
            vertex(&[(0, 1.0, [0.0, 5.0, 0.0])]),
        ],
        triangles: vec![[0, 1, 2], [0, 2, 3]],
        min_vertices: 3,
        collapse: vec![0, 0, 1, 2],
        ..Surface::default()
    }
}

/// 2 ahead of the head, and turned 90° to the left.
pub const HAT: Tag = (
    "tag_hat",
    3,
    [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
    [2.0, 0.0, 0.0],
);

pub const MESH: &str = "game/models/players/guard/body.mdm";
pub const CHARACTER: &str = "game/characters/army/guard.char";
pub const GROUP: &str = "game/animations/guard.anim";
pub const TABLE: &str = "game/animations/guard/moves.aninc";
pub const SKELETON: &str = "game/animations/guard/moves.mdx";
pub const SKIN: &str = "game/models/players/guard/body_red.skin";
pub const TEXTURE: &str = "game/models/players/red.tga";

/// A whole game with one character: [`square`] on [`COLUMN`].
pub fn game() -> Tree {
    let character = r#"characterDef {
        mesh "models/players/guard/body.mdm"
        skin "red"
        animationGroup "animations/guard.anim"
    }"#;
    let group = r#"animgroup {
        animfile "animations/guard/moves.mdx" {
            #include "animations/guard/moves.aninc"
        }
    }"#;
    let table = "stand 0 1 0 10 0 0   0
                 turn  1 1 0 10 0 500 0
                 lie   2 1 0 10 0 0   0
                 walk  0 4 2 10 7 0   0
                 back  0 4 0 10 0 0   1";
    let skin = r#"md3_back, "models/pack.md3"
                  u_body, "models/players/red.tga""#;
    let files = [
        (MESH, mdm(&[square()], &[HAT])),
        (CHARACTER, character.into()),
        (GROUP, group.into()),
        (TABLE, table.into()),
        (SKELETON, mdx(&COLUMN, &column_frames())),
        (SKIN, skin.into()),
        (TEXTURE, tga(2, |_, _| [255, 0, 0])),
    ];
    Vec::from(files.map(|(path, bytes)| (path.to_owned(), bytes)))
}

/// Every file below a folder on disk.
pub fn read_tree(root: std::path::PathBuf) -> Tree {
    let (mut tree, mut open) = (Tree::new(), vec![root.clone()]);
    while let Some(path) = open.pop() {
        if let Ok(entries) = std::fs::read_dir(&path) {
            open.extend(entries.map(|entry| entry.unwrap().path()));
        } else {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            tree.push((name.replace('\\', "/"), std::fs::read(&path).unwrap()));
        }
    }
    tree
}

/// Changes to a [`Tree`].
pub trait Edit {
    fn with(self, path: &str, content: impl Into<Vec<u8>>) -> Self;
    fn without(self, path: &str) -> Self;
    fn moved(self, from: &str, to: &str) -> Self;
}

impl Edit for Tree {
    fn with(self, path: &str, content: impl Into<Vec<u8>>) -> Self {
        let mut tree = self.without(path);
        tree.push((path.to_owned(), content.into()));
        tree
    }

    fn without(mut self, path: &str) -> Self {
        self.retain(|file| file.0 != path);
        self
    }

    fn moved(mut self, from: &str, to: &str) -> Self {
        let file = self.iter_mut().find(|file| file.0 == from);
        file.expect("the file is in the tree").0 = to.to_owned();
        self
    }
}
