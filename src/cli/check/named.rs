//! Following a model to the other models that loading it would load.

use std::collections::HashSet;

use super::model::{Findings, Named, Reading};
use crate::{cli::identity::Identity, format::limits};

/// A model that shows as part of the checked one, or that one itself.
pub struct Shown {
    pub model: Named,
    pub warnings: Vec<String>,
}

/// The checked model first, and then each model that it references, however indirectly.
pub fn shown_with(
    read: &dyn Fn(&Named) -> Reading,
    checked: &Named,
    findings: &Findings,
) -> Vec<Shown> {
    let mut walk = Walk {
        read,
        through: Vec::new(),
        visited: HashSet::new(),
        shown: Vec::new(),
    };
    walk.visit(checked, findings);
    walk.shown
}

struct Walk<'a> {
    read: &'a dyn Fn(&Named) -> Reading,
    /// The models that lead to the current one, outermost first.
    through: Vec<Identity>,
    visited: HashSet<Identity>,
    shown: Vec<Shown>,
}

impl Walk<'_> {
    fn visit(&mut self, model: &Named, findings: &Findings) {
        if !self.visited.insert(model.identity.clone()) {
            return;
        }
        let warnings = findings.warnings.clone();
        let (index, model) = (self.shown.len(), model.clone());
        self.through.push(model.identity.clone());
        self.shown.push(Shown { model, warnings });
        for reference in &findings.references {
            if let Err(warning) = self.follow(reference) {
                self.shown[index].warnings.push(warning);
            }
        }
        self.through.pop();
    }

    fn follow(&mut self, reference: &Named) -> Result<(), String> {
        let Named { path, identity } = reference;
        if self.through.contains(identity) || self.through.len() >= limits::CHAIN.max {
            return Err(format!(
                "the referenced model {path:?} is ignored: its chain of files never ends"
            ));
        }
        let reading = (self.read)(reference);
        let findings = reading
            .map_err(|failure| format!("the referenced model {path:?} is broken: {failure}"))?;
        self.visit(reference, &findings);
        Ok(())
    }
}
