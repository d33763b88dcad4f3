//! Writes small data files. The benchmark uses it too.

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

/// A binary 2DA. Equal cells share a string, every row is labelled 9, and the pool's size is 0.
pub fn binary_table(columns: &[&str], cells: &[&str]) -> Vec<u8> {
    let rows = cells.len() / columns.len();
    let mut bytes = format!("2DA V2.b\n{}\t\0", columns.join("\t")).into_bytes();
    bytes.extend(words(&[rows as u32]));
    bytes.extend(b"9\t".repeat(rows));
    let (mut pool, mut offsets) = (Vec::new(), std::collections::HashMap::new());
    for cell in cells {
        let offset = offsets.entry(cell).or_insert_with(|| {
            let offset = u16::try_from(pool.len()).unwrap();
            pool.extend(cell.bytes().chain([0]));
            offset
        });
        bytes.extend(offset.to_le_bytes());
    }
    [bytes, vec![0, 0], pool].concat()
}

/// The value of a GFF field.
#[derive(Clone)]
pub enum Stored {
    /// A type, and the four bytes of the field's record.
    Word(u32, u32),
    /// A type, and its bytes in the field data.
    Data(u32, Vec<u8>),
    /// Structs with their ids.
    List(Vec<(u32, Fields)>),
}

pub type Fields = Vec<(&'static str, Stored)>;

pub fn int(value: i32) -> Stored {
    Stored::Word(5, value as u32)
}

pub fn float(value: f32) -> Stored {
    Stored::Word(8, value.to_bits())
}

pub fn string(text: &str) -> Stored {
    Stored::Data(10, [&words(&[text.len() as u32]), text.as_bytes()].concat())
}

pub fn resource(name: &str) -> Stored {
    Stored::Data(11, [&[name.len() as u8], name.as_bytes()].concat())
}

pub fn list(structs: impl IntoIterator<Item = Fields>) -> Stored {
    Stored::List(structs.into_iter().map(|fields| (0, fields)).collect())
}

/// The six sections of a GFF file, in the order in which they are written.
#[derive(Default)]
pub struct Sections {
    pub structs: Vec<[u32; 3]>,
    pub fields: Vec<[u32; 3]>,
    pub labels: Vec<&'static str>,
    pub data: Vec<u8>,
    pub field_indices: Vec<u32>,
    pub lists: Vec<u32>,
}

pub fn gff(root: Fields) -> Vec<u8> {
    let mut sections = Sections::default();
    sections.add_struct(u32::MAX, root);
    sections.bytes()
}

impl Sections {
    pub fn bytes(&self) -> Vec<u8> {
        let label = |label: &&str| format!("{label:\0<16}").into_bytes();
        let sections = [
            (words(self.structs.as_flattened()), 12),
            (words(self.fields.as_flattened()), 12),
            (self.labels.iter().flat_map(label).collect(), 16),
            (self.data.clone(), 1),
            (words(&self.field_indices), 1),
            (words(&self.lists), 1),
        ];
        let (mut header, mut body) = (b"GFF V3.2".to_vec(), Vec::new());
        for (bytes, unit) in sections {
            header.extend(words(&[
                56 + body.len() as u32,
                (bytes.len() / unit) as u32,
            ]));
            body.extend(bytes);
        }
        [header, body].concat()
    }

    fn add_struct(&mut self, id: u32, fields: Fields) -> u32 {
        let index = self.structs.len();
        self.structs.push([0; 3]);
        let fields = Vec::from_iter(fields.into_iter().map(|field| self.add_field(field)));
        let word = match fields[..] {
            [] => u32::MAX,
            [only] => only,
            _ => {
                self.field_indices.extend(&fields);
                4 * (self.field_indices.len() - fields.len()) as u32
            }
        };
        self.structs[index] = [id, word, fields.len() as u32];
        index as u32
    }

    fn add_field(&mut self, (label, value): (&'static str, Stored)) -> u32 {
        let (kind, word) = match value {
            Stored::Word(kind, word) => (kind, word),
            Stored::Data(kind, bytes) => {
                self.data.extend(&bytes);
                (kind, (self.data.len() - bytes.len()) as u32)
            }
            Stored::List(structs) => {
                let add = |(id, fields)| self.add_struct(id, fields);
                let indices = Vec::from_iter(structs.into_iter().map(add));
                let offset = 4 * self.lists.len() as u32;
                self.lists.push(indices.len() as u32);
                self.lists.extend(indices);
                (15, offset)
            }
        };
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
        let label = self.labels.iter().position(|known| *known == label);
        self.fields.push([kind, label.unwrap() as u32, word]);
        self.fields.len() as u32 - 1
    }
}

/// A walkmesh, whose tables are written in this order.
#[derive(Default)]
pub struct Floor {
    pub is_room: bool,
    pub use_points: [[f32; 3]; 2],
    pub position: [f32; 3],
    pub vertices: Vec<[f32; 3]>,
    pub faces: Vec<[u32; 3]>,
    pub materials: Vec<u32>,
    pub neighbours: Vec<[i32; 3]>,
    pub borders: Vec<[i32; 2]>,
    pub outline_ends: Vec<u32>,
}

impl Floor {
    /// A room of separate unit squares along X. The east side of each leads to room 3.
    pub fn squares(count: u32) -> Self {
        let mut floor = Self {
            is_room: true,
            ..Self::default()
        };
        for square in 0..count {
            let (x, v, e) = (2.0 * square as f32, 4 * square, 6 * square as i32);
            let corners = [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]];
            floor.vertices.extend(corners.map(|[x, y]| [x, y, 0.0]));
            floor.faces.extend([[v, v + 1, v + 2], [v, v + 2, v + 3]]);
            floor.materials.extend([1, 10]);
            floor.neighbours.extend([[-1, -1, e + 3], [e + 2, -1, -1]]);
            floor
                .borders
                .extend([[e, -1], [e + 1, 3], [e + 4, -1], [e + 5, -1]]);
            floor.outline_ends.push(v + 4);
        }
        floor
    }

    pub fn bytes(&self) -> Vec<u8> {
        let signed = |numbers: &[i32]| numbers.iter().flat_map(|n| n.to_le_bytes()).collect();
        let mut body = Vec::new();
        let mut add = |count: usize, bytes: Vec<u8>| {
            body.extend(&bytes);
            words(&[count as u32, (136 + body.len() - bytes.len()) as u32])
        };
        let header = [
            b"BWM V1.0".to_vec(),
            words(&[self.is_room.into()]),
            floats(self.use_points.as_flattened()),
            vec![0; 24],
            floats(&self.position),
            add(self.vertices.len(), floats(self.vertices.as_flattened())),
            add(self.faces.len(), words(self.faces.as_flattened())),
            add(0, words(&self.materials)).split_off(4),
            vec![0; 20],
            add(
                self.neighbours.len(),
                signed(self.neighbours.as_flattened()),
            ),
            add(self.borders.len(), signed(self.borders.as_flattened())),
            add(self.outline_ends.len(), words(&self.outline_ends)),
        ];
        [header.concat(), body].concat()
    }
}

pub fn lip(length: f32, keys: &[(f32, u8)]) -> Vec<u8> {
    let mut bytes = [
        b"LIP V1.0".to_vec(),
        floats(&[length]),
        words(&[keys.len() as u32]),
    ]
    .concat();
    for &(time, shape) in keys {
        bytes.extend(time.to_le_bytes().into_iter().chain([shape]));
    }
    bytes
}
