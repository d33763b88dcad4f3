use std::collections::{HashMap, HashSet};

use bevy_mdl::{
    effects::{Emission, ParticleEmitter},
    format::kotor::{self, ControllerId, EmitterProperty, NodeKind},
};

use super::*;
use crate::{corpus_path::corpus, models::triangle, support::files_below};

/// Each real model that has emitters, as an app's file and as plain data.
fn add_models(app: &mut TestApp) -> Vec<(String, kotor::Model)> {
    let mut models = Vec::new();
    for path in files_below(&corpus("kotor")) {
        if !path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("mdl"))
        {
            continue;
        }
        let (mdl, mdx) = (
            std::fs::read(&path).unwrap(),
            std::fs::read(path.with_extension("mdx")).ok(),
        );
        if let Ok(model) = kotor::parse(&mdl, mdx.as_deref())
            && (model.nodes.iter()).any(|node| matches!(node.kind, NodeKind::Emitter(_)))
        {
            let stem = format!("{}/{}", models.len(), model.name);
            app.file(&format!("{stem}.mdl"), mdl)
                .file(&format!("{stem}.mdx"), mdx.unwrap_or_default());
            models.push((format!("{stem}.mdl"), model));
        }
    }
    assert!(
        models.len() > 10,
        "only {} models have emitters",
        models.len()
    );
    models
}

/// The greatest value that a property of an emitter has at rest or in any key.
fn greatest(model: &kotor::Model, node: usize, property: EmitterProperty) -> f32 {
    let id = ControllerId::Emitter(property);
    let animated = model.animations.iter().flat_map(|it| &it.nodes);
    let tracks = animated
        .filter(|it| it.target == Some(node))
        .flat_map(|it| &it.controllers);
    let keys = tracks
        .filter(|track| track.id == id)
        .flat_map(|track| track.keys.rows());
    let rest = model.nodes[node].rest_value(id).unwrap_or_default()[0];
    keys.map(|row| row[0]).fold(rest, f32::max)
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn an_emitter_is_silent_only_if_its_file_switches_it_off() {
    let mut app = TestApp::new();
    let target = app
        .world_mut()
        .spawn(Transform::from_xyz(0.0, 50.0, 0.0))
        .id();
    let (mut count, mut off, mut unexplained) = (0, 0, Vec::new());
    for (path, model) in add_models(&mut app) {
        let root = app.spawn_with(&path, ParticleTarget(target));
        let nodes = app.get::<MdlInstance>(root).nodes().to_vec();
        let is_emitter = |&node: &usize| matches!(model.nodes[node].kind, NodeKind::Emitter(_));
        let mut silent = HashSet::<usize>::from_iter((0..nodes.len()).filter(is_emitter));
        count += silent.len();
        // A game moves trails and sets off explosions. Some rates are raised for one key only.
        let mut run = |app: &mut TestApp| {
            for _ in 0..40 {
                transform(app, root).translation.x += 0.1;
                for &node in &silent {
                    app.world_mut()
                        .get_mut::<EmitterParticles>(nodes[node])
                        .unwrap()
                        .detonate();
                }
                app.step(1.0 / 30.0);
                silent.retain(|&node| app.get::<EmitterParticles>(nodes[node]).is_empty());
            }
            silent.clone()
        };
        let mut left = run(&mut app);
        for clip in &model.animations {
            for node in &clip.nodes {
                let rates = ControllerId::Emitter(EmitterProperty::Birthrate);
                let tracks = node.controllers.iter().filter(|track| track.id == rates);
                let keys = tracks.flat_map(|track| track.keys.times().zip(track.keys.rows()));
                if let Some((time, _)) = keys.max_by(|a, b| a.1[0].total_cmp(&b.1[0]))
                    && node.target.is_some_and(|node| left.contains(&node))
                {
                    app.animate(root, |animator| {
                        _ = animator
                            .start(&clip.name)
                            .set_fade(0.0)
                            .seek(time)
                            .set_speed(0.0)
                    });
                    left = run(&mut app);
                }
            }
        }
        for node in left {
            let [rate, life] = [EmitterProperty::Birthrate, EmitterProperty::LifeExpectancy]
                .map(|it| greatest(&model, node, it));
            match rate < 1.0 || life == 0.0 {
                true => off += 1,
                false => unexplained.push(format!(
                    "{path} {}: rate {rate}, life {life}",
                    model.nodes[node].name
                )),
            }
        }
        app.world_mut().despawn(root);
    }
    println!("{off} of {count} emitters never have a birth rate and a life");
    assert!(unexplained.is_empty(), "{unexplained:#?}");
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_real_placeable_throws_chunks_when_it_dies() {
    let mut app = TestApp::new();
    for name in ["plc_holoart2.mdl", "plc_holoart2.mdx"] {
        app.file(
            name,
            std::fs::read(corpus("kotor/effects").join(name)).unwrap(),
        );
    }
    // The corpus lacks the game's own chunk.
    app.file(
        "plc_chunkybit01.mdl",
        crate::models::model("NULL", &triangle("bit", "root", "")),
    );
    let root = app.spawn("plc_holoart2.mdl");
    app.animate(root, |animator| _ = animator.play("die"));
    app.step(0.05);
    let chunks = app.get::<Children>(app.node(root, "ChunkyEmitTech50"));
    let is_shown = |chunk: &Entity| app.get::<MdlInstance>(*chunk).is_ready();
    assert_eq!(chunks.iter().filter(is_shown).count(), 8);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_emitter_runs_a_minute_finite_and_bounded() {
    let mut app = TestApp::new();
    let mut models = Vec::new();
    for (path, model) in add_models(&mut app) {
        let clips = Vec::from_iter(model.animations.into_iter().map(|clip| clip.name));
        models.push((app.spawn(&path), clips));
    }

    const FRAMES: usize = 300;
    let mut emitters = app
        .world_mut()
        .query::<(Entity, &Name, &ParticleEmitter, &EmitterParticles)>();
    let mut peaks = HashMap::new();
    for frame in 0..FRAMES {
        // The clips take turns, since most emitters are off until one switches them on.
        for (root, clips) in &models {
            let turn = FRAMES / clips.len().clamp(1, FRAMES);
            if let Some(clip) = clips.get(frame / turn).filter(|_| frame % turn == 0) {
                app.world_mut()
                    .get_mut::<MdlAnimator>(*root)
                    .unwrap()
                    .play(clip);
            }
        }
        app.step(60.0 / FRAMES as f32);
        for (entity, name, emitter, particles) in emitters.iter(app.world()) {
            let is_bolt = matches!(emitter.emission, Emission::Lightning { .. });
            assert!(
                particles.len() < 1000 && (particles.len() > 1 || !is_bolt),
                "{name}: {}",
                particles.len()
            );
            for particle in particles.iter() {
                let numbers = [
                    particle.position,
                    particle.velocity,
                    particle.size.extend(particle.color.alpha),
                ];
                assert!(
                    numbers.iter().all(|numbers| numbers.is_finite()),
                    "{name}: {particle:?}"
                );
            }
            let peak = peaks.entry(entity).or_insert(0);
            *peak = particles.len().max(*peak);
        }
    }
    let emitted = peaks.values().filter(|&&peak| peak > 0).count();
    println!("{emitted} of {} emitters made particles", peaks.len());
    assert!(emitted * 2 > peaks.len());
}
