//! Lines, polylines, circular arcs and conics: entities 110, 106, 100 and 104.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Point3, Vector2, Vector3};

use super::records::Parameters;
use crate::Error;
use crate::cad::path::{Path, Piece};

/// A conic whose quadratic part has a determinant below this, for its size, is no ellipse.
const PARABOLIC: f64 = 1e-12;

pub(super) fn point(p: &mut Parameters) -> Result<Point3<f64>, Error> {
    Ok(Point3::new(p.real()?, p.real()?, p.real()?))
}

pub(super) fn path(kind: i64, p: &mut Parameters) -> Result<Path, Error> {
    let level = |p: &mut Parameters, z| Ok::<_, Error>(Point3::new(p.real()?, p.real()?, z));
    match kind {
        110 => Ok(Path::through([point(p)?, point(p)?])),
        106 => {
            let (is_level, count) = (p.integer()? == 1, p.count()?);
            let z = is_level.then(|| p.real()).transpose()?;
            let points = (0..count).map(|_| if let Some(z) = z { level(p, z) } else { point(p) });
            points.collect::<Result<Vec<_>, _>>().map(Path::through)
        }
        100 => {
            let z = p.real()?;
            let [center, start, end] = [level(p, z)?, level(p, z)?, level(p, z)?];
            let radius = (start - center).xy();
            Ok(arc(center, [radius, Vector2::new(-radius.y, radius.x)], end))
        }
        _ => {
            let [a, b, c, d, e, f, z] = std::array::from_fn(|_| p.real());
            let [a, b, c, d, e, f, z] = [a?, b? / 2.0, c?, d? / 2.0, e? / 2.0, f?, z?];
            let ends = [level(p, z)?, level(p, z)?];
            conic(&Matrix3::new(a, b, d, b, c, e, d, e, f), ends)
                .ok_or_else(|| p.error("the conic has no arc between its two points"))
        }
    }
}

/// The anticlockwise arc from the end of the first of two conjugate radii. One that ends there is
/// whole.
fn arc(center: Point3<f64>, [x, y]: [Vector2<f64>; 2], end: Point3<f64>) -> Path {
    let ray = (end - center).xy();
    let sweep = x.perp(&ray).atan2(ray.perp(&y)).rem_euclid(TAU);
    Path::ellipse(center, [x.push(0.0), y.push(0.0)], [0.0, if sweep < 1e-9 { TAU } else { sweep }])
}

/// The arc between two points of the curve where a quadratic form in `(x, y, 1)` is zero.
fn conic(form: &Matrix3<f64>, ends @ [start, end]: [Point3<f64>; 2]) -> Option<Path> {
    let form = form / (form.amax() * (form.m11 + form.m22).signum());
    let quadratic = form.fixed_view::<2, 2>(0, 0);
    let determinant = quadratic.determinant();
    if determinant > PARABOLIC * quadratic.norm_squared() {
        let center = -(quadratic.try_inverse()? * form.column(2).xy());
        let radius = start.xy().coords - center;
        let normal = quadratic * radius / determinant.sqrt();
        return Some(arc(
            center.push(start.z).into(),
            [radius, Vector2::new(-normal.y, normal.x)],
            end,
        ));
    }
    // The control is where the ends' tangents meet, and its weight puts the middle on the curve.
    let [first, last] = ends.map(|end| end.xy().to_homogeneous());
    let meet = (form * first).cross(&(form * last));
    let control: Vector3<f64> = meet / meet.z;
    let weight = (-first.dot(&(form * last)) / (2.0 * control.dot(&(form * control)))).sqrt();
    let mut path = Path::new(start);
    path.push(Piece::Conic(Point3::new(control.x, control.y, start.z), weight), end);
    (weight > 0.0 && weight.is_finite()).then_some(path)
}
