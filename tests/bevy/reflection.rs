//! What inspectors and scenes see of the public types.

use std::any::TypeId;

use bevy::prelude::*;
use bevy_mdl::{area::*, effects::*, gameplay::*, material::*, walkmesh::*, *};

use crate::support::TestApp;

/// The names of those of the types that are not registered with this type data.
macro_rules! lacking {
    ($data:ty: $($type:ty),+ $(,)?) => {{
        let app = TestApp::new();
        let registry = app.world().resource::<AppTypeRegistry>().read();
        let types = [$((TypeId::of::<$type>(), stringify!($type))),+];
        let lacking = types.into_iter().filter(|&(id, _)| registry.get_type_data::<$data>(id).is_none());
        Vec::from_iter(lacking.map(|(_, name)| name))
    }};
}

#[test]
fn components_are_registered() {
    let lacking = lacking!(ReflectComponent:
        AlwaysPosed, AttachedTo, Attachments, MdlAnimator, MdlBody, MdlControls, MdlFollowBones, MdlInstance,
        MdlRoot, MdlRootMotion, MdlSkin, MdlTorsoTwist, MdlVariants, PartOf,
        Area, AreaViewer, DoorHook, NoRoomCulling, Room, Walkmesh,
        Blade, Dangly, EmitterParticles, LensFlare, MdlLight, ParticleEmitter, ParticleSeed,
        ParticleTarget, PrewarmParticles, Saber, SaberGlow,
        Activity, AttachmentPoint, BoneControllers, Hitboxes, LinearMovement, MdlTransitions,
        WolfEtBody, WolfEtClip,
        GameLook, Grass, MdlFade, MdlHologram, MdlSurface, MdlTextureOverride,
    );
    assert!(lacking.is_empty(), "{lacking:?}");
}

#[test]
fn resources_are_registered() {
    let lacking = lacking!(ReflectResource:
        DanglySettings, FlareSettings, GrassSettings, install::GameInstalls, MdlAnimationSettings, MdlLightSettings,
        MdlMaterialSettings, ParticleSettings, SaberSettings, SurfaceTable, Wind,
    );
    assert!(lacking.is_empty(), "{lacking:?}");
}

#[test]
fn events_are_registered() {
    let lacking = lacking!(ReflectEvent: MdlAnimationEvent, MdlAnimationFinished, MdlReady);
    assert!(lacking.is_empty(), "{lacking:?}");
}

#[test]
fn every_type_path_that_version_1_registered_is_still_there() {
    let app = TestApp::new();
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let paths = include_str!("../samples/type_paths.txt").lines();
    let lost = Vec::from_iter(paths.filter(|path| registry.get_with_type_path(path).is_none()));
    assert!(lost.is_empty(), "{lost:#?}");
}
