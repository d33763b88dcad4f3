//! Random models read back as they were written.

use bevy_mdl::format::{Interpolation, Keys, kotor::*};
use glam::{Quat, Vec3};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRng},
};

use super::{compare::assert_same, try_read};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Few, so that they repeat, and each awkward in its own way.
const NAMES: &[&str] = &[
    "arm", "ARM", "", "left arm", "arm 2", " a ", "NULL", "root", "neck_g", "7", "a#b", "a__dpl1",
    "2081__a", "endnode", "node", "é%41",
];

pub fn any_model() -> impl Strategy<Value = Model> {
    Just(()).prop_perturb(|(), rng| Random(rng).model())
}

struct Random(TestRng);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    fn flag(&mut self) -> bool {
        self.0.random()
    }

    fn numbers<const N: usize>(&mut self) -> [f32; N] {
        [(); N].map(|()| self.0.random_range(-2.0..2.0))
    }

    fn number(&mut self) -> f32 {
        self.numbers::<1>()[0]
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn many<T>(&mut self, count: usize, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| one(self)).collect()
    }

    fn some<T>(&mut self, one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = self.below(4);
        self.many(count, one)
    }

    fn resource(&mut self) -> Option<String> {
        let name = self.pick(NAMES);
        (!matches!(name, "" | "NULL")).then(|| name.into())
    }

    /// The parents of a tree, in tree order.
    fn tree(&mut self) -> Vec<Option<usize>> {
        let mut path = vec![0];
        let below_root = (1..1 + self.below(8)).map(|index| {
            path.truncate(1 + self.below(path.len()));
            let parent = path.last().copied();
            path.push(index);
            parent
        });
        std::iter::once(None).chain(below_root).collect()
    }

    fn model(&mut self) -> Model {
        let nodes = Vec::from_iter(self.tree().into_iter().map(|parent| self.node(parent)));
        let mut model = build!(Model {
            name: self.pick(NAMES).into(),
            supermodel: self.resource(),
            classification: self.pick(Classification::ALL),
            affected_by_fog: self.flag(),
            inheritance_root: self.below(nodes.len()),
            animations: self.some(|random| random.animation(&nodes)),
            unused_names: self.some(|random| random.pick(NAMES).into()),
            nodes,
            ..Model::default()
        });
        let rest = model.rest_transforms();
        for (node, own) in model.nodes.iter_mut().zip(&rest) {
            if let NodeKind::Mesh(mesh) = &mut node.kind
                && let MeshKind::Skin(skin) = &mut mesh.kind
            {
                skin.bones = self.many(2, |random| {
                    let node = random.below(rest.len());
                    let (_, rotation, translation) =
                        (rest[node].inverse() * *own).to_scale_rotation_translation();
                    Bone {
                        node,
                        rotation,
                        translation,
                    }
                });
            }
        }
        model
    }

    fn node(&mut self, parent: Option<usize>) -> Node {
        build!(Node {
            name: self.pick(NAMES).into(),
            parent,
            position: self.numbers().into(),
            orientation: Quat::from_array(self.numbers()).normalize(),
            kind: match self.below(7) {
                0 => NodeKind::Dummy,
                1 => NodeKind::Light(self.light().into()),
                2 => NodeKind::Emitter(self.emitter().into()),
                3 => NodeKind::Reference(Reference {
                    model: self.resource(),
                    reattachable: self.flag(),
                }),
                _ => NodeKind::Mesh(self.mesh().into()),
            },
            ..Node::default()
        })
    }

    fn light(&mut self) -> Light {
        build!(Light {
            color: self.numbers().into(),
            priority: self.0.random(),
            shadow: self.flag(),
            flares: self.some(|random| Flare {
                texture: random.resource(),
                size: random.number(),
                position: random.number(),
                color_shift: random.numbers().into(),
            }),
            ..Light::default()
        })
    }

    fn emitter(&mut self) -> Emitter {
        let property = self.pick(EmitterProperty::ALL);
        build!(Emitter {
            values: EmitterValues::default().with(property, self.number()),
            update: self.pick(UpdateMode::ALL),
            render: self.pick(RenderMode::ALL),
            blend: self.pick(BlendMode::ALL),
            flags: EmitterFlags::from_bits_truncate(self.0.random()),
            chunk: self.resource(),
            grid: self.0.random(),
            ..Emitter::default()
        })
    }

    fn mesh(&mut self) -> Mesh {
        let kind = self.below(5);
        let count = if kind == 0 {
            Mesh::SABER_VERTICES
        } else {
            3 + self.below(4)
        };
        let positions = self.many(count, Self::numbers);
        let faces = if kind == 1 { 1 } else { self.below(6) };
        let mut triangles = self.many(faces, |r| [(); 3].map(|()| r.below(count) as u32));
        let mut face_materials = self.many(faces, |random| random.0.random());
        let kind = match kind {
            0 => {
                (triangles, face_materials) = (Mesh::SABER_TRIANGLES.into(), vec![0; 12]);
                MeshKind::Saber
            }
            1 => MeshKind::Walkmesh(build!(Walkmesh {
                tree: vec![AabbNode {
                    min: Vec3::splat(-2.0),
                    max: Vec3::splat(2.0),
                    content: AabbContent::Triangle(0),
                }],
                room_links: self.some(|random| RoomLink {
                    edge: 1,
                    room: random.0.random(),
                }),
            })),
            2 => MeshKind::Dangly(Dangly {
                constraints: self.many(count, Self::number),
                period: self.number(),
                ..Dangly::default()
            }),
            3 => MeshKind::Skin(build!(Skin {
                bones: Vec::new(),
                joints: vec![[0, 1, 0, 0]; count],
                weights: self.many(count, |r| {
                    r.pick(&[[0.0; 4], [0.25, 0.75, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]])
                }),
            })),
            _ => MeshKind::Rigid,
        };
        let [uvs, lightmap_uvs, third] = [(); 3].map(|()| {
            let count = self.pick(&[0, count]);
            self.many(count, Self::numbers)
        });
        build!(Mesh {
            kind,
            colors: if self.flag() {
                positions.clone()
            } else {
                Vec::new()
            },
            positions,
            uvs,
            lightmap_uvs,
            extra_uvs: [third, Vec::new()],
            triangles,
            face_materials,
            texture: self.resource(),
            lightmap: self.resource(),
            alpha: self.number(),
            render: self.flag(),
            uv_animation: self.flag().then(|| UvAnimation {
                direction: self.numbers().into(),
                ..UvAnimation::default()
            }),
            ..Mesh::default()
        })
    }

    /// It drives every node but perhaps the last, whose name then stands for no node.
    fn animation(&mut self, geometry: &[Node]) -> Animation {
        let driven = geometry.len() - self.below(2);
        let nodes = geometry.iter().enumerate().map(|(index, node)| {
            let target = (index < driven).then_some(index);
            let ids = ControllerId::all_of(target.map_or(&NodeKind::Dummy, |_| &node.kind));
            let keyed = Vec::from_iter(ids.filter(|_| self.below(4) == 0));
            build!(AnimationNode {
                name: node.name.clone(),
                parent: node.parent,
                target,
                controllers: keyed.into_iter().map(|id| self.controller(id)).collect(),
            })
        });
        build!(Animation {
            nodes: nodes.collect(),
            name: self.pick(NAMES).into(),
            length: self.number().abs(),
            transition_time: self.number().abs(),
            root: self.pick(NAMES).into(),
            events: self.some(|random| Event {
                time: random.number(),
                name: random.pick(NAMES).into(),
            }),
        })
    }

    fn controller(&mut self, id: ControllerId) -> Controller {
        let is_curved = id != ControllerId::Orientation && self.flag();
        let interpolation = if is_curved {
            Interpolation::Bezier
        } else {
            Interpolation::Linear
        };
        let (times, rows) = (self.numbers::<2>(), self.numbers::<18>());
        let keys = Keys::new(id.columns(), interpolation, &times, &rows);
        Controller { id, keys }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_written_model_reads_back_the_same(
        model in any_model(),
    ) {
        let read = try_read(&write_text(&model)?)?;
        prop_assert_eq!(&read.warnings, &[]);
        assert_same(&model, &read);
    }
}

#[test]
fn an_unsound_model_is_not_written() {
    let error = write_text(&Model::default()).unwrap_err();
    assert!(error.to_string().contains("no root node"));
}
