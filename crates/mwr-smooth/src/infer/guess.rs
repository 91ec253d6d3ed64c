//! Primitives that a few neighbouring vertices might lie on.
//!
//! Exporters cut a circle into equal chords, so two equal edges in a row give an axis. A cylinder
//! with no whole circle still has an edge along its axis, and any four points give a sphere.

use mwr_mesh::Halfedge;

use super::facets::Facets;
use super::primitive::{Kind, Place, Primitive, Profile, circumcenter};
use crate::coarse::{Coarse, Point, Vector, face, next, previous, reject, unit};

/// The sphere through an edge's two triangles.
pub(super) fn sphere(coarse: &Coarse, side: Halfedge, twin: Halfedge) -> Option<Primitive> {
    let [a, b] = coarse.ends(side);
    let [c, d] = [side, twin].map(|side| coarse.origin(previous(side)));
    let (center, axis) = (circumcenter(&a, &b, &c)?, unit((b - a).cross(&(c - a))));
    let rise = (d - center).norm_squared() - (a - center).norm_squared();
    let origin = center + axis * (rise / (2.0 * (d - center).dot(&axis)));
    let profile = Profile::Circle { center: Place::zeros(), radius: (a - origin).norm() };
    Some(Primitive { kind: Kind::Sphere, origin, axis, profile, sign: 1.0 })
}

/// The cylinder that has an edge as a ruling, and the far sides of its two facets as others.
pub(super) fn cylinder(
    coarse: &Coarse,
    facets: &Facets,
    side: Halfedge,
    twin: Halfedge,
) -> Option<Primitive> {
    // A step has few triangles, and a large plane must not cost more for each of its edges.
    const ENOUGH: usize = 12;
    let (a, axis) = (coarse.origin(side), unit(coarse.chord(side)));
    let [c, d] = [side, twin].map(|side| {
        let others = facets
            .faces(facets.of[face(side)])
            .iter()
            .take(ENOUGH)
            .flat_map(|&f| coarse.triangle(f));
        let across = others.map(|point| reject(point - a, &axis));
        a + across.max_by(|u, v| u.norm_squared().total_cmp(&v.norm_squared())).unwrap_or_default()
    });
    let origin = circumcenter(&c, &a, &d)?;
    let profile = Profile::Line { normal: Place::x(), offset: (a - origin).norm() };
    Some(Primitive { kind: Kind::Cylinder, origin, axis, profile, sign: 1.0 })
}

/// The cone or cylinder through a ring and the third corner of the triangle on its second edge.
pub(super) fn cone(coarse: &Coarse, before: &Point, side: Halfedge) -> Option<Primitive> {
    let (ring, start) = ring(coarse, before, side)?;
    let along = ring.place(&coarse.origin(previous(side))).0 - start;
    let (kind, normal) = match along.x.abs() <= 2.0 * coarse.noise {
        true => (Kind::Cylinder, Place::x()),
        false => (Kind::Cone, Place::new(along.y, -along.x).normalize()),
    };
    let profile = Profile::Line { normal, offset: normal.dot(&start) };
    (along.y.abs() > 8.0 * coarse.noise).then_some(Primitive { kind, profile, ..ring })
}

/// The torus through a ring and the third corners of both triangles on its second edge.
pub(super) fn torus(coarse: &Coarse, before: &Point, side: Halfedge) -> Option<Primitive> {
    let (ring, start) = ring(coarse, before, side)?;
    let [c, d] = [side, coarse.topology.twin(side)?];
    let [c, d] = [c, d].map(|side| ring.place(&coarse.origin(previous(side))).0);
    let [c, b, d] = [c, start, d].map(|place| Point::new(place.x, place.y, 0.0));
    let center = circumcenter(&c, &b, &d)?.coords.xy();
    let profile = Profile::Circle { center, radius: (start - center).norm() };
    Some(Primitive { kind: Kind::Torus, profile, ..ring })
}

/// The cylinder about the circle through `before` and an edge, and the circle's place.
fn ring(coarse: &Coarse, before: &Point, side: Halfedge) -> Option<(Primitive, Place)> {
    let [b, c] = [side, next(side)].map(|side| coarse.origin(side));
    let origin = circumcenter(before, &b, &c)?;
    let axis: Vector = unit((b - before).cross(&(c - b)));
    let offset = (b - origin).norm();
    let profile = Profile::Line { normal: Place::x(), offset };
    Some((
        Primitive { kind: Kind::Cylinder, origin, axis, profile, sign: 1.0 },
        Place::x() * offset,
    ))
}
