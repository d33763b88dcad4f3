//! A small model of each format that uses as much of the format as it can.

use bevy::math::Vec3;
use bevy_mdl::format::{
    Format,
    files::MemoryFiles,
    goldsrc, identify,
    kotor::{self, layout::Layout},
    quake, source,
    wolfet::{Body, MdxCache, Search},
};
use futures_lite::future::block_on;

use crate::{
    goldsrc::builder::{Controller, Sequence, Studio},
    models::compile,
    props::tga,
    wolfet::build,
};

const EVERY: &str = include_str!("../../samples/every.mdl.ascii");
const BASE: &str = include_str!("../../samples/base.mdl.ascii");

#[derive(Clone)]
pub struct Sample {
    pub name: String,
    /// The path to load.
    pub main: &'static str,
    pub files: Vec<(String, Vec<u8>)>,
    /// How many of the first files are mutated.
    pub mutable: usize,
}

impl Sample {
    pub fn is_readable(&self) -> bool {
        let main = self.files.iter().find(|file| file.0 == self.main).unwrap();
        let (files, path, bytes) = (
            &MemoryFiles::from_iter(self.files.clone()),
            self.main,
            &main.1,
        );
        let (search, cache) = (Search::default(), MdxCache::default());
        identify(bytes).is_ok_and(|format| match format {
            Format::KotorLayout => Layout::parse(bytes).is_ok(),
            Format::GoldSrc => block_on(goldsrc::load(files, path, bytes)).is_ok(),
            Format::WolfEtCharacter => {
                block_on(Body::load(files, path, bytes, &search, &cache)).is_ok()
            }
            Format::Quake | Format::Md2 | Format::Md3 | Format::Mdc => {
                quake::Model::parse(bytes).is_ok()
            }
            Format::Source => source::Model::parse(bytes).is_ok_and(|model| {
                let [vvd, vtx] = [1, 2].map(|it| ("", &self.files[it].1[..]));
                model.meshes(vvd, vtx).is_ok()
                    && (0..model.animations.len()).all(|it| model.frames(it, bytes, None).is_ok())
            }),
            _ => block_on(kotor::load(files, path, bytes)).is_ok(),
        })
    }
}

/// These files, of which the first is loaded, and the rest of what `every` needs.
fn of_kotor(name: &str, own: &[(&'static str, &[u8])]) -> Sample {
    let picture = tga(2, &[[200, 100, 50, 255]; 4]);
    let needed: [(&str, &[u8]); 4] = [
        ("base.mdl.ascii", BASE.as_bytes()),
        ("every.mdl.ascii", EVERY.as_bytes()),
        ("picture.tga", &picture),
        ("picture.txi", b"bumpmaptexture picture"),
    ];
    let files = own.iter().chain(&needed);
    Sample {
        name: name.to_owned(),
        main: own[0].0,
        files: Vec::from_iter(files.map(|&(path, bytes)| (path.into(), bytes.into()))),
        mutable: own.len(),
    }
}

pub fn kotor_text() -> Sample {
    of_kotor("text", &[("m.mdl", EVERY.as_bytes())])
}

pub fn kotor_binary() -> Sample {
    let (mdl, mdx) = compile(EVERY);
    of_kotor("binary", &[("m.mdl", &mdl), ("m.mdx", &mdx)])
}

pub fn layout() -> Sample {
    let layout = include_bytes!("../../samples/area.lyt");
    let visibility = include_bytes!("../../samples/area.vis");
    of_kotor("layout", &[("area.lyt", layout), ("area.vis", visibility)])
}

/// What chance would seldom give: one statement for every node.
pub fn extremes() -> impl Iterator<Item = Sample> {
    let statements = [
        "scale 0",
        "scale 1e-15",
        "scale -1e15",
        "position 1e15 -1e15 1e15",
        "verts 0\nfaces 0",
    ];
    statements
        .into_iter()
        .enumerate()
        .map(|(index, statement)| {
            let (geometry, rest) = EVERY.split_once("endmodelgeom").unwrap();
            let geometry = geometry.replace("endnode", &format!("{statement}\nendnode"));
            let text = format!("{geometry}endmodelgeom{rest}");
            of_kotor(&format!("extreme{index}-"), &[("m.mdl", text.as_bytes())])
        })
}

pub fn quake() -> [Sample; 4] {
    let shape = crate::quake_files::Shape::square(["a1", "a2", "b1"]);
    let script = include_bytes!("../../samples/quake/plate.shader");
    let models = [
        ("m.mdl", shape.mdl(&[[240; 64]], &[0.1, 0.2, 0.4])),
        ("m.md2", shape.md2()),
        ("m.md3", shape.md3()),
        ("m.mdc", shape.mdc()),
    ];
    models.map(|(main, bytes)| Sample {
        name: main.replace('.', "-"),
        main,
        files: vec![
            (main.into(), bytes),
            ("scripts/a.shader".into(), script.into()),
            ("models/plate.tga".into(), tga(1, &[[9; 4]])),
        ],
        mutable: 2,
    })
}

pub fn source() -> Sample {
    use crate::source_files::{Sequence, Studio};
    let mut studio = Studio::sign();
    studio.sequences.push(Sequence {
        flags: 4,
        cells: vec![vec![1, 2]; 3],
        ..Sequence::new("aim", &[])
    });
    Sample {
        name: "source".into(),
        main: "models/m.mdl",
        files: studio.files("m"),
        mutable: 3,
    }
}

pub fn goldsrc() -> Sample {
    let mut studio = Studio::tiny();
    let (rest, turned) = ([0.0; 6], [1.0, 2.0, 3.0, 10.0, 20.0, 30.0]);
    studio.sequences.push(Sequence {
        looping: true,
        events: vec![(1, 5004, "step")],
        linear_movement: Vec3::X,
        blend_range: [-45.0, 45.0],
        group: 1,
        ..Sequence::of_root("aim", &[&[rest, turned], &[turned, rest]])
    });
    studio.controllers.push(Controller {
        bone: 1,
        channel: 5,
        range: [-30.0, 30.0],
        wraps: false,
        input: 0,
    });
    studio.hitboxes.push((0, 1, [Vec3::NEG_ONE, Vec3::ONE]));
    studio.attachments.push((1, Vec3::Z));
    for texture in &mut studio.textures {
        // So that the changes go elsewhere.
        texture.palette = [[0; 3]; 256];
    }
    let files = studio.files("m");
    Sample {
        name: "goldsrc".to_owned(),
        main: "m.mdl",
        mutable: files.len(),
        files,
    }
}

pub fn wolfet() -> Sample {
    let mut files = build::game();
    let mutable = [build::MESH, build::SKELETON, build::TABLE];
    files.sort_by_key(|file| !mutable.contains(&file.0.as_str()));
    Sample {
        name: "wolfet".to_owned(),
        main: build::CHARACTER,
        files,
        mutable: mutable.len(),
    }
}
