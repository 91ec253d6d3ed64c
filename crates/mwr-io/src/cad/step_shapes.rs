//! Curves and surfaces as the wires and faces of a STEP part.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::Write;

use mwr_convert::{RationalCurve, RationalSurface, Side};
use nalgebra::Point3;

use super::item::{Geometry, Item, uncertainty};
use super::step::{Id, List, Step, Text};
use super::{Unit, creases};
use crate::{Error, Warning};

/// The most faces that one surface is cut into. One with more creases is a mesh in all but name.
const MAX_FACES: usize = 20_000;

pub(super) fn write(
    out: &mut dyn Write,
    items: &[Item],
    name: &str,
    unit: Unit,
) -> Result<Option<Warning>, Error> {
    let uncertainty = uncertainty(items.iter().flat_map(Item::points));
    let mut step = Step::begin(out, name, unit, uncertainty)?;
    let (mut wires, mut sheets, mut warning) = (Vec::new(), Vec::new(), None);
    for item in items {
        let name = item.name.as_deref().unwrap_or_default();
        match &item.geometry {
            Geometry::Curve(curve) => wires.push(step.curve(name, curve)?),
            Geometry::Surface(surface) => {
                let mut cuts = creases::cuts(surface).map_err(uncut)?;
                if (cuts[0].len() - 1) * (cuts[1].len() - 1) > MAX_FACES {
                    cuts = surface.control_count().map(|count| vec![0, count - 1]);
                    warning = Some(Warning::new(format_args!(
                        "a surface keeps its creases inside one face, since they would make over {MAX_FACES}"
                    )));
                }
                sheets.push(sheet(&mut step, name, surface, &cuts, uncertainty)?);
            }
        }
    }
    let mut representations = Vec::new();
    if !sheets.is_empty() {
        representations
            .push(step.representation("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", &sheets)?);
    }
    if !wires.is_empty() {
        let set = step.add(format_args!("GEOMETRIC_CURVE_SET('',{})", List(&wires)))?;
        let kind = "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION";
        representations.push(step.representation(kind, &[set])?);
    }
    step.finish(name, &representations)?;
    Ok(warning)
}

fn uncut(cause: mwr_convert::Error) -> Error {
    Error::geometry("cutting a surface at its creases", cause)
}

/// A border between faces, or at the end of a surface.
struct Edge {
    curve: RationalCurve<3>,
    vertices: [Id; 2],
    /// The geometry of each face that uses it, and its line there.
    uses: Vec<(Id, Id)>,
}

/// A shell with a face between each pair of `cuts` each way.
fn sheet(
    step: &mut Step<'_>,
    name: &str,
    surface: &RationalSurface<3>,
    cuts: &[Vec<usize>; 2],
    uncertainty: f64,
) -> Result<Id, Error> {
    // What a reader takes for one point is one, unless that is much of the surface.
    let size = extent(surface.points());
    let tolerance = uncertainty.min(1e-4 * size).max(1e-11 * size);
    let (counts, closed) = (cuts.each_ref().map(|cuts| cuts.len() - 1), surface.is_closed());
    let plane = step.parameter_plane()?;
    let mut vertices = Vertices { known: HashMap::new(), origin: surface.points()[0], tolerance };
    let (mut edges, mut places, mut faces) = (Vec::<Edge>::new(), HashMap::new(), Vec::new());
    for cell in (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| [i, j])) {
        let ends = [0, 1].map(|axis| [cuts[axis][cell[axis]], cuts[axis][cell[axis] + 1]]);
        let part = creases::part(surface, ends).map_err(uncut)?;
        let (geometry, mut ring) = (step.surface(name, &part)?, Vec::new());
        // Anticlockwise, each with the axis that is constant along it and which end of that it is.
        let sides =
            [(Side::VStart, 1, 0), (Side::UEnd, 0, 1), (Side::VEnd, 1, 1), (Side::UStart, 0, 0)];
        for (index, (side, axis, end)) in sides.into_iter().enumerate() {
            let curve = part.boundary(side);
            // STEP has no edge of zero length. A reader restores it from the surface.
            if extent(curve.points()) <= tolerance {
                continue;
            }
            let line = (cell[axis] + end) % (counts[axis] + usize::from(!closed[axis]));
            let edge = match places.entry((axis, line, cell[1 - axis])) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(place) => {
                    let [first, last] = [0, curve.points().len() - 1].map(|k| curve.points()[k]);
                    let vertices = [vertices.at(step, first)?, vertices.at(step, last)?];
                    edges.push(Edge { curve, vertices, uses: Vec::new() });
                    *place.insert(edges.len() - 1)
                }
            };
            let (mut origin, mut direction) = ([0.0; 2], [1.0; 2]);
            (origin[axis], direction[axis]) = (part.domain()[axis][end], 0.0);
            edges[edge]
                .uses
                .push((geometry, step.parameter_line(plane, geometry, origin, direction)?));
            ring.push((edge, index < 2));
        }
        faces.push((geometry, ring, part.points()[0]));
    }

    let mut written = Vec::new();
    for Edge { curve, vertices, uses } in &edges {
        let kind = if matches!(uses[..], [(a, _), (b, _)] if a == b) { "SEAM" } else { "SURFACE" };
        written.push(step.edge(
            *vertices,
            curve,
            kind,
            &Vec::from_iter(uses.iter().map(|at| at.1)),
        )?);
    }
    let mut shell = Vec::new();
    for (geometry, ring, corner) in faces {
        let ring = if ring.is_empty() {
            let vertex = vertices.at(step, corner)?;
            step.add(format_args!("VERTEX_LOOP('',{vertex})"))?
        } else {
            step.ring(ring.into_iter().map(|(edge, is_forward)| (written[edge], is_forward)))?
        };
        shell.push(step.face(name, ring, geometry)?);
    }
    let is_closed = size > 0.0 && edges.iter().all(|edge| edge.uses.len() == 2);
    let kind = if is_closed { "CLOSED" } else { "OPEN" };
    let shell = step.add(format_args!("{kind}_SHELL('',{})", List(&shell)))?;
    Ok(step.add(format_args!("SHELL_BASED_SURFACE_MODEL({},({shell}))", Text(name)))?)
}

/// The corners of one shell, each written once.
struct Vertices {
    /// By their cell in a grid as fine as the tolerance.
    known: HashMap<[i64; 3], Id>,
    origin: Point3<f64>,
    tolerance: f64,
}

impl Vertices {
    fn at(&mut self, step: &mut Step<'_>, point: Point3<f64>) -> Result<Id, Error> {
        let cell: [i64; 3] =
            (point - self.origin).map(|x| (x / self.tolerance).round() as i64).into();
        let near = |k: i64| {
            [0, 1, 2].map(|axis| cell[axis].saturating_add([k % 3, k / 3 % 3, k / 9][axis] - 1))
        };
        if let Some(vertex) = (0..27).find_map(|k| self.known.get(&near(k))) {
            return Ok(*vertex);
        }
        let vertex = step.vertex(&point)?;
        self.known.insert(cell, vertex);
        Ok(vertex)
    }
}

fn extent(points: &[Point3<f64>]) -> f64 {
    points.iter().map(|point| (point - points[0]).amax()).fold(0.0, f64::max)
}
