//! The entities that are curves, as NURBS.

use std::f64::consts::TAU;

use mwr_basis::Knots;
use nalgebra::{Matrix2, Point3, Vector3};

use super::fit_points;
use super::record::Record;
use super::tags::Tag;
use crate::cad::found::{Direction, Found, Spline, WHOLE};
use crate::cad::path::Path;
use crate::cad::scene::Content;
use crate::{Error, text};

/// The flags of a polyline.
const CLOSED: usize = 1;
const IN_SPACE: usize = 8;
const MESH: usize = 16 | 64;

/// The flag of a vertex that only steers a smoothed polyline, and is not on it.
const FRAME_VERTEX: usize = 16;

/// A vertex of a polyline, with the tangent of a quarter of the angle of the arc that leaves it.
pub(super) type Vertex = (Point3<f64>, f64);

/// `vertices` are those of the `VERTEX` records that follow a `POLYLINE`.
pub(super) fn content(
    kind: &str,
    record: &Record<'_>,
    vertices: &[Vertex],
    found: &mut Found,
) -> Result<Content, Error> {
    let point = |code| Ok::<_, Error>(Point3::from(record.vector(code)?.unwrap_or_default()));
    let flags = || record.tag(70).map_or(Ok(0), Tag::count);
    let (path, is_flat) = match kind {
        "SPLINE" => return spline(record, found).map(Content::Spline),
        "LINE" => (Path::through([point(10)?, point(11)?]), false),
        "CIRCLE" | "ARC" => {
            let degrees = match kind {
                "ARC" => [record.number(50, 0.0)?, record.number(51, 360.0)?],
                _ => [0.0, 360.0],
            };
            let radius = record.number(40, 0.0)?.abs();
            let axes = [Vector3::x() * radius, Vector3::y() * radius];
            (Path::ellipse(point(10)?, axes, degrees.map(f64::to_radians)), true)
        }
        "ELLIPSE" => {
            let major = point(11)?.coords;
            let across = record.frame()?.column(2).cross(&major).try_normalize(0.0);
            let minor = across.unwrap_or_default() * (major.norm() * record.number(40, 1.0)?);
            let angles = [record.number(41, 0.0)?, record.number(42, TAU)?];
            (Path::ellipse(point(10)?, [major, minor], angles), false)
        }
        "LWPOLYLINE" => {
            let elevation = Some(record.number(38, 0.0)?);
            (polyline(&listed_vertices(record)?, elevation, flags()?), true)
        }
        "POLYLINE" if flags()? & MESH != 0 => return Ok(Content::Unread("polygon mesh".into())),
        "POLYLINE" => {
            let elevation = Some(point(10)?.z).filter(|_| flags().is_ok_and(|f| f & IN_SPACE == 0));
            (polyline(vertices, elevation, flags()?), elevation.is_some())
        }
        _ => return Ok(Content::Unread(text::quoted(kind).replace('`', ""))),
    };
    let mut spline = path.finish(record.head.place());
    if let Some(spline) = spline.as_mut().filter(|_| is_flat) {
        let frame = record.frame()?;
        spline.points.iter_mut().for_each(|point| *point = frame * *point);
    }
    Ok(Content::drawn(spline, kind))
}

/// What a `VERTEX` record adds to its polyline.
pub(super) fn vertex(record: &Record<'_>) -> Result<Option<Vertex>, Error> {
    let is_drawn = record.tag(70).map_or(Ok(0), Tag::count)? & FRAME_VERTEX == 0;
    let bulge = record.number(42, 0.0)?;
    Ok(record.vector(10)?.filter(|_| is_drawn).map(|point| (point.into(), bulge)))
}

fn listed_vertices(record: &Record<'_>) -> Result<Vec<Vertex>, Error> {
    let mut vertices = Vec::from_iter(record.points(10)?.into_iter().map(|point| (point, 0.0)));
    let mut count = 0;
    for tag in &record.body {
        match tag.code {
            10 => count += 1,
            42 if count > 0 => vertices[count - 1].1 = tag.real()?,
            _ => {}
        }
    }
    Ok(vertices)
}

/// A polyline with no elevation is in space, and has no arcs.
fn polyline(vertices: &[Vertex], elevation: Option<f64>, flags: usize) -> Path {
    let placed = |&(p, _): &Vertex| Point3::new(p.x, p.y, elevation.unwrap_or(p.z));
    let mut path = Path::new(vertices.first().map(placed).unwrap_or_default());
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| flags & CLOSED != 0));
    for ((_, bulge), end) in vertices.iter().zip(ends) {
        let sweep = elevation.map_or(0.0, |_| 4.0 * bulge.atan());
        path.arc(placed(end), sweep, &Matrix2::new(0.0, -1.0, 1.0, 0.0));
    }
    path
}

fn spline(record: &Record<'_>, found: &mut Found) -> Result<Spline, Error> {
    let closed = record.tag(70).map_or(Ok(0), Tag::count)? & 1 == 1;
    let mut degree = record.tag(71).map_or(Ok(3), Tag::count)?;
    let (mut knots, mut weights) = (record.numbers(40)?, record.numbers(41)?);
    let mut points = record.points(10)?;
    for (code, what, count) in [(72, "knots", knots.len()), (73, "control points", points.len())] {
        if let Some(claimed @ 1..) = record.tag(code).map(Tag::count).transpose()?
            // Some programs let the count wrap round in its 16 bits.
            && claimed % 65536 != count % 65536
        {
            let message = format_args!("the spline declares {claimed} {what}, but has {count}");
            return Err(record.head.error(message));
        }
    }
    if points.is_empty() {
        let tangents = [record.vector(12)?, record.vector(13)?];
        let empty = || record.head.error("the spline has no control points, nor two fit points");
        (knots, points) =
            fit_points::interpolate(record.points(11)?, tangents, closed).ok_or_else(empty)?;
        (degree, weights) = (3, Vec::new());
        found.remark("given by fit points alone, and rebuilt as the cubic through them");
    }
    if weights.is_empty() {
        weights = vec![1.0; points.len()];
    }

    // A closed spline may list each control once, with the knots of one period or with none.
    let (count, place) = (points.len(), record.head.place());
    let basis = match knots.len() {
        0 if closed => Some(Knots::uniform_periodic(degree, count)),
        0 => Some(Knots::uniform(degree, count)),
        length if closed && length == count + 1 => Some(Knots::periodic(degree, knots.clone())),
        _ => None,
    };
    if let Some(basis) = basis.transpose().map_err(|cause| Error::geometry(&place, cause))? {
        knots = basis.values().to_vec();
        for at in 0..if closed { degree } else { 0 } {
            points.push(points[at]);
            weights.push(weights[at]);
        }
    }
    let wrapped = points.len() > degree && points[..degree] == points[points.len() - degree..];
    if closed && !wrapped && points.first() != points.last() {
        found
            .remark("marked closed with controls that do not close, and read as the knots give it");
    }
    Ok(Spline {
        place,
        directions: vec![Direction { degree, knots, range: WHOLE }],
        points,
        weights,
    })
}
