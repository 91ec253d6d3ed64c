//! OpenSubdiv's `t` lines: creases, corners, holes and rules. Their indices count from zero.
//!
//! A tag is a name, the numbers of its integers, floats and strings as in `2/1/0`, and then those.

use std::io;

use mwr_mesh::{
    Boundary, Corner, Crease, CreaseMethod, INFINITELY_SHARP, Mesh, TriangleRule, UvRule,
};

use crate::Error;
use crate::mesh::parts::{Parts, no_such_vertex};
use crate::mesh::scan::Words;
use crate::mesh::sink::Sink;
use crate::text::{counted, quoted};

/// A tag that chooses one rule, and how it spells each choice.
struct Rule<T: 'static> {
    name: &'static str,
    counts: &'static str,
    choices: &'static [(&'static str, T)],
}

const BOUNDARY: Rule<Boundary> = Rule {
    name: "interpolateboundary",
    counts: "1/0/0",
    choices: &[("0", Boundary::None), ("1", Boundary::Corner), ("2", Boundary::Edge)],
};

const UVS: Rule<UvRule> = Rule {
    name: "facevaryinginterpolateboundary",
    counts: "1/0/0",
    choices: &[
        ("0", UvRule::Smooth),
        ("1", UvRule::Corners),
        ("2", UvRule::CornersPlus1),
        ("3", UvRule::CornersPlus2),
        ("4", UvRule::Borders),
        ("5", UvRule::Linear),
    ],
};

const CREASES: Rule<CreaseMethod> = Rule {
    name: "creasemethod",
    counts: "0/0/1",
    choices: &[("normal", CreaseMethod::Uniform), ("chaikin", CreaseMethod::Chaikin)],
};

const TRIANGLES: Rule<TriangleRule> = Rule {
    name: "smoothtriangles",
    counts: "0/0/1",
    choices: &[("catmark", TriangleRule::Standard), ("smooth", TriangleRule::Smooth)],
};

/// The most unread tags that are named, so that a file of junk gets a short warning.
const MAX_NAMED: usize = 8;

/// What the tags have said so far. They may come before their vertices and faces.
#[derive(Debug, Default)]
pub(super) struct Tags {
    /// The highest vertex named, and its line.
    highest: Option<(u64, usize)>,
    rules: mwr_mesh::Tags,
    holes: Vec<u64>,
    /// The places among the file's faces of those that were left out, which tags count too.
    skipped: Vec<u64>,
    /// What was not read, and the first line of each.
    unread: Vec<(String, usize)>,
}

impl Tags {
    /// Reads what follows a `t`.
    pub(super) fn read(&mut self, mut words: Words<'_>, parts: &mut Parts) -> Result<(), Error> {
        let name = words.next().unwrap_or_default().to_ascii_lowercase();
        let line = words.line;
        let outcome = match name.as_str() {
            "crease" => return self.sharp(words, 2, "`t crease 2/1/0 A B SHARPNESS`", parts),
            "corner" => return self.sharp(words, 1, "`t corner 1/1/0 V SHARPNESS`", parts),
            "hole" => self.holes(words),
            name => read_rule(name, words, &mut self.rules),
        };
        if let Err(reason) = outcome {
            let message = format!("the tag {} was not read{reason}", quoted(&name));
            let is_new = self.unread.iter().all(|(known, _)| *known != message);
            if is_new && self.unread.len() < MAX_NAMED {
                self.unread.push((message, line));
            } else if is_new {
                parts.notes.tally("more tags than those named were not read", line);
            }
        }
        Ok(())
    }

    /// Notes that the file's next face is left out, after `kept` that were not.
    pub(super) fn skip_face(&mut self, kept: usize) {
        self.skipped.push((kept + self.skipped.len()) as u64);
    }

    /// Checks the tags against the whole file, and warns of those that were not read.
    pub(super) fn check(&self, vertex_count: usize, parts: &mut Parts) -> Result<(), Error> {
        for (message, line) in &self.unread {
            parts.notes.warn(format_args!("{message} (line {line})"));
        }
        let face_count = parts.sizes.len() + self.skipped.len();
        if let Some(face) = self.holes.iter().find(|&&face| face >= face_count as u64) {
            let faces = counted(face_count, "face", "faces");
            parts.notes.warn(format_args!(
                "the tag `hole` names face {face}, but the file has {faces}, counted from 0"
            ));
        }
        match self.highest.filter(|&(vertex, _)| vertex >= vertex_count as u64) {
            Some((vertex, line)) => Err(Error::syntax(line, no_such_vertex(vertex, vertex_count))),
            None => Ok(()),
        }
    }

    /// Gives the file's mesh its holes and rules.
    pub(super) fn apply(&self, mesh: &mut Mesh) -> Result<(), Error> {
        let kept = |face: &u64| Some(face - self.skipped.binary_search(face).err()? as u64);
        let holes = self.holes.iter().filter_map(kept);
        let holes = holes.filter(|&face| face < mesh.faces().len() as u64).map(|face| face as u32);
        mesh.set_holes(holes.collect()).map_err(Error::invalid)?;
        mesh.set_tags(self.rules);
        Ok(())
    }

    fn holes(&mut self, mut words: Words<'_>) -> Result<(), String> {
        let counts = counts(&mut words);
        let faces: Option<Vec<u64>> = words.map(|word| word.parse().ok()).collect();
        let faces = faces.filter(|faces| counts == Some([faces.len(), 0]));
        self.holes.extend(faces.ok_or(", as its form is `t hole 1/0/0 FACE`")?);
        Ok(())
    }

    /// Reads creases or corners, which name `width` vertices each.
    fn sharp(
        &mut self,
        mut words: Words<'_>,
        width: usize,
        form: &str,
        parts: &mut Parts,
    ) -> Result<(), Error> {
        let fits = |&[integers, floats]: &[usize; 2], found: usize| {
            integers % width == 0
                && (floats == 1 || floats == integers / width)
                && integers.checked_add(floats) == Some(found)
        };
        let Some([integers, _]) = counts(&mut words).filter(|c| fits(c, words.clone().count()))
        else {
            return Err(words.error(format_args!("expected the form {form}")));
        };

        let mut vertices = Vec::new();
        for _ in 0..integers {
            let vertex = words.whole("a vertex index, counted from 0")?;
            self.highest = self.highest.max(Some((vertex, words.line)));
            vertices.push(vertex as u32);
        }
        let mut sharpness = 0.0;
        for group in vertices.chunks(width) {
            sharpness = words.number(&mut parts.notes)?.unwrap_or(sharpness);
            if sharpness < 0.0 {
                let message = format!("a sharpness must be 0 or more, but is {sharpness}");
                return Err(words.error(message));
            }
            match *group {
                [a, b] => parts.creases.push(Crease { vertices: [a, b], sharpness }),
                _ => parts.corners.push(Corner { vertex: group[0], sharpness }),
            }
        }
        Ok(())
    }
}

/// The numbers of integers and floats of a tag that has no strings.
fn counts(words: &mut Words<'_>) -> Option<[usize; 2]> {
    let counts = words.next()?.split('/').map(|count| count.parse().ok());
    match *counts.collect::<Option<Vec<usize>>>()? {
        [integers, floats] | [integers, floats, 0] => Some([integers, floats]),
        _ => None,
    }
}

impl<T: Copy + PartialEq> Rule<T> {
    /// Reads the choice that follows the counts, or says why it cannot.
    fn read(&self, mut words: Words<'_>, rule: &mut Option<T>) -> Result<(), String> {
        let word = words.nth(1).filter(|_| words.next().is_none()).unwrap_or_default();
        let choice = self.choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
        let reason = || {
            let choices = Vec::from_iter(self.choices.iter().map(|choice| choice.0)).join("|");
            format!(", as its form is `t {} {} {choices}`", self.name, self.counts)
        };
        *rule = Some(choice.ok_or_else(reason)?.1);
        Ok(())
    }

    fn line(&self, rule: Option<T>) -> Option<String> {
        let (word, _) = self.choices.iter().find(|choice| Some(choice.1) == rule)?;
        Some(format!("t {} {} {word}", self.name, self.counts))
    }
}

pub(super) fn write(sink: &mut Sink<'_>, mesh: &Mesh) -> io::Result<()> {
    let mut sharp = |start: &str, vertices: &[u32], sharpness: f64| {
        sink.put(start);
        vertices.iter().for_each(|&vertex| sink.whole(vertex));
        sink.numbers(&[if sharpness.is_finite() { sharpness } else { INFINITELY_SHARP }]);
        sink.end_line()
    };
    for crease in mesh.creases() {
        sharp("t crease 2/1/0", &crease.vertices, crease.sharpness)?;
    }
    for corner in mesh.corners() {
        sharp("t corner 1/1/0", &[corner.vertex], corner.sharpness)?;
    }
    let holes = mesh.holes().iter().map(|face| format!("t hole 1/0/0 {face}"));
    holes.chain(rule_lines(mesh.tags())).try_for_each(|line| sink.line(line))
}

/// Reads what follows the name of a rule's tag. The error is why it cannot, if the name is known.
pub(in crate::mesh) fn read_rule(
    name: &str,
    words: Words<'_>,
    rules: &mut mwr_mesh::Tags,
) -> Result<(), String> {
    match name {
        name if name == BOUNDARY.name => BOUNDARY.read(words, &mut rules.boundary),
        name if name == UVS.name => UVS.read(words, &mut rules.uv_rule),
        name if name == CREASES.name => CREASES.read(words, &mut rules.crease_method),
        name if name == TRIANGLES.name => TRIANGLES.read(words, &mut rules.triangle_rule),
        _ => Err(String::new()),
    }
}

/// A tag for each rule that is given.
pub(in crate::mesh) fn rule_lines(tags: mwr_mesh::Tags) -> impl Iterator<Item = String> {
    let rules = [
        BOUNDARY.line(tags.boundary),
        UVS.line(tags.uv_rule),
        CREASES.line(tags.crease_method),
        TRIANGLES.line(tags.triangle_rule),
    ];
    rules.into_iter().flatten()
}
