use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use bevy_mdl::effects::{Emission, ParticleEmitter};

use super::*;
use crate::corpus_path::corpus;

fn files_below(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files_below(&path, files)
        } else {
            files.push(path)
        }
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_emitter_runs_a_minute_finite_and_bounded() {
    let mut files = Vec::new();
    files_below(&corpus("kotor"), &mut files);
    files.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("mdl"))
    });

    let mut app = TestApp::new();
    let mut models = Vec::new();
    for (index, path) in files.iter().enumerate() {
        let bytes = std::fs::read(path).unwrap();
        let words = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if ["fountain", "single", "explosion", "lightning"]
            .iter()
            .any(|word| words.contains(word))
        {
            if let Ok(mdx) = std::fs::read(path.with_extension("mdx")) {
                app.file(&format!("{index}.mdx"), mdx);
            }
            let name = format!("{index}.mdl");
            let root = app.file(&name, bytes).spawn(&name);
            let clips = app
                .get::<MdlInstance>(root)
                .animations()
                .map(|clip| clip.name().to_owned());
            models.push((root, clips.collect::<Vec<_>>()));
        }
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
