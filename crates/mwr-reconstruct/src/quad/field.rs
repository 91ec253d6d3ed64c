//! The directions and the sizes that the quads should have.
//!
//! The directions are the smoothest cross field that follows the lines and, where it is clear, the
//! curvature (Knöppel, Crane, Pinkall and Schröder, 2013). A cross is kept as the fourth power of
//! any of its arms.

use super::EDGES_PER_SIDE;
use super::diffusion::{Anchor, Complex, Link, argument, diffuse, direction, polar, synchronize};
use crate::Vector;
use crate::editor::{Editor, Role};
use crate::numeric::unit;

/// The curvature is averaged over this many sides of a quad, since finer detail cannot be followed.
const CURVATURE_REACH: f64 = 0.4;

/// The field turns to a clear curvature direction within this many sides. More gives fewer
/// extraordinary vertices, and edges that follow the shape less.
const ALIGNMENT_REACH: f64 = 1.0;

/// The square of the difference in bending over a quad, in radians, at which a direction is clear.
const CLEAR_BENDING: f64 = 0.1;

/// How far each round of diffusion reaches, in sides of a quad.
const REACHES: [f64; 12] = [30.0, 30.0, 10.0, 10.0, 4.0, 4.0, 2.0, 2.0, 2.0, 1.0, 1.0, 1.0];

/// Over fewer sides than this the sizes follow the field's spreading, and over more the sizing.
const CURL_REACH: f64 = 1.0;

/// A frame at each vertex of an even mesh, whose first axis is an arm of the cross.
pub(super) struct Field<'a> {
    pub(super) mesh: &'a Editor,
    pub(super) edges: Vec<[u32; 2]>,
    pub(super) frames: Vec<[Vector; 2]>,
    /// The side of a quad at each vertex.
    sides: &'a [f64],
}

impl<'a> Field<'a> {
    /// On a mesh with no removed vertices, and [`EDGES_PER_SIDE`] edges along each of the `sides`.
    pub(super) fn new(mesh: &'a Editor, sides: &'a [f64]) -> Self {
        let normals = Vec::from_iter(mesh.vertices().map(|vertex| unit(mesh.area(vertex))));
        let frame = |normal: &Vector| {
            let first = unit(normal.cross(&Vector::ith(normal.iamin(), 1.0)));
            [first, normal.cross(&first)]
        };
        let frames = normals.iter().map(frame).collect();
        let mut field = Self { mesh, edges: mesh.edges(), frames, sides };

        // The shape operator takes an edge `e` to `mean·e + deviator·ē`.
        let mut deviators = Vec::new();
        for vertex in mesh.vertices() {
            let ring =
                mesh.neighbors(vertex).into_iter().filter(|&other| mesh.role(other) == Role::Free);
            let (mut sums, mut count) = ([Complex::default(); 3], 0.0);
            for other in ring.filter(|_| mesh.role(vertex) == Role::Free) {
                let edge = field.edge(vertex, other);
                let bend = field.local(vertex, normals[other as usize] - normals[vertex as usize]);
                let square =
                    edge.norm_sqr().max(0.1 * (sides[vertex as usize] / EDGES_PER_SIDE).powi(2));
                let terms = [bend * edge.conj(), bend * edge, edge * edge];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term / square);
                count += 1.0;
            }
            let [mean, deviator, bias] = sums.map(|sum| sum / f64::max(count, 1.0));
            deviators.push((deviator - bias * mean.re) * sides[vertex as usize]);
        }
        let weight = rate(CURVATURE_REACH);
        let anchors = Vec::from_iter(deviators.iter().map(|&value| Anchor { weight, value }));
        diffuse(&field.links(2), &anchors, &mut deviators);

        let follow = rate(ALIGNMENT_REACH);
        let anchor = |vertex: u32| match field.tangent(vertex) {
            Some(tangent) => Anchor::fixed(direction(tangent).powu(4)),
            None => {
                // It grows with the angle by which a quad bends more one way than the other.
                let deviator = deviators[vertex as usize];
                let clarity = (deviator.norm_sqr() / CLEAR_BENDING).min(1.0);
                Anchor { weight: follow * clarity, value: direction(deviator).powu(2) }
            }
        };
        let anchors = Vec::from_iter(mesh.vertices().map(anchor));
        let start = anchors.iter().map(|anchor| anchor.value).collect();
        let crosses = synchronize(&field.links(4), &anchors, start, REACHES.into_iter().map(rate));
        for ([x, y], cross) in field.frames.iter_mut().zip(crosses) {
            let Complex { re, im } = polar(0.25 * argument(cross));
            (*x, *y) = (*x * re + *y * im, *y * re - *x * im);
        }
        field
    }

    pub(super) fn local(&self, vertex: u32, vector: Vector) -> Complex {
        let [x, y] = &self.frames[vertex as usize];
        Complex::new(x.dot(&vector), y.dot(&vector))
    }

    /// The edge to a neighbour, laid into a vertex's tangent plane.
    pub(super) fn edge(&self, from: u32, to: u32) -> Complex {
        let vector = self.mesh.point(to) - self.mesh.point(from);
        direction(self.local(from, vector)) * vector.norm()
    }

    /// The direction of the line through a vertex.
    pub(super) fn tangent(&self, vertex: u32) -> Option<Complex> {
        let ends = self.mesh.sharp(vertex);
        (self.mesh.role(vertex) == Role::Line)
            .then(|| self.local(vertex, self.mesh.point(ends[1]) - self.mesh.point(ends[0])))
    }

    /// What takes a vector from one vertex's frame to a neighbour's.
    pub(super) fn transport(&self, from: u32, to: u32) -> Complex {
        direction(-self.edge(to, from) * self.edge(from, to).conj())
    }

    /// A corner has no tangent plane, so nothing is carried through it.
    pub(super) fn has_frames(&self, vertices: &[u32]) -> bool {
        vertices.iter().all(|&vertex| self.mesh.role(vertex) != Role::Fixed)
    }

    /// The links between neighbours, for this `power` of a vector.
    fn links(&self, power: u32) -> Vec<Link> {
        let edges = self.edges.iter().filter(|edge| power == 0 || self.has_frames(&edge[..]));
        let link = |&[from, to]: &[u32; 2]| Link {
            from,
            to,
            turn: self.transport(from, to).powu(power),
            is_mirrored: false,
        };
        edges.map(link).collect()
    }

    /// The quads for each unit of length at each vertex, so that they number about `count`.
    ///
    /// They follow the sides, but also grow where the field's lines spread, since each line that
    /// must be added there costs two extraordinary vertices (the curl correction of Ray and others,
    /// 2006).
    pub(super) fn frequencies(&self, count: f64) -> Vec<f64> {
        let mesh = self.mesh;
        // The logarithm of the frequency has the gradient of the field's angle, turned a quarter.
        let mut divergence = vec![0.0; self.sides.len()];
        for face in mesh.faces().filter(|face| self.has_frames(face)) {
            let turn =
                |k: usize| -0.25 * argument(self.transport(face[k], face[(k + 1) % 3]).powu(4));
            let turns = [0, 1, 2].map(turn);
            // The angle has no gradient around a singularity, and none that is reliable in a
            // sliver.
            if turns.iter().sum::<f64>().abs() > std::f64::consts::FRAC_PI_4 {
                continue;
            }
            for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
                let apex = self.edge(face[i], face[k]) / self.edge(face[i], face[j]);
                let across = apex.re * turns[j] - (1.0 - apex.re) * turns[k];
                let rise = if apex.im > 0.2 { -0.5 * across / apex.im } else { 0.0 };
                divergence[face[j] as usize] += rise;
                divergence[face[i] as usize] -= rise;
            }
        }
        let mut logarithms =
            Vec::from_iter(self.sides.iter().map(|side| Complex::from(-side.ln())));
        let weight = rate(CURL_REACH);
        let anchor = |(wanted, divergence): (&Complex, f64)| Anchor {
            weight,
            value: wanted + divergence / weight,
        };
        let anchors = Vec::from_iter(logarithms.iter().zip(divergence).map(anchor));
        diffuse(&self.links(0), &anchors, &mut logarithms);
        let frequencies = Vec::from_iter(logarithms.iter().map(|logarithm| logarithm.re.exp()));
        let quads = mesh.vertices().zip(&frequencies).map(|(v, f)| mesh.area(v).norm() * f * f);
        let factor = (count / quads.sum::<f64>()).sqrt();
        frequencies.into_iter().map(|frequency| frequency * factor).collect()
    }
}

/// The weight of an anchor whose pull fades over this many sides of a quad.
pub(super) fn rate(reach: f64) -> f64 {
    // Six links at a vertex make 3/2 of the Laplacian.
    1.5 / (reach * EDGES_PER_SIDE).powi(2)
}
