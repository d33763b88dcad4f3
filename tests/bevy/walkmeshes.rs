//! Walkmeshes and the ray query.

use bevy::{ecs::system::RunSystemOnce, math::bounding::Aabb3d, prelude::*};
use bevy_mdl::walkmesh::*;

use crate::support::{TestApp, assert_near};

const STONE: SurfaceMaterial = SurfaceMaterial(4);
const OBSCURING: SurfaceMaterial = SurfaceMaterial(2);
const NON_WALK: SurfaceMaterial = SurfaceMaterial(7);
const TRANSPARENT: SurfaceMaterial = SurfaceMaterial(8);

/// A room with a stone floor from (0, 0) to (10, 10), whose node is 1 m up.
pub fn room(name: &str, more_nodes: &str, animations: &str) -> String {
    format!(
        "newmodel {name}\nclassification other\nbeginmodelgeom {name}
        node dummy {name}\n parent NULL\nendnode
        node aabb floor\n parent {name}\n position 0 0 1
          verts 4\n 0 0 0\n 10 0 0\n 10 10 0\n 0 10 0
          faces 2\n 0 1 2 1 0 0 0 4\n 0 2 3 1 0 0 0 4
        endnode\n{more_nodes}\nendmodelgeom {name}\n{animations}\ndonemodel {name}\n"
    )
}

/// Level squares from -1 to 1, each at a height, of a material, and facing up or down.
fn storeys(storeys: &[(f32, SurfaceMaterial, Dir3)]) -> Walkmesh {
    let (mut positions, mut triangles, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    for (first, &(y, material, facing)) in (0..).step_by(4).zip(storeys) {
        positions.extend(
            [(-1., -1.), (-1., 1.), (1., 1.), (1., -1.)].map(|(x, z)| vec3(x * facing.y, y, z)),
        );
        triangles.extend([[first, first + 1, first + 2], [first, first + 2, first + 3]]);
        materials.extend([material; 2]);
    }
    Walkmesh::new(positions, triangles, materials).unwrap()
}

fn down_from(y: f32) -> Ray3d {
    Ray3d::new(Vec3::Y * y, Dir3::NEG_Y)
}

fn distance(app: &mut TestApp, purpose: RayPurpose) -> Option<f32> {
    let cast = move |rays: RayQuery| Some(rays.cast(down_from(10.0), 20.0, purpose)?.distance);
    app.world_mut().run_system_once(cast).unwrap()
}

#[test]
fn a_ray_gives_the_nearest_hit_that_passes_the_filter() {
    let mesh = storeys(&[
        (0.0, STONE, Dir3::Y),
        (2.0, NON_WALK, Dir3::Y),
        (1.0, STONE, Dir3::Y),
    ]);
    let placed = Transform::from_xyz(0.0, 1.0, 0.0)
        .with_scale(Vec3::splat(2.0))
        .into();
    let hit = mesh
        .cast_ray(&placed, down_from(10.0), 20.0, |_| true)
        .unwrap();
    assert_eq!(
        (hit.distance, hit.point, hit.normal, hit.material),
        (5.0, Vec3::Y * 5.0, Dir3::Y, NON_WALK)
    );
    let hit = mesh
        .cast_ray(&placed, down_from(10.0), 20.0, |material| material == STONE)
        .unwrap();
    assert_eq!((hit.distance, hit.face / 2), (7.0, 2));
    assert_eq!(mesh.cast_ray(&placed, down_from(10.0), 4.9, |_| true), None);
    assert_eq!(mesh.cast_ray(&placed, down_from(0.9), 20.0, |_| true), None);
}

#[test]
fn ground_ignores_lids_and_what_does_not_block_movement() {
    let mesh = storeys(&[
        (0.0, STONE, Dir3::Y),
        (1.0, OBSCURING, Dir3::Y),
        (2.0, NON_WALK, Dir3::NEG_Y),
    ]);
    let ground = mesh
        .ground(&GlobalTransform::IDENTITY, Vec3::Y * 3.0, &default())
        .unwrap();
    assert_eq!((ground.point, ground.material), (Vec3::ZERO, STONE));
}

#[test]
fn faulty_geometry_is_refused_or_skipped() {
    let positions = vec![Vec3::ZERO, Vec3::X, Vec3::Z, Vec3::NAN];
    assert!(Walkmesh::new(positions.clone(), vec![[0, 1, 4]], vec![STONE]).is_none());
    let mesh = Walkmesh::new(
        positions,
        vec![[0, 1, 1], [0, 1, 3], [0, 2, 1]],
        vec![STONE; 3],
    )
    .unwrap();
    assert_eq!(
        Vec::from_iter(
            mesh.faces(&GlobalTransform::IDENTITY)
                .map(|face| face.index)
        ),
        [2]
    );
    assert_eq!(
        mesh.cast_ray(
            &GlobalTransform::from_scale(Vec3::ZERO),
            down_from(1.0),
            9.0,
            |_| true
        ),
        None
    );
}

#[test]
fn an_aabb_node_is_queried_in_world_space_and_not_drawn() {
    let mut app = TestApp::new();
    app.file("hall.mdl", room("hall", "", ""));
    let root = app.spawn_with("hall.mdl", Transform::from_xyz(100.0, 0.0, 0.0));
    let floor = app.node(root, "floor");
    assert_eq!(app.get::<Walkmesh>(floor).triangles().len(), 2);
    assert!(app.get::<bevy_mdl::MdlInstance>(root).meshes().is_empty());

    let query = move |walkmeshes: Walkmeshes| {
        let (entity, ground) = walkmeshes.ground(vec3(103.0, 5.0, -4.0)).unwrap();
        assert_eq!(
            (entity, walkmeshes.table().name(ground.material)),
            (floor, Some("stone"))
        );
        assert_near(ground.point, [103.0, 1.0, -4.0]);
        assert_near(*ground.normal, Vec3::Y);
        assert_eq!(walkmeshes.ground(vec3(103.0, 5.0, 4.0)), None);
        let faces = |y| {
            walkmeshes
                .faces_in_box(Aabb3d::new(vec3(103.0, y, -4.0), Vec3::ONE))
                .count()
        };
        assert_eq!([faces(1.5), faces(2.5)], [2, 0]);
    };
    app.world_mut().run_system_once(query).unwrap();
}

#[test]
fn the_ray_query_follows_the_surface_table_across_walkmeshes() {
    let mut app = TestApp::new();
    let [_, glass, _] =
        [(0.0, STONE), (2.0, TRANSPARENT), (1.0, OBSCURING)].map(|(y, material)| {
            app.world_mut()
                .spawn(storeys(&[(y, material, Dir3::Y)]))
                .id()
        });
    app.update();
    assert_eq!(distance(&mut app, RayPurpose::Bounce), Some(8.0));
    assert_eq!(distance(&mut app, RayPurpose::Sight), Some(9.0));

    app.world_mut()
        .resource_mut::<SurfaceTable>()
        .set(OBSCURING, "mist", SurfaceFlags::empty());
    assert_eq!(distance(&mut app, RayPurpose::Sight), Some(10.0));
    app.world_mut().despawn(glass);
    app.update();
    assert_eq!(distance(&mut app, RayPurpose::Bounce), Some(10.0));
}

#[test]
fn the_app_can_replace_the_ray_query() {
    let mut app = TestApp::new();
    app.world_mut().spawn(storeys(&[(9.0, STONE, Dir3::Y)]));
    app.insert_resource(CustomRayQuery::new(|ray, _, purpose| {
        let distance = if purpose == RayPurpose::Bounce {
            3.0
        } else {
            f32::NAN
        };
        Some(RayHit::new(ray, distance, Vec3::Y))
    }));
    app.update();
    assert_eq!(distance(&mut app, RayPurpose::Bounce), Some(3.0));
    assert_eq!(distance(&mut app, RayPurpose::Sight), None);
    assert_eq!(
        RayHit::new(down_from(1.0), 1.0, Vec3::Y * -2.0).normal,
        Vec3::Y
    );
}

mod corpus {
    use bevy::math::{DVec3, bounding::IntersectsVolume};

    use super::*;

    /// Where a ray meets a triangle's plane, if that is on the inner side of all three edges.
    fn intersect(ray: Ray3d, corners: [Vec3; 3]) -> Option<f32> {
        let [a, b, c] = corners.map(|corner| corner.as_dvec3());
        let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3());
        let normal = (b - a).cross(c - a);
        let distance = (a - origin).dot(normal) / direction.dot(normal);
        let point = origin + direction * distance;
        let is_inside =
            |(from, to): (DVec3, DVec3)| (to - from).cross(point - from).dot(normal) >= 0.0;
        (distance >= 0.0 && [(a, b), (b, c), (c, a)].into_iter().all(is_inside))
            .then_some(distance as f32)
    }

    /// Compares each kind of query with a search of every face, and counts the hits.
    fn compare(mesh: &Walkmesh, placed: &GlobalTransform, table: &SurfaceTable) -> usize {
        let corners = |triangle: &[u32; 3]| {
            triangle.map(|index| placed.transform_point(mesh.positions()[index as usize]))
        };
        let faces = Vec::from_iter(mesh.triangles().iter().map(corners));
        let nearest = |ray, passes: &dyn Fn(usize) -> bool| {
            let faces = faces.iter().enumerate().filter(|(index, _)| passes(*index));
            faces
                .filter_map(|(_, &corners)| intersect(ray, corners))
                .reduce(f32::min)
        };
        let mut random = fastrand::Rng::with_seed(1);
        let mut hits = 0;
        for _ in 0..200 {
            let [near, aim] = [(); 2].map(|()| {
                let offset = Vec3::from([(); 3].map(|()| random.f32() * 4.0 - 2.0));
                random.choice(&faces).unwrap().iter().sum::<Vec3>() / 3.0 + offset
            });
            let ray = Ray3d::new(near, Dir3::new(aim - near).unwrap());
            let is_ground = |index: usize| {
                let [a, b, c] = faces[index];
                (b - a).cross(c - a).y > 0.0
                    && table
                        .flags(mesh.materials()[index])
                        .contains(SurfaceFlags::BLOCKS_MOVEMENT)
            };
            for (got, wanted) in [
                (
                    mesh.cast_ray(placed, ray, f32::INFINITY, |_| true),
                    nearest(ray, &|_| true),
                ),
                (
                    mesh.ground(placed, near, table),
                    nearest(Ray3d::new(near, Dir3::NEG_Y), &is_ground),
                ),
            ] {
                assert_eq!(
                    got.is_some(),
                    wanted.is_some(),
                    "{ray:?}: {got:?}, {wanted:?}"
                );
                if let Some((got, wanted)) = got.zip(wanted) {
                    assert!(
                        (got.distance - wanted).abs() < 2e-3 * wanted.max(1.0),
                        "{got:?}, {wanted}"
                    );
                    hits += 1;
                }
            }

            let bounds = Aabb3d::new(near, Vec3::splat(1.5));
            let overlaps = |face: &WalkmeshFace| {
                Aabb3d::from_point_cloud(Isometry3d::IDENTITY, faces[face.index].into_iter())
                    .intersects(&bounds)
            };
            assert_eq!(
                Vec::from_iter(mesh.faces_in_box(placed, bounds)),
                Vec::from_iter(mesh.faces(placed).filter(overlaps))
            );
        }
        hits
    }

    #[test]
    #[ignore = "needs BEVY_MDL_CORPUS"]
    fn queries_agree_with_brute_force() {
        let mut app = TestApp::new();
        let placement = Transform::from_xyz(5.0, -2.0, 9.0)
            .with_rotation(Quat::from_rotation_y(0.7))
            .with_scale(vec3(1.5, 1.0, 0.8));
        for name in ["602dand", "armory_1", "m02aa_09b", "m08aa_08b", "m44aa_04a"] {
            for file in [format!("{name}.mdx"), format!("{name}.mdl")] {
                app.file(
                    &file,
                    std::fs::read(crate::corpus_path::corpus("kotor/rooms").join(&file)).unwrap(),
                );
            }
            app.spawn_with(&format!("{name}.mdl"), placement);
        }
        let mut walkmeshes = app.world_mut().query::<(&Walkmesh, &GlobalTransform)>();
        let hits = Vec::from_iter(
            walkmeshes
                .iter(app.world())
                .map(|(mesh, placed)| compare(mesh, placed, &default())),
        );
        assert!(
            hits.len() >= 4 && hits.iter().all(|&hits| hits > 50),
            "{hits:?}"
        );
    }
}
