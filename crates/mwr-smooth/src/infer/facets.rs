//! Facets: the largest connected sets of triangles that lie in one plane.

use std::ops::Range;

use mwr_mesh::{Attribute, Edge, Face, Halfedge};
use nalgebra::Matrix3;

use crate::coarse::{Coarse, Vector, angle, degrees, face, sides, unit};

/// A triangle that leans more than this is not in a plane, however near its corners are, unless
/// it is too thin to have a direction.
const LEAN: f64 = degrees(1.0);

pub(crate) struct Facet {
    faces: Range<u32>,
    pub(crate) normal: Vector,
    pub(crate) area: f64,
}

pub(crate) struct Facets {
    pub(crate) all: Vec<Facet>,
    pub(crate) of: Attribute<Face, u32>,
    /// The angle between the facets at each edge: zero inside a facet, and on a border.
    pub(crate) turn: Attribute<Edge, f64>,
    faces: Vec<Face>,
}

impl Facets {
    /// Grows each facet from its largest triangle, whose plane is the best known.
    pub(crate) fn new(coarse: &Coarse) -> Self {
        let topology = &coarse.topology;
        let areas: Attribute<Face, _> = topology.faces().map(|f| coarse.area_vector(f)).collect();
        // Sorting by the exponent alone keeps neighbours together in memory.
        let mut seeds: Vec<_> = topology.faces().collect();
        seeds.sort_by_cached_key(|&f| !(areas[f].norm_squared().to_bits() >> 55));

        let mut of = Attribute::filled(topology.face_count(), u32::MAX);
        let (mut all, mut faces) = (Vec::new(), Vec::with_capacity(seeds.len()));
        for seed in seeds {
            if of[seed] != u32::MAX {
                continue;
            }
            let (start, origin) = (faces.len(), coarse.triangle(seed)[0]);
            let (mut done, mut sum) = (start, areas[seed]);
            of[seed] = all.len() as u32;
            faces.push(seed);
            while let Some(&current) = faces.get(done) {
                let normal = unit(sum);
                for twin in sides(current).into_iter().filter_map(|side| topology.twin(side)) {
                    let other = face(twin);
                    let [a, b, c] = coarse.triangle(other);
                    let is_near =
                        [a, b, c].map(|p| normal.dot(&(p - origin)).abs() <= coarse.noise);
                    if of[other] != u32::MAX || is_near != [true; 3] || normal == Vector::zeros() {
                        continue;
                    }
                    let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
                    let is_sliver = areas[other].norm() <= 2.0 * coarse.noise * longest;
                    if is_sliver || angle(&normal, &areas[other]) <= LEAN {
                        of[other] = of[seed];
                        sum += areas[other];
                        faces.push(other);
                    }
                }
                done += 1;
            }
            all.push(Facet {
                faces: start as u32..done as u32,
                normal: unit(sum),
                area: sum.norm(),
            });
        }

        let normal = |side| &all[of[face(side)] as usize].normal;
        let turn = topology.edges().map(|edge| topology.halfedge(edge));
        let turn =
            turn.map(|h| topology.twin(h).map_or(0.0, |twin| angle(normal(h), normal(twin))));
        Self { turn: turn.collect(), all, of, faces }
    }

    pub(crate) fn faces(&self, facet: u32) -> &[Face] {
        let Range { start, end } = self.all[facet as usize].faces;
        &self.faces[start as usize..end as usize]
    }

    pub(crate) fn normal(&self, face: Face) -> Vector {
        self.all[self.of[face] as usize].normal
    }

    /// The half-edges on a facet's outline that have a twin, each with that twin.
    pub(crate) fn outline<'a>(
        &'a self,
        coarse: &'a Coarse,
        facet: u32,
    ) -> impl Iterator<Item = (Halfedge, Halfedge)> + 'a {
        let sides = self.faces(facet).iter().flat_map(|&face| sides(face));
        let pairs = sides.filter_map(|side| Some((side, coarse.topology.twin(side)?)));
        pairs.filter(move |&(_, twin)| self.of[face(twin)] != facet)
    }

    /// The covariance of a facet's area, times 12. Along a unit `d`, a rectangle measures `√(dᵀCd)`.
    pub(crate) fn spread(&self, coarse: &Coarse, facet: u32) -> Matrix3<f64> {
        let faces = self.faces(facet);
        let origin = coarse.triangle(faces[0])[0];
        let (mut total, mut first, mut second) = (0.0, Vector::zeros(), Matrix3::zeros());
        for &face in faces {
            let corners = coarse.triangle(face).map(|point| point - origin);
            let (area, sum) = (coarse.area_vector(face).norm(), corners.iter().sum::<Vector>());
            total += area;
            first += sum * (area / 3.0);
            second += corners.iter().chain([&sum]).map(|p| p * p.transpose()).sum::<Matrix3<f64>>()
                * area;
        }
        let total = total.max(f64::MIN_POSITIVE);
        (second - first * first.transpose() * (12.0 / total)) / total
    }
}
