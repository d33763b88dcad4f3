//! What a written file holds that a reader of ours ignores, and what does not fit.

use bevy_mdl::format::{Keys, kotor::*};
use glam::Vec3;

use super::{compile, model, raw::Raw, recompile};

/// A 2 by 1 rectangle at z = 3, split along its diagonal, with no vertex shared.
fn rectangle(kind: MeshKind) -> Mesh {
    let corners = [[0., 0.], [2., 0.], [2., 1.], [0., 0.], [2., 1.], [0., 1.]];
    build!(Mesh {
        kind,
        positions: corners.map(|[x, y]| [x, y, 3.0]).into(),
        normals: vec![[0.0, 0.0, 1.0]; 6],
        uvs: corners.into(),
        triangles: vec![[0, 1, 2], [3, 4, 5]],
        ..Mesh::default()
    })
}

fn with_mesh(mesh: Mesh) -> Model {
    model([
        ("root", None, NodeKind::Dummy),
        ("plate", Some(0), NodeKind::Mesh(mesh.into())),
    ])
}

/// A lone root with one track.
pub fn animated(id: ControllerId, keys: Keys) -> Model {
    let mut model = model([("root", None, NodeKind::Dummy)]);
    let node = build!(AnimationNode {
        name: "root".into(),
        target: Some(0),
        controllers: vec![Controller { id, keys }],
        ..AnimationNode::default()
    });
    model.animations.push(build!(Animation {
        nodes: vec![node],
        ..Animation::default()
    }));
    model
}

fn skin_of(nodes: impl IntoIterator<Item = usize>) -> MeshKind {
    let bone = |node| Bone {
        node,
        ..Bone::default()
    };
    MeshKind::Skin(build!(Skin {
        bones: nodes.into_iter().map(bone).collect(),
        joints: vec![[0; 4]; 6],
        weights: vec![[1.0, 0.0, 0.0, 0.0]; 6],
    }))
}

/// The files, and the offset of the header that follows that of the root's first child.
fn written(model: &Model, game: Game) -> (Raw, usize) {
    let raw = compile(model, game);
    let node = raw.follow(raw.follow(raw.follow(40) + 44));
    (raw, node + 80)
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(bytes)
}

fn refusal(model: &Model) -> String {
    write_binary(model, &WriteOptions::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn headers_open_with_each_game_s_function_pointers() {
    let mut model = with_mesh(rectangle(skin_of([0])));
    model.animations.push(Animation::default());
    let expected = [
        (
            Game::K1,
            [[4273776, 4216096], [4273392, 4451552], [4216592, 4216608]],
        ),
        (
            Game::K2,
            [[4285200, 4216320], [4284816, 4522928], [4216816, 4216832]],
        ),
    ];
    for (game, functions) in expected {
        let (raw, mesh) = written(&model, game);
        let animation = raw.follow(raw.follow(88));
        assert_eq!(
            [0, animation, mesh].map(|at| raw.get::<[u32; 2]>(at)),
            functions
        );
        let lengths = [0, raw.mdl.len() as u32 - 12, raw.mdx.len() as u32];
        assert_eq!(
            bytemuck::pod_collect_to_vec::<u8, u32>(&raw.mdl[..12]),
            lengths
        );
    }
}

#[test]
fn faces_get_planes_neighbours_indices_and_bounds() {
    let (raw, mesh) = written(&with_mesh(rectangle(MeshKind::Rigid)), Game::K1);
    let faces = raw.follow(mesh + 8);
    assert_eq!(raw.get::<[f32; 4]>(faces), [0.0, 0.0, 1.0, -3.0]);
    assert_eq!(raw.get::<[i16; 3]>(faces + 20), [-1, -1, 1]);
    assert_eq!(raw.get::<[i16; 3]>(faces + 52), [0, -1, -1]);
    assert_eq!(raw.follow(raw.follow(mesh + 176)), 6);
    assert_eq!(
        raw.get::<[u16; 6]>(raw.follow(raw.follow(mesh + 188))),
        [0, 1, 2, 3, 4, 5]
    );
    assert_eq!(
        raw.get::<[f32; 10]>(mesh + 20),
        [0., 0., 3., 2., 1., 3., 1.25f32.sqrt(), 1., 0.5, 3.]
    );
    assert_eq!(raw.get::<[i32; 5]>(mesh + 212), [-1, -1, 0, 3, 0]);
    assert_eq!(raw.get::<f32>(mesh + 316), 2.0);
    assert_eq!(
        raw.get::<[f32; 3]>(raw.follow(mesh + 328) + 12),
        [2.0, 0.0, 3.0]
    );
}

#[test]
fn rows_are_aligned_and_end_with_a_filler() {
    let bare = build!(Mesh {
        uvs: Vec::new(),
        ..rectangle(MeshKind::Rigid)
    });
    let mut model = with_mesh(bare);
    model
        .nodes
        .push(with_mesh(rectangle(skin_of([0]))).nodes.remove(1));
    let (raw, _) = written(&model, Game::K1);
    assert_eq!(
        floats(&raw.mdx[6 * 24..176]),
        [1e7, 1e7, 1e7, 0., 0., 0., 0., 0.]
    );
    let skin = floats(&raw.mdx[176..]);
    assert_eq!(skin[8..16], [1., 0., 0., 0., 0., -1., -1., -1.]);
    assert_eq!(skin[6 * 16..][..9], [1e6, 1e6, 1e6, 0., 0., 0., 0., 0., 1.]);
}

#[test]
fn tangent_space_follows_the_uvs() {
    let basis = |change: fn([f32; 2]) -> [f32; 2]| {
        let mut mesh = rectangle(MeshKind::Rigid);
        (mesh.tangent_space, mesh.uvs) = (true, mesh.uvs.iter().copied().map(change).collect());
        floats(&written(&with_mesh(mesh), Game::K1).0.mdx[32..68])
    };
    assert_eq!(basis(|uv| uv), [0., 1., 0., -1., 0., 0., 0., 0., 1.]);
    assert_eq!(
        basis(|[u, v]| [-u, v]),
        [0., -1., 0., 1., 0., 0., 0., 0., 1.]
    );
    assert_eq!(basis(|_| [0.0; 2]), [1., 0., 0., 1., 0., 0., 0., 0., 1.]);
}

#[test]
fn bind_tables_cover_every_node() {
    let mut model = with_mesh(rectangle(skin_of([1])));
    model.nodes[1].position = Vec3::new(5.0, 0.0, 0.0);
    let (raw, mesh) = written(&model, Game::K2);
    let skin = mesh + 340;
    assert_eq!(raw.get::<[f32; 2]>(raw.follow(skin + 20)), [-1.0, 0.0]);
    assert_eq!(
        raw.get::<[f32; 6]>(raw.follow(skin + 40)),
        [5., 0., 0., 0., 0., 0.]
    );
    assert_eq!(raw.get::<u16>(skin + 64), 1);
}

#[test]
fn a_walkmesh_gets_a_tree_that_is_split_along_its_longest_side() {
    let model = with_mesh(rectangle(MeshKind::Walkmesh(Walkmesh::default())));
    let (raw, mesh) = written(&model, Game::K1);
    let root = raw.follow(mesh + 332);
    assert_eq!(raw.get::<[f32; 6]>(root), [0., 0., 3., 2., 1., 3.]);
    let [first, second] = [24, 28].map(|child| raw.follow(root + child));
    assert_eq!(
        [root, first, second].map(|at| raw.get::<[i32; 2]>(at + 32)),
        [[-1, 1], [1, 0], [0, 0]]
    );
}

#[test]
fn part_numbers_come_from_the_supermodel_by_path() {
    let tree = |nodes: &[(&'static str, usize)]| {
        let below = nodes
            .iter()
            .map(|&(name, parent)| (name, Some(parent), NodeKind::Dummy));
        model([("root", None, NodeKind::Dummy)].into_iter().chain(below))
    };
    let numbers = |model: &Model, supermodels: &[Model]| {
        let mut options = WriteOptions::default();
        options.supermodels = supermodels;
        Vec::from_iter(
            recompile(model, &options)
                .nodes
                .iter()
                .flat_map(|node| node.part_number),
        )
    };
    let body = tree(&[("hook", 0), ("neck", 1), ("TORSO", 0), ("neck", 3)]);
    let mut base = tree(&[("torso", 0), ("neck", 1)]);
    assert_eq!(numbers(&body, &[]), [0, 1, 2, 3, 4]);
    assert_eq!(numbers(&body, &[base.clone()]), [0, 3, 4, 1, 2]);

    for (node, number) in base.nodes.iter_mut().zip([0, 20, 7]) {
        node.part_number = Some(number);
    }
    assert_eq!(numbers(&body, &[base.clone()]), [0, 21, 22, 20, 7]);
    // A text supermodel is numbered against its own supermodel first.
    let chained = numbers(&body, &[tree(&[("torso", 0)]), base]);
    assert_eq!(chained[3], 20);
    assert!(chained[1] > 20 && chained[4] > chained[2]);
}

#[test]
fn names_survive_in_either_encoding() {
    let model = model([
        ("café", None, NodeKind::Dummy),
        ("Ã©", Some(0), NodeKind::Dummy),
        ("剣", Some(0), NodeKind::Dummy),
    ]);
    let (raw, _) = written(&model, Game::K1);
    assert_eq!(
        &raw.get::<[u8; 5]>(raw.follow(raw.follow(184))),
        b"caf\xe9\0"
    );
    assert_eq!(
        Vec::from_iter(raw.read().unwrap().nodes.iter().map(|node| &*node.name)),
        ["café", "Ã©", "剣"]
    );
}

#[test]
fn what_does_not_fit_is_refused_by_name() {
    let large = |count| {
        with_mesh(build!(Mesh {
            positions: vec![[0.0; 3]; count],
            ..Mesh::default()
        }))
    };
    assert!(write_binary(&large(65_535), &WriteOptions::default()).is_ok());
    assert_eq!(
        refusal(&large(65_536)),
        "cannot write node \"plate\": the mesh has 65536 vertices, and 65535 fit"
    );

    let mut bony = with_mesh(rectangle(skin_of(0..18)));
    bony.nodes.resize(
        18,
        build!(Node {
            parent: Some(0),
            ..Node::default()
        }),
    );
    assert!(refusal(&bony).ends_with("the skin has 18 bones, and 17 fit"));

    let textured = with_mesh(build!(Mesh {
        texture: Some("x".repeat(32)),
        ..Mesh::default()
    }));
    assert!(refusal(&textured).ends_with("is too long: 32 bytes, and 31 fit"));

    let long = animated(
        ControllerId::Scale,
        Keys::evenly_spaced(30.0, vec![[1.0]; 70_000]),
    );
    assert!(refusal(&long).contains("too many keys"));
}

#[test]
fn an_unsound_model_is_refused_instead_of_written() {
    let change = |change: fn(&mut Mesh)| {
        let mut mesh = rectangle(MeshKind::Rigid);
        change(&mut mesh);
        refusal(&with_mesh(mesh))
    };
    assert!(change(|mesh| mesh.triangles[0][0] = 6).contains("a vertex that it lacks"));
    assert!(change(|mesh| mesh.uvs.truncate(2)).contains("differ in length"));
    assert!(change(|mesh| mesh.positions[0][0] = f32::NAN).contains("NaN"));
    assert!(change(|mesh| mesh.kind = skin_of([2])).contains("not a node"));
    assert!(change(|mesh| mesh.kind = skin_of([0, 0])).contains("twice"));

    let breadth_first =
        [None, Some(0), Some(0), Some(1)].map(|parent| ("a", parent, NodeKind::Dummy));
    assert!(refusal(&model(breadth_first)).contains("node 3 is out of tree order"));
    let (number, columns) = (8, 1);
    let narrow = ControllerId::Unknown { number, columns };
    assert!(refusal(&animated(narrow, Keys::linear([(0.0, [1.0])]))).contains("no file can hold"));
}
