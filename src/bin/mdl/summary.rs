//! What the tool tells of a model, in the same terms for every format. It is also the JSON.

use std::collections::HashSet;

use serde::Serialize;

#[derive(Default, Serialize)]
pub struct Summary {
    pub file: String,
    pub format: String,
    /// The name inside the file.
    pub name: String,
    /// Parents may come after their children.
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub textures: Vec<Resource>,
    pub animations: Vec<Animation>,
    /// The nearest first.
    pub supermodels: Vec<Resource>,
    /// Models that it places or emits.
    pub references: Vec<Resource>,
    pub missing: Vec<Missing>,
    /// Faults that do not stop it from loading, other than missing files.
    pub warnings: Vec<String>,
    /// The textures whose reflection and bump maps are drawn too, in lower case.
    #[serde(skip)]
    pub surface_textures: HashSet<String>,
}

#[derive(Serialize)]
pub struct Node {
    pub name: String,
    pub kind: &'static str,
    pub parent: Option<usize>,
}

#[derive(Serialize)]
pub struct Mesh {
    pub name: String,
    pub vertices: usize,
    pub triangles: usize,
    pub textures: Vec<String>,
    /// Whether it shows by default.
    pub drawn: bool,
}

#[derive(Serialize)]
pub struct Animation {
    pub name: String,
    /// In seconds.
    pub length: f32,
    pub events: usize,
}

/// Something that a model names, and the file that holds it.
#[derive(Serialize)]
pub struct Resource {
    pub name: String,
    pub file: Option<String>,
}

#[derive(Serialize)]
pub struct Missing {
    pub kind: &'static str,
    pub name: String,
}

impl Resource {
    pub fn new(name: &str, file: Option<String>) -> Self {
        let name = name.to_owned();
        Self { name, file }
    }
}

impl Summary {
    /// Adds every resource that has no file to what is missing.
    pub fn note_missing(&mut self) {
        let lists = [
            ("supermodel", &self.supermodels),
            ("texture", &self.textures),
            ("referenced model", &self.references),
        ];
        for (kind, resources) in lists {
            for resource in resources.iter().filter(|resource| resource.file.is_none()) {
                let name = resource.name.clone();
                self.missing.push(Missing { kind, name });
            }
        }
    }
}

impl std::fmt::Display for Missing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {:?}", self.kind, self.name)
    }
}
