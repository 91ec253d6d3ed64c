//! Reading the polygons of an OBJ file.

use std::path::PathBuf;

use mwr_mesh::Channel;
use nalgebra::{Point2, Point3, Vector3, Vector4};

use super::NO_MATERIAL;
use super::references::{References, parse_corner};
use super::tags::Tags;
use crate::mesh::parts::{Parts, normalize_colors, partial_color};
use crate::mesh::scan::{self, Words};
use crate::mesh::{Asset, links};
use crate::text::{self, counted};
use crate::{Error, Loaded};

pub(in crate::mesh) fn read(bytes: &[u8]) -> Result<Loaded<Asset>, Error> {
    let text = scan::decode(bytes)?;
    let mut reader = Reader::new();
    let mut lines = text::lines(&text);
    while let Some((number, line)) = lines.next() {
        let Some(start) = continued(line) else {
            reader.statement(Words::new(number, line))?;
            continue;
        };
        let mut joined = start.to_owned();
        for (_, line) in lines.by_ref().filter(|(_, line)| !line.trim_ascii().is_empty()) {
            let start = continued(line);
            joined.extend([" ", start.unwrap_or(line)]);
            if start.is_none() {
                break;
            }
        }
        reader.statement(Words::new(number, &joined))?;
    }
    reader.finish()
}

/// A line without the backslash that continues it, if it has one.
///
/// A comment or a name may end in a Windows folder, or in a double-byte character whose second
/// byte is a backslash, and must not swallow the next line.
#[inline]
fn continued(line: &str) -> Option<&str> {
    let start = line.trim_ascii_end().strip_suffix('\\')?;
    let after_number = || {
        let keyword = start.trim_ascii_start().bytes().next().unwrap_or(b' ');
        start.is_ascii() && !b"gomu".contains(&keyword.to_ascii_lowercase())
    };
    (!start.contains('#') && (start.ends_with([' ', '\t']) || after_number())).then_some(start)
}

struct Reader {
    parts: Parts,
    uvs: Vec<Point2<f64>>,
    normals: Vec<Vector3<f64>>,
    colors: Vec<Vector4<f64>>,
    vertex_indices: References,
    uv_indices: References,
    normal_indices: References,
    tags: Tags,
    libraries: Vec<PathBuf>,
    /// Each smoothing group, with its first face.
    smoothing_runs: Vec<(usize, u32)>,
    first_smoothing_group: Option<u32>,
    short_faces: usize,
}

impl Reader {
    fn new() -> Self {
        Self {
            parts: Parts::default(),
            uvs: Vec::new(),
            normals: Vec::new(),
            colors: Vec::new(),
            vertex_indices: References::new(["vertex", "vertices"]),
            uv_indices: References::new(["texture coordinate", "texture coordinates"]),
            normal_indices: References::new(["normal", "normals"]),
            tags: Tags::default(),
            libraries: Vec::new(),
            smoothing_runs: Vec::new(),
            first_smoothing_group: None,
            short_faces: 0,
        }
    }

    #[inline]
    fn statement(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        match words.next() {
            Some("v") => self.vertex(words),
            Some("f") => self.face(words),
            Some("vt") => {
                let result = self.uv(words);
                self.uv_indices.excuse(result);
                Ok(())
            }
            Some("vn") => {
                let result = self.normal(words);
                self.normal_indices.excuse(result);
                Ok(())
            }
            Some(keyword) => self.other(keyword, words),
            None => {
                if words.name().starts_with("#MRGB") {
                    self.parts.notes.tally("ZBrush's #MRGB colours were not read", words.line);
                }
                Ok(())
            }
        }
    }

    fn other(&mut self, keyword: &str, words: Words<'_>) -> Result<(), Error> {
        let (parts, line) = (&mut self.parts, words.line);
        let face = parts.sizes.len();
        match keyword.to_ascii_lowercase().as_str() {
            "v" => self.vertex(words)?,
            "f" | "fo" => self.face(words)?,
            "vt" => self.statement(Words::new(line, &format!("vt {}", words.name())))?,
            "vn" => self.statement(Words::new(line, &format!("vn {}", words.name())))?,
            "t" => self.tags.read(words, parts)?,
            "o" => parts.objects.start(face, words.name()),
            "g" => parts.groups.start(face, words.name()),
            "usemtl" if words.name() == NO_MATERIAL => parts.materials.start(face, ""),
            "usemtl" => parts.materials.start(face, words.name()),
            "mtllib" => self.libraries(words.name()),
            "s" => self.smoothing(words),
            "l" | "p" => parts.notes.tally("lines and points (`l`, `p`) were not read", line),
            "vp" | "cstype" | "deg" | "bmat" | "step" | "curv" | "curv2" | "surf" | "parm"
            | "trim" | "hole" | "scrv" | "sp" | "end" | "con" => {
                parts.notes.tally("free-form curves and surfaces are not part of the mesh", line);
            }
            // Passing over `v1 2 3` or `v;1;2;3` would shift every later index.
            other if is_garbled(other) => {
                return Err(words.expected("a keyword and then a space", Some(keyword)));
            }
            _ => parts.notes.tally("unknown statements were not read", line),
        }
        Ok(())
    }

    fn vertex(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        let (values, count) = words.numbers_with_finite::<7>(3, &mut self.parts.notes)?;
        match count {
            3 => {}
            4 if values[3] == 1.0 => {}
            4 => self.parts.notes.tally("a vertex's fourth number was not read", words.line),
            6 | 7 => {
                self.colors.resize(self.parts.points.len(), partial_color(&[]));
                self.colors.push(partial_color(&values[3..count]));
            }
            _ => {
                return Err(miscount(
                    &words,
                    "a vertex needs 3 numbers, or 6 with a colour",
                    count,
                ));
            }
        }
        self.parts.points.push(Point3::new(values[0], values[1], values[2]));
        Ok(())
    }

    fn uv(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        let ([u, v, w], count) = words.numbers(&mut self.parts.notes)?;
        if !(1..=3).contains(&count) {
            return Err(miscount(&words, "a texture coordinate needs 1 to 3 numbers", count));
        }
        if w != 0.0 {
            self.parts.notes.tally("a texture coordinate's third number was not read", words.line);
        }
        self.uvs.push(Point2::new(u, v));
        Ok(())
    }

    fn normal(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        match words.numbers::<3>(&mut self.parts.notes)? {
            (normal, 3) => self.normals.push(normal.into()),
            (_, count) => return Err(miscount(&words, "a normal needs 3 numbers", count)),
        }
        Ok(())
    }

    fn face(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        const FORM: &str = "a face's corner, such as 7, 7/2, 7//3 or 7/2/3";
        let (start, line) = (self.vertex_indices.len(), words.line);
        while let Some(word) = words.next() {
            let parsed = parse_corner(word);
            let (vertex, [uv, normal]) = parsed.ok_or_else(|| words.expected(FORM, Some(word)))?;
            let corner = self.vertex_indices.len();
            self.vertex_indices.set(corner, vertex, self.parts.points.len(), line)?;
            if let Some(uv) = uv {
                let result = self.uv_indices.set(corner, uv, self.uvs.len(), line);
                self.uv_indices.excuse(result);
            }
            if let Some(normal) = normal {
                let result = self.normal_indices.set(corner, normal, self.normals.len(), line);
                self.normal_indices.excuse(result);
            }
        }
        match self.vertex_indices.len() - start {
            size @ 3.. => self.parts.sizes.push(size as u32),
            _ => {
                self.short_faces += 1;
                self.tags.skip_face(self.parts.sizes.len());
                self.vertex_indices.truncate(start);
                self.uv_indices.truncate(start);
                self.normal_indices.truncate(start);
            }
        }
        Ok(())
    }

    /// Spaces separate libraries, but exporters also leave them in names; `.mtl` ends a name.
    fn libraries(&mut self, mut names: &str) {
        let lower = names.to_ascii_lowercase().replace('\t', " ");
        for piece in lower.split_inclusive(".mtl ") {
            let (name, rest) = names.split_at(piece.len());
            self.libraries.push(links::parse(name));
            names = rest;
        }
    }

    /// A second smoothing group marks sharp edges, which whoever subdivides should know.
    fn smoothing(&mut self, words: Words<'_>) {
        let name = words.name().to_ascii_lowercase();
        let group = name.parse().unwrap_or(u32::from(!matches!(name.as_str(), "off" | "")));
        self.smoothing_runs.push((self.parts.sizes.len(), group));
        if group != 0 && *self.first_smoothing_group.get_or_insert(group) != group {
            self.parts.notes.tally("smoothing groups were not read as creases", words.line);
        }
    }

    fn finish(self) -> Result<Loaded<Asset>, Error> {
        let Self { mut parts, mut colors, mut libraries, .. } = self;
        let count = parts.points.len();
        parts.indices = self.vertex_indices.finish(count)?;
        self.tags.check(count, &mut parts)?;
        parts.note_short_faces(self.short_faces);
        parts.uvs = channel(&mut parts, self.uv_indices, self.uvs, "texture coordinates");
        parts.normals = channel(&mut parts, self.normal_indices, self.normals, "normals");
        if self.first_smoothing_group.is_some() {
            let (mut groups, mut current) = (Vec::new(), 0);
            for (face, group) in self.smoothing_runs.into_iter().chain([(parts.sizes.len(), 0)]) {
                groups.resize(face, std::mem::replace(&mut current, group));
            }
            parts.smoothing_groups = Some(groups).filter(|all| all.iter().any(|&group| group != 0));
        }
        if !colors.is_empty() {
            colors.resize(count, partial_color(&[]));
            let plain = colors.iter().filter(|color| color.x.is_nan()).count();
            if plain > 0 {
                let plain = counted(plain, "vertex", "vertices");
                parts.notes.warn(format_args!("white was given to {plain} with no colour"));
            }
            normalize_colors(&mut colors);
            parts.colors = Some(Channel::per_vertex(colors));
        }
        let mut loaded = parts.finish()?;
        self.tags.apply(&mut loaded.data.mesh)?;
        let mut seen = foldhash::HashSet::default();
        libraries.retain(|library| seen.insert(library.clone()));
        loaded.data.material_libraries = libraries;
        Ok(loaded)
    }
}

fn channel<T: Default>(
    parts: &mut Parts,
    references: References,
    values: Vec<T>,
    what: &str,
) -> Option<Channel<T>> {
    let given = !values.is_empty();
    let found = references.into_channel(values, &parts.indices, parts.points.len());
    let (channel, missing) = parts.notes.optional(what, found.map(Some))?;
    if given && channel.is_none() {
        parts.notes.warn(format_args!("the {what} were not read, as no face refers to them"));
    }
    if missing > 0 {
        let corners = counted(missing, "corner", "corners");
        parts.notes.warn(format_args!("{what} are missing at {corners}, and are zero there"));
    }
    channel
}

/// Whether a word is the keyword of a vertex or a face, run together with what follows.
fn is_garbled(word: &str) -> bool {
    let word = word.trim_start_matches('"');
    let keyword = word.split(|c: char| !c.is_alphabetic() && c != '_').next();
    matches!(keyword, Some("v" | "vt" | "vn" | "f"))
}

fn miscount(words: &Words<'_>, rule: &str, count: usize) -> Error {
    words.error(format_args!("{rule}, but this has {count}"))
}
