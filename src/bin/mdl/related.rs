//! The other files that a KotOR model names.

use std::{collections::HashMap, path::PathBuf, sync::Mutex};

use bevy_mdl::format::{
    files::{Files, join},
    kotor::{self, Model},
    limits,
};

use crate::{input::Surroundings, summary::Resource};

/// The supermodel that each supermodel names, by folder and file. Thousands of models share a few.
#[derive(Default)]
pub struct SupermodelNames(Mutex<HashMap<(Option<PathBuf>, String), Option<String>>>);

/// A model's supermodels, the nearest first, and why the chain stops early if it does.
#[derive(Default)]
pub struct Chain {
    /// Only the last can be missing.
    pub links: Vec<Resource>,
    pub fault: Option<String>,
}

impl Surroundings<'_> {
    /// Looks for a name with each of some endings. A loose file wins, whatever its ending.
    pub async fn resource(&self, name: &str, suffixes: &[&str]) -> Resource {
        let mut paths = suffixes
            .iter()
            .filter_map(|suffix| join("", &format!("{name}{suffix}")));
        for path in paths.clone() {
            if let Some(found) = self.find_loose(&path).await {
                return Resource::new(name, Some(found));
            }
        }
        Resource::new(name, paths.find_map(|path| self.find_installed(&path)))
    }

    /// Follows the supermodels of the model at `path`.
    pub async fn chain(&self, path: &str, model: &Model) -> Chain {
        let mut chain = Chain::default();
        let mut next = model.supermodel.clone();
        while let Some(name) = next.take() {
            let link = self.resource(&name, kotor::MODEL_SUFFIXES).await;
            if let Some(file) = &link.file {
                if file == path || chain.links.iter().any(|earlier| earlier.file == link.file) {
                    chain.fault = Some(format!("the supermodel {name:?} is part of a cycle"));
                    break;
                }
                if let Err(cause) = limits::CHAIN.check(chain.links.len() + 1) {
                    chain.fault = Some(cause.to_string());
                    break;
                }
                next = self.supermodel_of(file).await;
            }
            chain.links.push(link);
        }
        chain
    }

    async fn supermodel_of(&self, file: &str) -> Option<String> {
        let known = &self.sources.supermodel_names.0;
        let key = (
            self.disk.as_ref().map(|disk| disk.root.clone()),
            file.to_owned(),
        );
        if let Some(name) = known.lock().ok()?.get(&key) {
            return name.clone();
        }
        let name = kotor::supermodel(&self.read(file).await?);
        known.lock().ok()?.insert(key, name.clone());
        name
    }
}
