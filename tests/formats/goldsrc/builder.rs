//! Writes small GoldSrc models, straight from the layout of the file.

use bytemuck::NoUninit;
use glam::Vec3;

/// A bone's offsets from its default: x, y and z in units, then three angles in degrees.
pub type Offsets = [f32; 6];

/// How many stored steps make a unit or a degree.
const STEPS: f32 = 64.0;

#[derive(Clone, Default)]
pub struct Studio {
    /// Name, parent and default position.
    pub bones: Vec<(&'static str, i32, Vec3)>,
    pub controllers: Vec<Controller>,
    /// Bone, group and corners.
    pub hitboxes: Vec<(u32, u32, [Vec3; 2])>,
    /// Bone and position.
    pub attachments: Vec<(u32, Vec3)>,
    pub sequences: Vec<Sequence>,
    pub transitions: Vec<Vec<u8>>,
    pub body_groups: Vec<(&'static str, Vec<Submodel>)>,
    pub textures: Vec<Texture>,
    pub skin_families: Vec<Vec<u16>>,
    /// Whether the textures go in a `T` companion.
    pub textures_apart: bool,
}

#[derive(Clone)]
pub struct Controller {
    pub bone: usize,
    pub channel: usize,
    pub range: [f32; 2],
    pub wraps: bool,
    pub input: u32,
}

#[derive(Clone, Default)]
pub struct Sequence {
    pub name: &'static str,
    pub fps: f32,
    pub looping: bool,
    pub activity: u32,
    /// Frame, code and options.
    pub events: Vec<(i32, u32, &'static str)>,
    pub motion: u32,
    pub linear_movement: Vec3,
    pub blend_range: [f32; 2],
    pub group: u32,
    /// Entry node, exit node and node flags.
    pub nodes: [u32; 3],
    /// By clip, frame and bone. Bones that are left out stay at their default.
    pub clips: Vec<Vec<Vec<Offsets>>>,
}

#[derive(Clone, Default)]
pub struct Submodel {
    pub name: &'static str,
    /// Bone, position and normal.
    pub vertices: Vec<(u8, Vec3, Vec3)>,
    /// Skin slot and commands.
    pub meshes: Vec<(u32, Vec<Command>)>,
}

#[derive(Clone)]
pub struct Command {
    pub is_fan: bool,
    /// Vertex, s and t.
    pub corners: Vec<[i16; 3]>,
}

#[derive(Clone)]
pub struct Texture {
    pub name: &'static str,
    pub flags: u32,
    pub width: u32,
    pub texels: Vec<u8>,
    pub palette: [[u8; 3]; 256],
}

/// Bytes that grow at the end.
#[derive(Default)]
struct Out(Vec<u8>);

impl Out {
    fn put<T: NoUninit>(&mut self, values: &[T]) -> &mut Self {
        self.0.extend(bytemuck::cast_slice(values));
        self
    }

    fn name(&mut self, name: &str, length: usize) -> &mut Self {
        self.put(name.as_bytes()).zeros(length - name.len())
    }

    fn zeros(&mut self, count: usize) -> &mut Self {
        self.put(&vec![0_u8; count])
    }

    /// Appends values at a multiple of four, and gives that offset.
    fn place<T: NoUninit>(&mut self, values: &[T]) -> u32 {
        let offset = self.0.len().next_multiple_of(4);
        self.0.resize(offset, 0);
        self.put(values);
        offset as u32
    }

    /// Appends a record for each item, after whatever they point to, and gives count and offset.
    fn list<I>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut write: impl FnMut(&mut Self, &mut Self, I),
    ) -> [u32; 2] {
        let (mut records, mut count) = (Self::default(), 0);
        for item in items {
            write(self, &mut records, item);
            count += 1;
        }
        [count, self.place(&records.0)]
    }

    fn patch(&mut self, offset: usize, words: &[u32]) {
        self.0[offset..][..4 * words.len()].copy_from_slice(bytemuck::cast_slice(words));
    }
}

impl Studio {
    /// The path and content of the main file, and then of each companion.
    pub fn files(&self, stem: &str) -> Vec<(String, Vec<u8>)> {
        let start = |magic: &[u8], suffix: String, length: usize| {
            let (path, mut out) = (format!("{stem}{suffix}.mdl"), Out::default());
            out.put(magic).put(&[10]).name(&path, length - 8);
            (path, out)
        };
        let last_group = self.sequences.iter().map(|s| s.group).max().unwrap_or(0);
        let mut files = vec![start(b"IDST", String::new(), 244)];
        files.extend((1..=last_group).map(|group| start(b"IDSQ", format!("{group:02}"), 76)));

        let clips = self.sequences.iter().map(|sequence| {
            let (_, file) = &mut files[sequence.group as usize];
            (sequence, file.place(&self.clips(sequence).0))
        });
        let clips = Vec::from_iter(clips);
        let paths = Vec::from_iter(files.iter().map(|(path, _)| format!("models\\{path}")));
        let main = &mut files[0].1;
        let groups = main.list(paths, |_, record, path| {
            record.name("default", 32).name(&path, 72);
        });
        let sequences = main.list(clips, write_sequence);
        let transitions = main.list(&self.transitions, |_, rows, row| _ = rows.put(row));
        main.patch(164, [sequences, groups].as_flattened());
        main.patch(236, &transitions);
        self.write_skeleton(main);
        self.write_body_groups(main);

        if self.textures_apart {
            files.push(start(b"IDST", "T".into(), 244));
            self.write_textures(&mut files.last_mut().unwrap().1);
        } else {
            self.write_textures(main);
        }
        let finish = |(path, mut out): (String, Out)| {
            out.patch(72, &[out.0.len() as u32]);
            (path, out.0)
        };
        files.into_iter().map(finish).collect()
    }

    fn write_skeleton(&self, file: &mut Out) {
        let bones = self.bones.iter().enumerate();
        let bones = file.list(bones, |_, record, (bone, &(name, parent, position))| {
            let controllers = [0, 1, 2, 3, 4, 5].map(|channel| {
                let drives = |c: &Controller| (c.bone, c.channel) == (bone, channel);
                (self.controllers.iter().position(drives)).map_or(-1, |index| index as i32)
            });
            let scales = [1.0, 1_f32.to_radians()].map(|unit| Vec3::splat(unit / STEPS));
            record.name(name, 32).put(&[parent, 0]).put(&controllers);
            record.put(&[position, Vec3::ZERO]).put(&scales);
        });
        let controllers = file.list(&self.controllers, |_, record, c| {
            record.put(&[c.bone as u32, 1 << c.channel | u32::from(c.wraps) << 15]);
            record.put(&c.range).put(&[0, c.input]);
        });
        let hitboxes = file.list(&self.hitboxes, |_, record, (bone, group, corners)| {
            record.put(&[*bone, *group]).put(corners);
        });
        let attachments = file.list(&self.attachments, |_, record, &(bone, position)| {
            record.zeros(36).put(&[bone]).put(&[position]).zeros(36);
        });
        file.patch(140, [bones, controllers, hitboxes].as_flattened());
        file.patch(212, &attachments);
    }

    /// The records of every clip and bone, followed by their tracks.
    fn clips(&self, sequence: &Sequence) -> Out {
        let (mut records, mut tracks) = (Out::default(), Out::default());
        let records_length = 12 * sequence.clips.len() * self.bones.len();
        for frames in &sequence.clips {
            for bone in 0..self.bones.len() {
                let to_tracks = records_length - records.0.len();
                for channel in 0..6 {
                    let stored = |frame: &Vec<Offsets>| {
                        (frame.get(bone)).map_or(0, |bone| (bone[channel] * STEPS).round() as i16)
                    };
                    let values = Vec::from_iter(frames.iter().map(stored));
                    if values.iter().all(|&value| value == 0) {
                        records.put(&[0_u16]);
                        continue;
                    }
                    records.put(&[u16::try_from(to_tracks + tracks.0.len()).unwrap()]);
                    for run in values.chunks(255) {
                        tracks.put(&[run.len() as u8; 2]).put(run);
                    }
                }
            }
        }
        records.put(&tracks.0);
        records
    }

    fn write_body_groups(&self, file: &mut Out) {
        let mut base = 1;
        let parts = file.list(&self.body_groups, |file, record, (name, submodels)| {
            let [count, offset] = file.list(submodels, write_submodel);
            record.name(name, 64).put(&[count, base, offset]);
            base *= count;
        });
        file.patch(204, &parts);
    }

    fn write_textures(&self, file: &mut Out) {
        let families = file.list(&self.skin_families, |_, rows, row| _ = rows.put(row));
        let first_texel = file.place::<u8>(&[]);
        let textures = file.list(&self.textures, |file, record, texture| {
            let texels = file.place(&texture.texels);
            file.put(&texture.palette);
            let height = texture.texels.len() as u32 / texture.width;
            record.name(texture.name, 64);
            record.put(&[texture.flags, texture.width, height, texels]);
        });
        let slots = self.skin_families.first().map_or(0, Vec::len) as u32;
        let words = [textures, [first_texel, slots], families];
        file.patch(180, words.as_flattened());
    }
}

fn write_sequence(file: &mut Out, record: &mut Out, (sequence, clips): (&Sequence, u32)) {
    let events = file.list(&sequence.events, |_, record, &(frame, code, options)| {
        record.put(&[frame]).put(&[code, 0]).name(options, 64);
    });
    let (frames, [start, end]) = (sequence.clips[0].len() as u32, sequence.blend_range);
    let blend_axis = if start == end { 0 } else { 0x8 };
    record.name(sequence.name, 32).put(&[sequence.fps]);
    record.put(&[sequence.looping.into(), sequence.activity, 1]);
    record.put(&events).put(&[frames, 0, 0, sequence.motion, 0]);
    record.put(&[sequence.linear_movement]).zeros(32);
    record.put(&[sequence.clips.len() as u32, clips, blend_axis, 0]);
    record
        .put(&[start, 0.0, end, 0.0])
        .put(&[0, sequence.group]);
    record.put(&sequence.nodes).zeros(4);
}

fn write_submodel(file: &mut Out, record: &mut Out, submodel: &Submodel) {
    let meshes = file.list(&submodel.meshes, |file, record, (slot, commands)| {
        let mut words = Vec::new();
        for Command { is_fan, corners } in commands {
            words.push(corners.len() as i16 * if *is_fan { -1 } else { 1 });
            words.extend(corners.iter().flat_map(|&[i, s, t]| [i, i, s, t]));
        }
        words.push(0);
        let triangles = commands.iter().map(|c| c.corners.len() as u32 - 2).sum();
        record.put(&[triangles, file.place(&words), *slot, 0, 0]);
    });
    let (bones, positions, normals): (Vec<_>, Vec<_>, Vec<_>) =
        submodel.vertices.iter().copied().collect();
    let (count, bones) = (bones.len() as u32, file.place(&bones));
    record.name(submodel.name, 72).put(&meshes);
    record.put(&[count, bones, file.place(&positions)]);
    record.put(&[count, bones, file.place(&normals), 0, 0]);
}

impl Sequence {
    /// Ten frames a second, in which only the first bone moves.
    pub fn of_root(name: &'static str, clips: &[&[Offsets]]) -> Self {
        let frames = |clip: &&[Offsets]| clip.iter().map(|&frame| vec![frame]).collect();
        Self {
            name,
            fps: 10.0,
            clips: clips.iter().map(frames).collect(),
            ..Self::default()
        }
    }
}

impl Submodel {
    /// Four corners that face +X, in a strip or a fan.
    pub fn quad(name: &'static str, bone: u8, is_fan: bool) -> Self {
        let places = [[0, 0], [0, 1], [1, 0], [1, 1]];
        let vertex = |[y, z]: [i16; 2]| (bone, Vec3::new(0.0, y.into(), z.into()), Vec3::X);
        let order = if is_fan { [0, 1, 3, 2] } else { [0, 1, 2, 3] };
        let corner = |i: usize| [i as i16, places[i][0], 1 - places[i][1]];
        let corners = order.map(corner).into();
        Self {
            name,
            vertices: places.map(vertex).into(),
            meshes: vec![(0, vec![Command { is_fan, corners }])],
        }
    }
}

impl Texture {
    /// Two by two texels of one colour.
    pub fn plain(name: &'static str, colour: [u8; 3]) -> Self {
        Self {
            name,
            flags: 0,
            width: 2,
            texels: vec![0; 4],
            palette: [colour; 256],
        }
    }
}

impl Studio {
    /// A hip with a hand 10 units ahead of it, a choice of two tools or none, and two skins.
    pub fn tiny() -> Self {
        let blank = Submodel {
            name: "blank",
            ..Submodel::default()
        };
        let [saw, drill] = ["saw", "drill"].map(|name| Submodel::quad(name, 1, true));
        let rise = [0.0, 0.0, 20.0, 0.0, 0.0, 90.0];
        Self {
            bones: vec![("Hip", -1, Vec3::ZERO), ("Hand", 0, 10.0 * Vec3::X)],
            sequences: vec![
                Sequence::of_root("idle", &[&[[0.0; 6]]]),
                Sequence::of_root("rise", &[&[[0.0; 6], rise]]),
            ],
            body_groups: vec![
                ("body", vec![Submodel::quad("torso", 0, false)]),
                ("tool", vec![saw, drill, blank]),
            ],
            textures: vec![
                Texture::plain("red.bmp", [255, 0, 0]),
                Texture::plain("blue.bmp", [0, 0, 255]),
            ],
            skin_families: vec![vec![0], vec![1]],
            ..Self::default()
        }
    }
}
