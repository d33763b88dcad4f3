//! Gathering what a writer has to say about a model.

use std::collections::HashSet;

use super::{Mesh, Model};
use crate::format::{Cause, FormatError};

/// How many names one warning lists.
const MOST_NAMED: usize = 4;

pub(super) struct Warnings<'a> {
    model: &'a Model,
    found: Vec<FormatError>,
}

impl<'a> Warnings<'a> {
    pub fn of(model: &'a Model) -> Self {
        let found = Vec::new();
        Self { model, found }
    }

    /// Adds one warning for all the names, unless there are none.
    pub fn add<'n>(
        &mut self,
        finding: &str,
        names: impl IntoIterator<Item = &'n str>,
        advice: &'static str,
    ) {
        let mut seen = HashSet::new();
        let names = Vec::from_iter(names.into_iter().filter(|name| seen.insert(*name)));
        let listed = names.iter().take(MOST_NAMED);
        let listed = Vec::from_iter(listed.map(|name| format!("{name:?}"))).join(", ");
        let what = match names.len() {
            0 => return,
            1..=MOST_NAMED => format!("{finding}: {listed}"),
            count => format!("{finding}: {listed} and {} more", count - MOST_NAMED),
        };
        self.found.push(Cause::Doubtful { what, advice }.into());
    }

    /// Adds one warning for all the meshes that a finding applies to.
    pub fn add_meshes(
        &mut self,
        finding: &str,
        applies: impl Fn(&Mesh) -> bool,
        advice: &'static str,
    ) {
        let nodes = self.model.nodes.iter();
        let nodes = nodes.filter(|node| node.mesh().is_some_and(&applies));
        self.add(finding, nodes.map(|node| &*node.name), advice);
    }

    pub fn finish(self) -> Vec<FormatError> {
        self.found
    }
}
