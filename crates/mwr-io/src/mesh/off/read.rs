//! Reading OFF and its variants.

use mwr_mesh::Channel;
use nalgebra::{Point2, Point3, Vector3, Vector4};

use crate::mesh::Asset;
use crate::mesh::parts::{
    Parts, check_declared, ended_early, no_such_vertex, normalize_colors, partial_color,
};
use crate::mesh::scan::{self, Words};
use crate::{Error, Loaded};

pub(in crate::mesh) fn read(bytes: &[u8]) -> Result<Loaded<Asset>, Error> {
    let (first, body) = bytes.split_at(memchr::memchr(b'\n', bytes).map_or(0, |end| end + 1));
    let mut words = Words::new(1, str::from_utf8(first).unwrap_or_default());
    let reader = match words.next().and_then(Reader::new) {
        Some((reader, "")) if words.next().is_some_and(|w| w.eq_ignore_ascii_case("binary")) => {
            binary(reader, body)?
        }
        _ => text(&scan::decode(bytes)?)?,
    };
    reader.finish()
}

fn text(text: &str) -> Result<Reader, Error> {
    let mut records = scan::records(text);
    let no_counts = || Error::invalid("the file ends before the counts of vertices and faces");
    let mut words = records.next().ok_or_else(no_counts)?;
    let keyword = words.clone().next().unwrap_or_default();
    let mut reader = match Reader::new(keyword) {
        // A well-known collection has `OFF8 6 12`, with no space.
        Some((reader, tail)) => {
            words = Words::new(words.line, &words.name()[keyword.len() - tail.len()..]);
            reader
        }
        None if keyword.parse::<u64>().is_ok() => Reader::default(),
        None => return Err(words.expected("`OFF` to start", Some(keyword))),
    };
    let mut count = |what| {
        if words.is_empty() {
            words = records.next().ok_or_else(no_counts)?;
        }
        words.whole(what)
    };
    if reader.any_dimension {
        reader.set_dimension(count("the dimension")?)?;
    }
    let (vertices, faces) = (count("the number of vertices")?, count("the number of faces")?);
    if words.clone().count() > 1 {
        return Err(words.error("expected only the counts of vertices, faces and edges"));
    }
    let vertices = check_declared("vertex", vertices, 4, text.len())?;
    let faces = check_declared("face", faces, 2, text.len())?;
    let counts = format!("the header's counts are {vertices} vertices and {faces} faces");

    let mut width = None;
    for vertex in 0..vertices {
        let mut words = records.next().ok_or_else(|| ended_early("vertex", vertices, vertex))?;
        let (values, count) = words.numbers_with_finite::<16>(2, &mut reader.parts.notes)?;
        // A face taken for a vertex shows as a change of width.
        let first = *width.get_or_insert(count);
        if count != first && !reader.has_colors {
            let message =
                format!("this vertex has {count} numbers and the first {first}; {counts}");
            return Err(words.error(message));
        }
        reader.vertex(&values[..count.min(16)]).map_err(|fault| words.error(fault))?;
    }
    for face in 0..faces {
        let mut words = records.next().ok_or_else(|| ended_early("face", faces, face))?;
        let size = words.whole("the number of a face's corners")?;
        for _ in 0..size {
            let index = words.whole("a vertex index")?;
            reader.corner(index).map_err(|fault| words.error(fault))?;
        }
        let (color, count) = words.numbers_with_finite::<5>(0, &mut reader.parts.notes)?;
        reader.face(size as usize, &color[..count.min(5)]).map_err(|fault| words.error(fault))?;
    }
    for words in records {
        if words.clone().count() != 2 {
            return Err(words.error(format_args!("there are more lines, but {counts}")));
        }
        reader.parts.notes.tally("the list of edges was not read", words.line);
    }
    Ok(reader)
}

/// The same numbers in 32 bits, big-endian, with a count before each face's colour.
fn binary(mut reader: Reader, body: &[u8]) -> Result<Reader, Error> {
    let mut cells = Cells(body.as_chunks().0.iter());
    if reader.any_dimension {
        reader.set_dimension(cells.whole()?)?;
    }
    let (vertices, faces, _edges) = (cells.whole()?, cells.whole()?, cells.whole()?);
    let width = reader.fixed_width() + if reader.has_colors { 4 } else { 0 };
    let vertices = check_declared("vertex", vertices, 4 * width, body.len())?;
    let faces = check_declared("face", faces, 8, body.len())?;
    let at = |what, index| move |fault| Error::invalid(format_args!("{what} {index}: {fault}"));
    for vertex in 0..vertices {
        reader.vertex(&cells.floats(width as u64)?).map_err(at("vertex", vertex))?;
    }
    for face in 0..faces {
        let size = cells.whole()?;
        for _ in 0..size {
            reader.corner(cells.whole()?).map_err(at("face", face))?;
        }
        let parts = cells.whole()?;
        reader.face(size as usize, &cells.floats(parts)?).map_err(at("face", face))?;
    }
    match cells.0.len() {
        0 => Ok(reader),
        _ => Err(Error::invalid("there is more data than the header counts")),
    }
}

struct Cells<'a>(std::slice::Iter<'a, [u8; 4]>);

impl Cells<'_> {
    fn whole(&mut self) -> Result<u64, Error> {
        let cell = self.0.next().map(|&cell| u32::from_be_bytes(cell).into());
        cell.ok_or_else(|| Error::invalid("the file ends before the header's counts are reached"))
    }

    fn floats(&mut self, count: u64) -> Result<Vec<f64>, Error> {
        let float = |_| match f32::from_bits(self.whole()? as u32) {
            value if value.is_finite() => Ok(value.into()),
            value => Err(Error::invalid(format_args!("{value} is not a finite number"))),
        };
        (0..count).map(float).collect()
    }
}

/// What the keyword says of each vertex, and what has been read. Errors are messages with no place.
#[derive(Default)]
struct Reader {
    has_uvs: bool,
    has_colors: bool,
    has_normals: bool,
    homogeneous: bool,
    any_dimension: bool,
    planar: bool,
    parts: Parts,
    normals: Vec<Vector3<f64>>,
    uvs: Vec<Point2<f64>>,
    vertex_colors: Vec<Vector4<f64>>,
    face_colors: Vec<Vector4<f64>>,
    short_faces: usize,
    unread_numbers: bool,
}

impl Reader {
    /// The reader for a keyword, and whatever is joined to its end.
    fn new(keyword: &str) -> Option<(Self, &str)> {
        let at = keyword.to_ascii_uppercase().find("OFF")?;
        let (mut prefix, tail) = (&keyword[..at], &keyword[at + 3..]);
        let mut reader = Self::default();
        // Case matters only for a last `n`, which before a capital `OFF` announces the dimension.
        if let Some(rest) = prefix.strip_suffix('n').filter(|_| keyword[at..].starts_with("OFF")) {
            (prefix, reader.any_dimension) = (rest, true);
        }
        for letter in prefix.to_ascii_uppercase().replace("ST", "t").chars() {
            *match letter {
                't' => &mut reader.has_uvs,
                'C' => &mut reader.has_colors,
                'N' => &mut reader.has_normals,
                '4' => &mut reader.homogeneous,
                _ => return None,
            } = true;
        }
        Some((reader, tail))
    }

    fn set_dimension(&mut self, dimension: u64) -> Result<(), Error> {
        self.planar = dimension == 2;
        match dimension {
            2 | 3 => Ok(()),
            _ => Err(Error::unsupported(format_args!("the dimension is {dimension}, not 2 or 3"))),
        }
    }

    /// How many numbers a vertex has, leaving aside its colour, which varies.
    fn fixed_width(&self) -> usize {
        let dimension = 3 - usize::from(self.planar);
        dimension * (1 + usize::from(self.has_normals))
            + usize::from(self.homogeneous)
            + 2 * usize::from(self.has_uvs)
    }

    fn vertex(&mut self, mut values: &[f64]) -> Result<(), String> {
        let (fixed, given) = (self.fixed_width(), values.len());
        let spare = given.checked_sub(fixed);
        let spare = spare.ok_or_else(|| format!("a vertex needs {fixed} numbers, not {given}"))?;
        let mut take = |count: usize| values.split_off(..count).unwrap_or_default();
        let vector = |part: &[f64]| Vector3::from_fn(|k, _| part.get(k).copied().unwrap_or(0.0));
        let dimension = 3 - usize::from(self.planar);

        let mut point = vector(take(dimension));
        if !point.iter().all(|x| x.is_finite()) {
            return Err("a coordinate is not a finite number".into());
        }
        if self.homogeneous {
            point /= take(1)[0];
            if !point.iter().all(|x| x.is_finite()) {
                return Err("the vertex is at infinity".into());
            }
        }
        self.parts.points.push(Point3::from(point));
        if self.has_normals {
            self.normals.push(vector(take(dimension)));
        }
        if self.has_colors {
            let color = self.color(take(spare))?;
            self.vertex_colors.push(color.unwrap_or(partial_color(&[])));
        } else {
            self.unread_numbers |= spare > 0;
        }
        if self.has_uvs {
            self.uvs.push(Point2::from_slice(take(2)));
        }
        Ok(())
    }

    fn corner(&mut self, index: u64) -> Result<(), String> {
        let count = self.parts.points.len();
        if index >= count as u64 {
            return Err(no_such_vertex(index, count));
        }
        self.parts.indices.push(index as u32);
        Ok(())
    }

    /// Closes a face of the last `size` corners.
    fn face(&mut self, size: usize, color: &[f64]) -> Result<(), String> {
        let color = self.color(color)?;
        if size < 3 {
            self.parts.indices.truncate(self.parts.indices.len() - size);
            self.short_faces += 1;
            return Ok(());
        }
        if let Some(color) = color {
            self.face_colors.resize(self.parts.sizes.len(), partial_color(&[]));
            self.face_colors.push(color);
        }
        self.parts.sizes.push(size as u32);
        Ok(())
    }

    /// One number is an index into a colour map that the file does not hold.
    fn color(&mut self, values: &[f64]) -> Result<Option<Vector4<f64>>, String> {
        self.unread_numbers |= values.len() == 1;
        match values.len() {
            0 | 1 => Ok(None),
            3 | 4 => Ok(Some(partial_color(values))),
            _ => Err("the numbers left over are not a colour, which has 3 or 4".into()),
        }
    }

    fn finish(self) -> Result<Loaded<Asset>, Error> {
        let Self { mut parts, mut vertex_colors, mut face_colors, .. } = self;
        parts.note_short_faces(self.short_faces);
        if self.unread_numbers {
            parts.notes.warn("extra numbers at the ends of lines were not read");
        }
        parts.normals = self.has_normals.then(|| Channel::per_vertex(self.normals));
        parts.uvs = self.has_uvs.then(|| Channel::per_vertex(self.uvs));
        if vertex_colors.iter().any(|color| !color.x.is_nan()) {
            normalize_colors(&mut vertex_colors);
            parts.colors = Some(Channel::per_vertex(vertex_colors));
        }
        if !face_colors.is_empty() {
            face_colors.resize(parts.sizes.len(), partial_color(&[]));
            normalize_colors(&mut face_colors);
            parts.color_faces(face_colors)?;
        }
        parts.finish()
    }
}
