//! Reading OBJ's B-spline and Bézier curves and surfaces.

use std::iter::repeat_n;
use std::str::SplitWhitespace;

use mwr_basis::MAX_DEGREE;
use nalgebra::Point3;

use crate::cad::MAX_CONTROLS;
use crate::cad::found::{Direction, Found, Label, Spline, WHOLE, rectangle};
use crate::cad::spelling::unescape;
use crate::model::Model;
use crate::text::{self, quoted};
use crate::{Error, Loaded, number};

pub(crate) fn read(bytes: &[u8]) -> Result<Loaded<Model>, Error> {
    let text = text::decode(bytes)?;
    let mut reader = Reader::default();
    let (mut statement, mut start) = (String::new(), 0);
    for (number, line) in text::lines(&text).chain([(0, ";")]) {
        let line = line.split('#').next().unwrap_or_default().trim();
        if statement.is_empty() {
            start = number;
        }
        // A name may end in a backslash without going on.
        let names = ["o ", "g ", "usemtl ", "mtllib "].iter().any(|word| line.starts_with(word));
        match line.strip_suffix('\\').filter(|rest| !names || rest.ends_with(' ')) {
            _ if line.is_empty() => {}
            Some(rest) => statement.extend([rest, " "]),
            None => {
                statement.push_str(if number > 0 { line } else { "" });
                reader.statement(start, &statement)?;
                statement.clear();
            }
        }
    }
    match reader.element {
        Some(element) => Err(Error::syntax(element.line, "the curve or surface has no `end`")),
        None => Ok(reader.found.finish()),
    }
}

type Weighted = (Point3<f64>, f64);

#[derive(Default)]
struct Reader {
    found: Found,
    vertices: Vec<Weighted>,
    plane_vertices: Vec<Weighted>,
    /// The degree and controls of each curve in a parameter plane.
    plane_curves: Vec<(usize, Vec<Point3<f64>>)>,
    /// The word of the last `cstype`.
    basis: String,
    rational: bool,
    degrees: Vec<usize>,
    object: Option<String>,
    group: Option<String>,
    element: Option<Element>,
}

/// A curve or surface between its first statement and `end`.
struct Element {
    line: usize,
    /// One for a curve, two for a surface, and none for a curve in a parameter plane.
    ranges: Vec<[f64; 2]>,
    controls: Vec<Weighted>,
    parameters: [Vec<f64>; 2],
    loop_count: usize,
    trimmed: bool,
}

impl Reader {
    fn statement(&mut self, line: usize, statement: &str) -> Result<(), Error> {
        let mut words = statement.split_whitespace();
        let keyword = words.next().unwrap_or_default();
        let rest = statement.trim_start()[keyword.len()..].trim();
        let name = || (!rest.is_empty()).then(|| unescape(rest));
        match keyword.to_ascii_lowercase().as_str() {
            "v" => self.vertices.push(match numbers(words, line)?[..] {
                [x, y, z, weight] | [x, y, z, weight, _] => (Point3::new(x, y, z), weight),
                // Three or four more numbers are a colour.
                [x, y, z, ..] => (Point3::new(x, y, z), 1.0),
                _ => return Err(Error::syntax(line, "a vertex needs three coordinates")),
            }),
            "vp" => {
                let given = numbers(words, line)?;
                let at = |k: usize| given.get(k).copied().unwrap_or_default();
                self.plane_vertices.push((Point3::new(at(0), at(1), 0.0), 1.0));
            }
            "cstype" => {
                let kind = rest.to_ascii_lowercase();
                self.rational = kind.split_whitespace().next() == Some("rat");
                self.basis = kind.split_whitespace().last().unwrap_or_default().into();
            }
            "deg" => {
                self.degrees = words.take(2).map(|w| degree(w, line)).collect::<Result<_, _>>()?
            }
            "curv2" => self.begin(line, 0, words)?,
            "curv" => self.begin(line, 1, words)?,
            "surf" => self.begin(line, 2, words)?,
            "parm" => {
                let direction = match words.next() {
                    Some("u" | "U") => 0,
                    Some("v" | "V") => 1,
                    _ => return Err(Error::syntax(line, "`parm` needs the direction, u or v")),
                };
                self.element(line, keyword)?.parameters[direction].extend(numbers(words, line)?);
            }
            "trim" => self.trim(line, words)?,
            "hole" => self.element(line, keyword)?.trimmed = true,
            "end" => self.end(line)?,
            "o" => (self.object, self.group) = (name(), None),
            "g" => self.group = name().filter(|name| name != "default"),
            "f" | "fo" => self.found.skip("polygon", 1),
            "l" => self.found.skip("polyline", 1),
            "p" => self.found.skip("point", 1),
            "" | "vt" | "vn" | "s" | "mg" | "mtllib" | "usemtl" | "ctech" | "stech" | "bmat"
            | "step" => {}
            _ => self.found.skip(&format!("{} statement", quoted(keyword)), 1),
        }
        Ok(())
    }

    fn element(&mut self, line: usize, keyword: &str) -> Result<&mut Element, Error> {
        let outside =
            || Error::syntax(line, format_args!("`{keyword}` is outside a curve or surface"));
        self.element.as_mut().ok_or_else(outside)
    }

    fn begin(
        &mut self,
        line: usize,
        directions: usize,
        mut words: SplitWhitespace<'_>,
    ) -> Result<(), Error> {
        if let Some(open) = &self.element {
            return Err(Error::syntax(open.line, "the curve or surface has no `end`"));
        }
        if self.basis.is_empty() || self.degrees.len() < directions.max(1) {
            let message = "`cstype`, and `deg` with a degree for each direction, must come first";
            return Err(Error::syntax(line, message));
        }
        let ranges = numbers(words.by_ref().take(2 * directions), line)?;
        if ranges.len() < 2 * directions {
            return Err(Error::syntax(line, "the range of the parameters is missing"));
        }
        let vertices = if directions == 0 { &self.plane_vertices } else { &self.vertices };
        let controls = words.map(|word| lookup(vertices, word, "vertex", line).copied());
        let controls: Vec<_> = controls.take(MAX_CONTROLS + 1).collect::<Result<_, _>>()?;
        Error::check_limit("controls", controls.len() as u64, MAX_CONTROLS as u64)?;
        let (ranges, parameters) = (ranges.as_chunks().0.to_vec(), Default::default());
        self.element =
            Some(Element { line, ranges, controls, parameters, loop_count: 0, trimmed: false });
        Ok(())
    }

    /// A loop that is a rectangle only narrows the ranges.
    fn trim(&mut self, line: usize, words: SplitWhitespace<'_>) -> Result<(), Error> {
        let mut segments = Vec::new();
        for word in words.skip(2).step_by(3) {
            let (degree, points) = lookup(&self.plane_curves, word, "`curv2`", line)?;
            segments.push((*degree, &points[..]));
        }
        let window = rectangle(&segments);
        let element = self.element(line, "trim")?;
        element.loop_count += 1;
        match window {
            Some(window) if element.ranges.len() == 2 && element.loop_count == 1 => {
                element.ranges = window.into();
            }
            _ => element.trimmed = true,
        }
        Ok(())
    }

    fn end(&mut self, line: usize) -> Result<(), Error> {
        let stray = || Error::syntax(line, "`end` is outside a curve or surface");
        let element = self.element.take().ok_or_else(stray)?;
        let (points, mut weights): (Vec<_>, Vec<_>) = element.controls.into_iter().unzip();
        if element.ranges.is_empty() {
            self.plane_curves.push((self.degrees.first().copied().unwrap_or(1), points));
            return Ok(());
        } else if element.trimmed {
            self.found.skip("trimmed surface", 1);
            return Ok(());
        } else if !matches!(self.basis.as_str(), "bspline" | "bezier") {
            self.found.skip(&format!("shape of type {}", quoted(&self.basis)), 1);
            return Ok(());
        }

        let mut directions = Vec::new();
        for (k, (&range, mut knots)) in element.ranges.iter().zip(element.parameters).enumerate() {
            let Some(&degree) = self.degrees.get(k).filter(|_| !knots.is_empty()) else {
                let message = format_args!("`parm {}` or its degree is missing", ["u", "v"][k]);
                return Err(Error::syntax(element.line, message));
            };
            if self.basis == "bezier" {
                // The parameters are the ends of the pieces.
                Error::check_limit("knots", (knots.len() * degree) as u64, MAX_CONTROLS as u64)?;
                let (first, last) = (knots[0], knots[knots.len() - 1]);
                let inner = knots.iter().flat_map(|&knot| repeat_n(knot, degree));
                knots = [first].into_iter().chain(inner).chain([last]).collect();
            }
            let range = if range[0] == range[1] { WHOLE } else { range };
            directions.push(Direction { degree, knots, range });
        }
        if !self.rational {
            weights.fill(1.0);
        }
        let spline =
            Spline { place: format!("line {}", element.line), directions, points, weights };
        let name = self.object.as_deref().or(self.group.as_deref());
        self.found.add(&spline, Label { name, layer: None })
    }
}

fn numbers<'a>(words: impl Iterator<Item = &'a str>, line: usize) -> Result<Vec<f64>, Error> {
    words.map(|word| number::finite(word, line)).collect()
}

fn degree(word: &str, line: usize) -> Result<usize, Error> {
    word.parse().ok().filter(|&degree| degree <= MAX_DEGREE).ok_or_else(|| {
        Error::syntax(line, format_args!("{} is not a degree up to {MAX_DEGREE}", quoted(word)))
    })
}

/// What a reference such as `5`, `5/2/2` or `-1` names.
fn lookup<'a, T>(list: &'a [T], word: &str, what: &str, line: usize) -> Result<&'a T, Error> {
    let index = match word.split('/').next().unwrap_or_default().parse::<isize>() {
        Ok(back @ ..0) => list.len().checked_add_signed(back),
        Ok(index) => index.unsigned_abs().checked_sub(1),
        Err(_) => None,
    };
    index.and_then(|index| list.get(index)).ok_or_else(|| {
        let message =
            format_args!("{} names no {what}: there are {} so far", quoted(word), list.len());
        Error::syntax(line, message)
    })
}
