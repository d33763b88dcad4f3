//! Telling formats apart by content, since many games share the same extensions.

use super::{Cause, Format, FormatError, bytes::Bytes, limits, text};

/// A format that we read, or the name of one that we do not.
type Verdict = Result<Format, &'static str>;

/// Tells the format of a whole file. It does not check that the file is sound.
///
/// ```
/// use bevy_mdl::format::{Format, identify};
///
/// assert_eq!(identify(b"newmodel crate"), Ok(Format::KotorText));
/// assert!(identify(b"MDLX").unwrap_err().to_string().contains("a Warcraft III model"));
/// ```
///
/// # Errors
///
/// [`Cause::Foreign`] names a file of another kind; [`Cause::Unrecognised`] is for the rest.
pub fn identify(bytes: &[u8]) -> Result<Format, FormatError> {
    limits::FILE_BYTES.check(bytes.len())?;
    // The opening nearly always decides, which saves decoding a large file.
    let opening = &bytes[..bytes.len().min(4096)];
    let verdict = by_magic(bytes)
        .or_else(|| by_keyword(&text::decode(opening)))
        .or_else(|| {
            let text = text::decode_opening(bytes);
            let is_empty = bytes.len() <= limits::SCRIPT_BYTES.max && text.trim().is_empty();
            by_keyword(&text)
                .or_else(|| is_table_of_head_frames(&text).then_some(Err(HEAD_FRAMES)))
                .or(is_empty.then_some(Err("an empty file")))
        });
    match verdict {
        Some(verdict) => verdict.map_err(|what| Cause::Foreign { what }.into()),
        None => Err(Cause::Unrecognised {
            opening: bytes[..bytes.len().min(16)].escape_ascii().to_string(),
        }
        .into()),
    }
}

/// As [`identify`], but also goes by the extension where the content can mislead.
#[cfg(any(feature = "bevy", feature = "gltf"))]
pub(crate) fn identify_named(path: &str, bytes: &[u8]) -> Result<Format, FormatError> {
    let has_extension_of = |format: Format| {
        let extension = path.rsplit('.').next().unwrap_or_default();
        (format.kind().extensions.iter()).any(|own| own.eq_ignore_ascii_case(extension))
    };
    match bytes.split_at_checked(4) {
        // The kind in a GFF's header can be wrong, and some tools write a module as a plain ERF.
        Some((_, [b'V', b'3', b'.', ..])) if has_extension_of(Format::KotorTemplate) => {
            Ok(Format::KotorTemplate)
        }
        Some((b"ERF ", _)) if has_extension_of(Format::KotorModule) => Ok(Format::KotorModule),
        _ => Format::by_name(path).map_or_else(|| identify(bytes), Ok),
    }
}

const APPLE_DOUBLE: &str = "a macOS `._` file (AppleDouble), which holds another file's attributes";
pub(crate) const LONE_TABLE: &str =
    "an animation.cfg without a lower.md3, upper.md3 and head.md3 beside it";
const HEAD_FRAMES: &str = "an Enemy Territory table of head frames, which animates an MD3 head";

#[cfg(any(feature = "bevy", feature = "cli", test))]
impl Cause {
    /// Whether the file only shares its extension with models, and is normal in a folder of them.
    pub(crate) fn is_harmless_among_models(&self) -> bool {
        matches!(
            self,
            Self::Foreign {
                what: APPLE_DOUBLE | HEAD_FRAMES | LONE_TABLE
            }
        )
    }
}

/// Files that their first bytes give away.
const FOREIGN_MAGICS: &[(&[&[u8]], &str)] = &[
    (&[b"RAPO"], "a Hexen II model"),
    (&[b"IDP4", b"RDM5"], "a Quake 3 skeletal model"),
    (&[b"PACK"], "a Quake archive"),
    (&[b"MDSW"], "a Return to Castle Wolfenstein model (MDS)"),
    (&[b"2LGM", b"2LGA"], "a Ghoul 2 model"),
    (&[b"MD5Version"], "a Doom 3 model (MD5)"),
    (&[b"INTERQUAKEMODEL"], "an Inter-Quake model"),
    (&[b"IDSP"], "a Quake or Half-Life sprite"),
    (&[b"IDSV", b"IDAG"], "part of a Source engine model"),
    (&[b"MDLZ"], "a Counter-Strike Online model"),
    (
        &[b"MDL2", b"MDL3", b"MDL4", b"MDL5", b"MDL6", b"MDL7"],
        "a 3D GameStudio model",
    ),
    (&[b"MDLX"], "a Warcraft III model"),
    (&[b"MD20", b"MD21"], "a World of Warcraft model"),
    (&[b"\x00\x05\x16\x07"], APPLE_DOUBLE),
    (&[b"glTF"], "a glTF model"),
    (&[b"Kaydara FBX"], "an FBX model"),
    (&[b"BWM V1.0"], "a KotOR walkmesh"),
    (&[b"KEY V1", b"BIFFV1", b"ERF V1"], "a BioWare archive"),
    (
        &[b"PK\x03\x04", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b"],
        "a compressed archive",
    ),
];

fn by_magic(bytes: &[u8]) -> Option<Verdict> {
    let version = Bytes(bytes).read::<i32>(4, "the version").ok();
    // Other games share some of our formats' magics.
    Some(match (bytes.first_chunk()?, version) {
        ([0, 0, 0, 0], _) if is_neverwinter(bytes) => Err("a Neverwinter Nights binary model"),
        (b"IDST" | b"IDSQ", Some(0..=9)) => Err("a pre-release Half-Life model"),
        // 2531 is Vampire: Bloodlines.
        (b"IDST", Some(25..=43 | 50..=63 | 2531)) => {
            Err("a Source engine model of a version other than 44 to 49")
        }
        (b"IDST", Some(44..=49)) => Ok(Format::Source),
        (b"IDST" | b"IDSQ", Some(..0 | 11..)) => {
            Err("a Half-Life model of a version other than 10")
        }
        _ if let Some(format) = Format::by_magic(bytes) => Ok(format),
        _ => {
            let opens_with = |magics: &[&[u8]]| magics.iter().any(|magic| bytes.starts_with(magic));
            let mut foreign = FOREIGN_MAGICS.iter();
            Err(foreign.find(|(magics, _)| opens_with(magics))?.1)
        }
    })
}

/// Neverwinter Nights opens as KotOR does, but keeps the vertices in the same file.
fn is_neverwinter(bytes: &[u8]) -> bool {
    const KOTOR_SIGNATURES: [u32; 4] = [0x41_3670, 0x41_6310, 0x40_ED10, 0x41_65B0];
    const SIGNATURE: u32 = 0x40_BBC0;
    /// Where the root node's offset is, and its value: the size of the model header.
    const ROOT: (usize, u32) = (84, 232);

    let file = Bytes(bytes);
    let Ok([model_length, vertex_length, signature]) = file.read::<[u32; 3]>(4, "the header")
    else {
        return false;
    };
    let holds_both = 12 + u64::from(model_length) + u64::from(vertex_length) == bytes.len() as u64;
    // A KotOR model without vertices adds up too.
    let is_telling = vertex_length > 0 || file.read(ROOT.0, "the root") == Ok(ROOT.1);
    signature == SIGNATURE || (!KOTOR_SIGNATURES.contains(&signature) && holds_both && is_telling)
}

/// The first line that only one format could hold decides.
fn by_keyword(text: &str) -> Option<Verdict> {
    lines_of_code(text).find_map(by_line)
}

/// It has no keyword, only rows of a first frame, a length, a rate and a count of frames to loop.
fn is_table_of_head_frames(text: &str) -> bool {
    let is_row = |row: &str| {
        let mut words = row.split_whitespace();
        words.clone().count() == 4 && words.all(|word| word.parse::<f32>().is_ok())
    };
    let mut rows = lines_of_code(text)
        .filter_map(|line| line.split("//").next()?.split("/*").next())
        .filter(|row| !row.is_empty())
        .peekable();
    rows.peek().is_some() && rows.all(is_row)
}

/// Trimmed lines, without those inside a block comment.
fn lines_of_code(text: &str) -> impl Iterator<Item = &str> {
    let mut in_comment = false;
    let code = text.lines().flat_map(|line| line.split_inclusive("*/"));
    code.filter_map(move |piece| {
        let was_in_comment = in_comment;
        let piece = piece.trim();
        in_comment = (in_comment || piece.starts_with("/*")) && !piece.ends_with("*/");
        (!was_in_comment).then_some(piece)
    })
}

fn by_line(line: &str) -> Option<Verdict> {
    let end = line.find(|c: char| c.is_whitespace() || matches!(c, '{' | '/' | '>'));
    let (keyword, rest) = line.split_at(end.unwrap_or(line.len()));
    let rest = rest.trim_start();
    Some(match keyword.to_ascii_lowercase().as_str() {
        keyword if let Some(format) = Format::by_keyword(keyword) => Ok(format),
        "beginwalkmeshgeom" => Err("a KotOR walkmesh"),
        "formatversion" => Err("a Warcraft III text model"),
        "version" if rest.starts_with('{') => Err("a Warcraft III text model"),
        "version" if rest.starts_with("https://git-lfs") => {
            Err("a Git LFS pointer (`git lfs pull` fetches the real file)")
        }
        "mdl" if rest.starts_with("1.") => Err("an NVIDIA material definition"),
        "<!doctype" | "<html" => Err("a web page"),
        "<?xml" => Err("an XML document"),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(bytes: &[u8]) -> String {
        identify(bytes).unwrap_err().to_string()
    }

    fn bioware(model_length: u32, vertex_length: u32, signature: u32) -> Vec<u8> {
        let mut words = [0; 64];
        words[1..4].copy_from_slice(&[model_length, vertex_length, signature]);
        bytemuck::cast_slice(&words).to_vec()
    }

    #[test]
    fn our_formats_are_told_by_content() {
        let long_comment = format!("{}NewModel a", "# remark\n".repeat(1000));
        let files: [(&[u8], _); 8] = [
            (b"IDST\x0a\0\0\0", Format::GoldSrc),
            (b"IDSQ\x0a\0\0\0", Format::GoldSrc),
            (b"MDMW\x03\0\0\0", Format::WolfEtMesh),
            (b"MDXW\x02\0\0\0", Format::WolfEtSkeleton),
            (b"// a\ncharacterDef{", Format::WolfEtCharacter),
            (b"/* a\nnewmodel */ animgroup", Format::WolfEtAnimationGroup),
            (b"\xff\xfen\0e\0w\0m\0o\0d\0e\0l\0", Format::KotorText),
            (long_comment.as_bytes(), Format::KotorText),
        ];
        for (bytes, format) in files {
            assert_eq!(identify(bytes), Ok(format));
        }
    }

    #[test]
    fn other_files_are_refused_by_name_with_what_we_read() {
        let files: [(&[u8], _); 10] = [
            (b"", "an empty file"),
            (b"IDST\x09\0\0\0", "pre-release Half-Life"),
            (b"IDST\x35\0\0\0", "a Source engine model"),
            (b"IDP4", "Quake 3"),
            (b"MDSW", "MDS"),
            (b"MDL7", "3D GameStudio"),
            (b"// a\nVersion {\n", "Warcraft III"),
            (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
            (b"<!DOCTYPE html>", "a web page"),
            (b"\x01\x02hello", r"\x01\x02hello"),
        ];
        for (bytes, name) in files {
            let message = refusal(bytes);
            assert!(message.contains(name), "{message}");
            assert!(message.contains("KotOR 1 and 2, GoldSrc"), "{message}");
        }
    }

    #[test]
    fn only_files_that_belong_among_models_are_harmless() {
        let files: [(&[u8], _); 7] = [
            (b"\x00\x05\x16\x07\x00\x02\x00\x00", true),
            (b"// a\r\n0 12 10 12// b\r\n\r\n12\t4 7.5 -1", true),
            (b"/* a\nb */ 0 12 10 12 /* c */", true),
            (b"// only a comment", false),
            (b"0 12 10 12\n1 2 3", false),
            (b"idle 0 12 10", false),
            (b"RAPO", false),
        ];
        for (bytes, expected) in files {
            let error = identify(bytes).unwrap_err();
            assert_eq!(
                error.cause().is_harmless_among_models(),
                expected,
                "{error}"
            );
        }
    }

    #[test]
    fn an_unknown_signature_is_kotor_unless_the_vertices_are_inside() {
        assert_eq!(identify(&bioware(244, 96, 7)), Ok(Format::KotorBinary));
        assert_eq!(identify(&bioware(244, 0, 7)), Ok(Format::KotorBinary));
        assert_eq!(
            identify(&bioware(200, 44, 0x41_3670)),
            Ok(Format::KotorBinary)
        );
        assert!(refusal(&bioware(200, 44, 7)).contains("Neverwinter Nights"));
        assert!(refusal(&bioware(244, 0, 0x40_BBC0)).contains("Neverwinter Nights"));
    }
}
