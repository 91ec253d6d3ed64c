//! The outlines of paths and basic shapes.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Matrix2, Point3, Rotation2, Vector2, Vector3};
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::viewport::{Element, Fault};
use crate::cad::path::{Path, Piece};

/// A path for each outline of an element, unless it is of no kind that has any.
pub(super) fn outlines(kind: &str, element: &Element<'_>) -> Result<Option<Vec<Path>>, Fault> {
    let point = |names| element.pair(names).map(|pair| Point3::from(pair.push(0.0)));
    let radii = || {
        let [x, y] = [element.length("rx")?, element.length("ry")?];
        Ok::<_, Fault>(Vector2::new(x.or(y), y.or(x)).map(|radius| radius.unwrap_or(0.0).max(0.0)))
    };
    Ok(Some(vec![match kind {
        "path" => return subpaths(&element.text("d").unwrap_or_default()).map(Some),
        "line" => Path::through([point(["x1", "y1"])?, point(["x2", "y2"])?]),
        "circle" | "ellipse" => {
            let radii = if kind == "circle" { element.pair(["r", "r"])? } else { radii()? };
            let axes = [Vector3::x() * radii.x, Vector3::y() * radii.y];
            Path::ellipse(
                point(["cx", "cy"])?,
                axes,
                [0.0, if radii.min() > 0.0 { TAU } else { 0.0 }],
            )
        }
        "rect" => rectangle(point(["x", "y"])?, element.pair(["width", "height"])?, radii()?),
        "polyline" | "polygon" => {
            let text = element.text("points").unwrap_or_default();
            let numbers: Result<Vec<f64>, _> = NumberListParser::from(text.trim()).collect();
            let numbers = numbers.map_err(|cause| format!("the points are faulty: {cause}"))?;
            let (pairs, []) = numbers.as_chunks() else {
                return Err("the last point has no y".into());
            };
            let closing = pairs.first().filter(|_| kind == "polygon");
            Path::through(pairs.iter().chain(closing).map(|&[x, y]| Point3::new(x, y, 0.0)))
        }
        _ => return Ok(None),
    }]))
}

fn rectangle(corner: Point3<f64>, size: Vector2<f64>, radii: Vector2<f64>) -> Path {
    let radii = if radii.min() > 0.0 { radii.inf(&(size / 2.0)) } else { Vector2::zeros() };
    let at = |x: f64, y: f64| corner + Vector3::new(x, y, 0.0);
    let ([w, h], [x, y]) = (size.into(), radii.into());
    let mut path = Path::new(at(x, 0.0));
    // Each side's end, the corner beyond it, and the next side's start.
    let turns = [
        [at(w - x, 0.0), at(w, 0.0), at(w, y)],
        [at(w, h - y), at(w, h), at(w - x, h)],
        [at(x, h), at(0.0, h), at(0.0, h - y)],
        [at(0.0, y), corner, at(x, 0.0)],
    ];
    for [end, corner, start] in turns.into_iter().filter(|_| size.min() > 0.0) {
        path.push(Piece::Line, end);
        path.push(Piece::Conic(corner, (FRAC_PI_2 / 2.0).cos()), start);
    }
    path
}

fn subpaths(data: &str) -> Result<Vec<Path>, Fault> {
    use PathSegment::*;
    let (mut paths, mut path) = (Vec::new(), Path::new(Point3::origin()));
    let mut last = Piece::Line;
    for segment in PathParser::from(data) {
        let segment = segment.map_err(|cause| format!("the path's data is faulty: {cause}"))?;
        let here = path.end();
        let origin = if segment.is_abs() { Point3::origin() } else { here };
        let at = |x: f64, y: f64| origin + Vector3::new(x, y, 0.0);
        let mirrored = |control: Point3<f64>| here + (here - control);
        let (piece, end) = match (segment, std::mem::replace(&mut last, Piece::Line)) {
            (MoveTo { x, y, .. }, _) => {
                paths.push(std::mem::replace(&mut path, Path::new(at(x, y))));
                continue;
            }
            (ClosePath { .. }, _) => {
                let start = path.start();
                path.close();
                paths.push(std::mem::replace(&mut path, Path::new(start)));
                continue;
            }
            (EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, x, y, .. }, _) => {
                let axes = Rotation2::new(x_axis_rotation.to_radians()).into_inner()
                    * Matrix2::new(rx.abs(), 0.0, 0.0, ry.abs());
                arc(&mut path, at(x, y), &axes, large_arc, sweep);
                continue;
            }
            (LineTo { x, y, .. }, _) => (Piece::Line, at(x, y)),
            (HorizontalLineTo { x, .. }, _) => {
                (Piece::Line, Point3::new(origin.x + x, here.y, 0.0))
            }
            (VerticalLineTo { y, .. }, _) => (Piece::Line, Point3::new(here.x, origin.y + y, 0.0)),
            (CurveTo { x1, y1, x2, y2, x, y, .. }, _) => {
                (Piece::Cubic([at(x1, y1), at(x2, y2)]), at(x, y))
            }
            (SmoothCurveTo { x2, y2, x, y, .. }, before) => {
                let first =
                    if let Piece::Cubic([_, control]) = before { mirrored(control) } else { here };
                (Piece::Cubic([first, at(x2, y2)]), at(x, y))
            }
            (Quadratic { x1, y1, x, y, .. }, _) => (Piece::Conic(at(x1, y1), 1.0), at(x, y)),
            (SmoothQuadratic { x, y, .. }, Piece::Conic(control, _)) => {
                (Piece::Conic(mirrored(control), 1.0), at(x, y))
            }
            (SmoothQuadratic { x, y, .. }, _) => (Piece::Conic(here, 1.0), at(x, y)),
        };
        path.push(piece, end);
        last = piece;
    }
    paths.push(path);
    Ok(paths)
}

/// `axes` maps the unit circle onto the ellipse, which grows if it is too small to reach the end.
fn arc(path: &mut Path, end: Point3<f64>, axes: &Matrix2<f64>, is_large: bool, is_positive: bool) {
    let Some(inverse) = axes.try_inverse() else { return path.push(Piece::Line, end) };
    let sine = (inverse * (end - path.end()).xy()).norm() / 2.0;
    let small = 2.0 * sine.min(1.0).asin();
    let sweep = if is_large { TAU - small } else { small } * if is_positive { 1.0 } else { -1.0 };
    path.arc(end, sweep, &(axes * Matrix2::new(0.0, -1.0, 1.0, 0.0) * inverse));
}
