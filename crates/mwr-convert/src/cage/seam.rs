//! The curves between cells, with the derivatives across them.
//!
//! Each is fitted once and built into both its cells, so they meet exactly whatever other knots
//! they have. Away from extraordinary vertices the two cross derivatives are opposite, so the cells
//! meet smoothly too.

use std::collections::BTreeMap;

use mwr_basis::Knots;
use mwr_mesh::{Attribute, Edge, Face, Halfedge};

use super::CageError;
use super::extraordinary::Extraordinary;
use super::ribbon::Ribbon;
use super::sampling::Sampling;
use super::spline::{Spline, bezier_knots, bisect, union};
use super::target::{Jet, Target};

/// The angle between neighbours' normals that refinement aims for. It leaves room below 1° for a
/// peak between the samples.
const MAX_KINK: f64 = 0.75f64.to_radians();

/// The fraction of the tolerance that a seam may use. Flattening at an extraordinary vertex may add
/// 0.3, and the cells need the rest.
const TOLERANCE_FRACTION: f64 = 0.6;

/// Samples between two Greville abscissae. A curve is cheap, so it takes more than a cell does.
const SAMPLE_DENSITY: usize = 4;

/// Further samples towards each end, each half as far from it, where the normals differ most.
const END_SAMPLES: i32 = 2;

pub(super) struct Seams<'a> {
    /// By the index of their fan.
    pub(super) extraordinary: BTreeMap<usize, Extraordinary<'a>>,
    seams: Attribute<Edge, Seam>,
}

#[derive(Clone, Default)]
struct Seam {
    /// A [`Ribbon`]'s, along the edge's first half-edge.
    spline: Spline,
    kink: f64,
}

/// Where a fitted seam is not good enough, as parameters.
#[derive(Default)]
struct Misfits {
    distant: Vec<f64>,
    /// For each end.
    is_kinked: [bool; 2],
}

/// One end of a seam, where that is an extraordinary vertex.
#[derive(Clone, Copy)]
struct End<'a> {
    index: usize,
    vertex: &'a Extraordinary<'a>,
    /// The half-edge that leaves the vertex in the seam's first cell.
    halfedge: Halfedge,
}

impl<'a> Seams<'a> {
    /// Fits the seams along some edges, refining them and their ends until all are within the
    /// tolerance and smooth.
    pub(super) fn new(
        target: &Target<'a>,
        edges: Vec<Edge>,
        tolerance: f64,
    ) -> Result<Self, CageError> {
        let (cells, topology) = (target.cells, &target.cells.topology);
        let edges = sorted(edges);
        let sides = edges.iter().flat_map(|&edge| topology.edge_halfedges(edge));
        let fans = sides.flat_map(|h| [h, topology.next(h)]).filter_map(|h| cells.fan_of[h]);
        let fans = sorted(fans.map(|(fan, _)| fan).collect());
        let extraordinary = target.map(&fans, |target, &fan| {
            Ok((fan, Extraordinary::new(target, &cells.extraordinary[fan])?))
        })?;
        let mut all = Self {
            extraordinary: extraordinary.into_iter().collect(),
            seams: Attribute::filled(topology.edge_count(), Seam::default()),
        };
        for &edge in &edges {
            let length = cells.runs[topology.halfedge(edge)].length;
            all.seams[edge].spline.knots = bezier_knots(target.degree, length);
        }
        let mut pending = edges.clone();
        while !pending.is_empty() {
            // The extraordinary vertices to refine, and whether that is only for a kink.
            let (mut coarse, mut again) = (Vec::new(), Vec::new());
            pending.sort_by_key(|&edge| {
                all.ends(target, edge).iter().flatten().map(|end| end.index).min()
            });
            let fitted = target.map(&pending, |target, &edge| all.fit(target, edge, tolerance))?;
            for (edge, (mut seam, mut misfits)) in pending.into_iter().zip(fitted) {
                for (which, end) in all.ends(target, edge).into_iter().enumerate() {
                    let Some(End { index, vertex, .. }) = end else { continue };
                    let (count, from) = (misfits.distant.len(), [0.0, seam.spline.length()][which]);
                    misfits.distant.retain(|t| (t - from).abs() >= vertex.span);
                    coarse.extend((misfits.distant.len() < count).then_some((index, false)));
                    coarse.extend(misfits.is_kinked[which].then_some((index, true)));
                }
                again.extend(bisect(&mut seam.spline.knots, misfits.distant).then_some(edge));
                all.seams[edge] = seam;
            }
            coarse.sort_unstable();
            coarse.dedup_by_key(|&mut (index, _)| index);
            let refined = target.map(&coarse, |target, &(index, for_kink)| {
                let mut vertex = all.extraordinary[&index].clone();
                Ok((vertex.refine(target, for_kink, tolerance)?, index, vertex))
            })?;
            for (_, index, vertex) in refined.into_iter().filter(|(is_refined, ..)| *is_refined) {
                let sides = cells.extraordinary[index].halfedges.iter();
                again.extend(
                    sides.flat_map(|&h| [h, topology.previous(h)]).map(|h| topology.edge(h)),
                );
                all.extraordinary.insert(index, vertex);
            }
            again.retain(|edge| edges.binary_search(edge).is_ok());
            pending = sorted(again);
        }
        Ok(all)
    }

    /// The curve along a half-edge, with the derivative into its cell unless it is sharp.
    pub(super) fn along(&self, target: &Target<'_>, halfedge: Halfedge) -> Spline {
        let topology = &target.cells.topology;
        let spline = &self.seams[topology.edge(halfedge)].spline;
        let is_first = topology.halfedge(topology.edge(halfedge)) == halfedge;
        let columns = [0, if is_first { 1 } else { 2 }];
        let spline = spline.columns(&columns[..spline.width().min(2)]);
        if is_first { spline } else { spline.reversed() }
    }

    /// The four sides of a cell, each in the direction of its parameter.
    pub(super) fn around(&self, target: &Target<'_>, cell: Face) -> [Spline; 4] {
        [0, 1, 2, 3].map(|side| {
            let spline =
                Spline::joined(target.cells.side(cell, side).map(|h| self.along(target, h)));
            if side < 2 { spline } else { spline.reversed() }
        })
    }

    /// The largest angle between the normals on the two sides of a seam that is not sharp.
    pub(super) fn kink(&self, edge: Edge) -> f64 {
        self.seams[edge].kink
    }

    fn ends(&self, target: &Target<'_>, edge: Edge) -> [Option<End<'_>>; 2] {
        let (cells, first) = (target.cells, target.cells.topology.halfedge(edge));
        [first, cells.topology.next(first)].map(|halfedge| {
            let (index, _) = cells.fan_of[halfedge]?;
            let vertex = &self.extraordinary[&index];
            vertex.governs(cells.is_sharp(first)).then_some(End { index, vertex, halfedge })
        })
    }

    /// The jets at the start and the end of a half-edge.
    fn jets(&self, target: &Target<'_>, halfedge: Halfedge) -> Result<[Jet; 2], CageError> {
        let cells = target.cells;
        let at_extraordinary =
            |h| cells.fan_of[h].map(|(fan, position)| self.extraordinary[&fan].jets[position]);
        let start = at_extraordinary(halfedge).map_or_else(|| target.jet(halfedge, 0.0), Ok)?;
        let end = match at_extraordinary(cells.topology.next(halfedge)) {
            Some(next) => {
                Jet { along: -next.across, across: next.along, twist: -next.twist, ..next }
            }
            None => target.jet(halfedge, cells.runs[halfedge].length)?,
        };
        Ok([start, end])
    }

    fn fit(
        &self,
        target: &Target<'_>,
        edge: Edge,
        tolerance: f64,
    ) -> Result<(Seam, Misfits), CageError> {
        let (cells, degree) = (target.cells, target.degree);
        let (first, ends) = (cells.topology.halfedge(edge), self.ends(target, edge));
        let length = cells.runs[first].length;
        let mut knots = self.seams[edge].spline.knots.clone();
        for (end, from) in ends.into_iter().zip([0.0, length]) {
            let doubling = std::iter::successors(end.map(|end| end.vertex.span), |t| Some(2.0 * t));
            let mut graded =
                Vec::from_iter(doubling.take_while(|&t| t < length).map(|t| (from - t).abs()));
            graded.sort_by(f64::total_cmp);
            knots = union(&knots, &graded);
        }

        // For each column: its value and derivative at the start, and then at the end.
        let [start, end] = self.jets(target, first)?;
        let mut given = vec![[start.value, start.along, end.value, end.along]];
        if let Some(twin) = cells.topology.twin(first).filter(|_| !cells.is_sharp(first)) {
            let [far, near] = self.jets(target, twin)?;
            given.push([start.across, start.twist, end.across, end.twist]);
            given.push([near.across, -near.twist, far.across, -far.twist]);
        }
        let width = given.len();

        let is_exact =
            cells.topology.edge_halfedges(edge).any(|h| target.is_exact(cells.topology.face(h)));
        let (density, extra) = if is_exact { (1, 0) } else { (SAMPLE_DENSITY, END_SAMPLES) };
        let sampling = Sampling::new(Knots::new(degree, knots)?, density, extra, [2, 2])?;
        let mut samples = Vec::with_capacity(sampling.parameters.len() * width);
        for &t in &sampling.parameters {
            let jet = match t {
                0.0 => start,
                _ if t == length => end,
                _ => target.jet(first, t)?,
            };
            let offsets = ends.into_iter().zip([[t, 0.0], [0.0, length - t]]);
            let [value, across] = [jet.value, jet.across].map(|value| {
                let flatten = |value, (end, offset): (Option<End<'_>>, _)| {
                    end.map_or(value, |end| {
                        end.vertex.flattened(target, end.halfedge, offset, value)
                    })
                };
                offsets.clone().fold(value, flatten)
            });
            samples.extend(&[value, across, -across][..width]);
        }

        let (mut ribbon, mut misfits) =
            (Ribbon::fit(&sampling, &given, &samples), Misfits::default());
        let mut largest = 0.0f64;
        if width == 3 && ends.iter().any(Option::is_some) {
            let rows = ribbon.spline.controls.chunks_exact_mut(3);
            for (row, t) in rows.zip(sampling.basis.greville()) {
                for (end, distance) in ends.iter().zip([t, length - t]) {
                    end.inspect(|end| end.vertex.project_controls(distance, row));
                }
            }
            for (kink, &t) in
                ribbon.align(ends.map(|end| end.is_some()))?.into_iter().zip(&sampling.parameters)
            {
                let nearest =
                    usize::from(ends[0].is_none() || (ends[1].is_some() && t > 0.5 * length));
                if ends[nearest]
                    .is_some_and(|end| end.vertex.is_smooth_at([t, length - t][nearest]))
                {
                    misfits.is_kinked[nearest] |= kink > MAX_KINK;
                    largest = largest.max(kink);
                }
            }
        }
        if !is_exact {
            misfits.distant = ribbon.distant(&samples, TOLERANCE_FRACTION * tolerance);
        }
        Ok((Seam { spline: ribbon.spline, kink: largest }, misfits))
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
