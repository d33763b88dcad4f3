//! What the tool tells of a model, in the same terms for every format. It is also the JSON.

use serde::Serialize;

#[derive(Serialize)]
pub struct Summary {
    pub file: String,
    pub format: String,
    /// The name inside the file.
    pub name: String,
    /// What a template is put together from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<ShownPart>,
    /// Parents may come after their children.
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub textures: Vec<Resource>,
    pub animations: Vec<Animation>,
    /// Those of its supermodels that it does not replace.
    pub inherited_animations: Vec<Inherited>,
    /// The nearest first.
    pub supermodels: Vec<Resource>,
    /// Models that it places or emits.
    pub references: Vec<Resource>,
    pub missing: Vec<Missing>,
    /// Faults that do not stop it from loading, other than missing files.
    pub warnings: Vec<String>,
    /// Known only where textures are decoded.
    #[serde(skip)]
    pub missing_maps: Vec<MissingMap>,
}

#[derive(Serialize)]
pub struct ShownPart {
    pub part: &'static str,
    pub model: String,
    /// It replaces the model's own textures.
    pub texture: Option<String>,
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

#[derive(Clone, Serialize)]
pub struct Animation {
    pub name: String,
    /// In seconds.
    pub length: f32,
    pub events: usize,
    pub event_names: Vec<String>,
}

impl Animation {
    pub fn new(name: String, length: f32, event_names: Vec<String>) -> Self {
        let events = event_names.len();
        Self {
            name,
            length,
            events,
            event_names,
        }
    }
}

#[derive(Serialize)]
pub struct Inherited {
    #[serde(flatten)]
    pub animation: Animation,
    /// The name of the supermodel.
    pub from: String,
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

/// A reflection or bump map that was not found.
pub struct MissingMap {
    pub name: String,
    /// The texture whose TXI names it.
    pub owner: String,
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
