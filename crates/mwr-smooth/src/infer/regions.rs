//! Decides which planes and primitives are true faces of the shape, and which are only steps of a
//! free-form surface.
//!
//! A lone shallow edge, a chamfer or a taper is taken at its word. It takes a run of steps, alike
//! in width and turning the same way, or a field of loose triangles, to show a curve.

use mwr_mesh::{Attribute, Edge, Face, Halfedge};
use smallvec::SmallVec;

use super::facets::Facets;
use super::segment::{NONE, Segment};
use super::stated::Stated;
use super::style::{self, Style};
use super::{ALIKE, STEEPEST_BEND, Surface, TANGENT};
use crate::coarse::{Coarse, Vector, angle, face, unit};

/// A step of a curve has a neighbour on each of at most this many sides.
const SIDES: usize = 4;

/// This many lone triangles side by side are a surface; fewer may be a low pyramid.
const FIELD: usize = 10;

/// How many bands side by side can be freed from one side.
const BANDS: usize = 3;

/// A segment, or a facet that is in none.
#[derive(Default)]
struct Region {
    is_weak: bool,
    is_triangle: bool,
    is_free: bool,
    is_inflection: bool,
}

/// A shallow kink between two regions, seen from one of them.
#[derive(Clone, Copy)]
struct Kink {
    other: u32,
    turn: f64,
    is_convex: bool,
    stated: Stated,
    /// In the facet's plane, across the edge.
    outward: Vector,
    /// The facets' widths across the edge, this side's first.
    widths: [f64; 2],
    /// Whether the other side is curved along the edge.
    is_on_curve: bool,
}

pub(super) struct Regions {
    pub(super) surface: Attribute<Face, Surface>,
    pub(super) style: Attribute<Face, Style>,
    /// Whether each face is the long step where a curve changes from convex to concave.
    pub(super) is_inflection: Attribute<Face, bool>,
}

pub(super) fn classify(
    coarse: &Coarse,
    facets: &Facets,
    (segments, owner): (&[Segment], &[u32]),
    stated: &Attribute<Edge, Stated>,
    pieces: &[Vec<Face>],
) -> Regions {
    // A segment goes by the number of its first facet.
    let leader = |facet: u32| match owner[facet as usize] {
        NONE => facet,
        segment => segments[segment as usize].facets[0],
    };
    let regions = (0..facets.all.len() as u32).map(|facet| match owner[facet as usize] {
        NONE => Region {
            is_weak: true,
            is_triangle: facets.faces(facet).len() == 1,
            ..Region::default()
        },
        segment => Region { is_weak: segments[segment as usize].is_weak, ..Region::default() },
    });
    let mut graph = Graph { regions: regions.collect(), starts: vec![0], kinks: Vec::new() };

    let spreads: Vec<_> = (0..facets.all.len() as u32).map(|f| facets.spread(coarse, f)).collect();
    let primitive = |side| segments.get(owner[facets.of[face(side)] as usize] as usize);
    let normals = |side: Halfedge, ends| match primitive(side) {
        Some(segment) => segment.primitive.edge_normals(ends, coarse.noise),
        None => [facets.normal(face(side)); 2],
    };
    let kink = |side: Halfedge, twin: Halfedge| {
        let (stated, ends) = (stated[coarse.topology.edge(side)], coarse.ends(side));
        let (here, there, along) = (normals(side, ends), normals(twin, ends), ends[1] - ends[0]);
        let turn = angle(&here[0], &there[0]).max(angle(&here[1], &there[1]));
        let is_curved = primitive(side).is_some() || primitive(twin).is_some();
        let is_shallow = match stated {
            Stated::Nothing => turn <= STEEPEST_BEND,
            _ => stated != Stated::Sharp,
        };
        (is_shallow && (turn > TANGENT / 4.0 || !is_curved)).then(|| {
            let outward = [side, twin].map(|h| unit(along.cross(&facets.normal(face(h)))));
            let width =
                |h, d: &Vector| d.dot(&(spreads[facets.of[face(h)] as usize] * d)).max(0.0).sqrt();
            Kink {
                other: leader(facets.of[face(twin)]),
                turn,
                is_convex: here[0].cross(&there[0]).dot(&along) > 0.0,
                stated: if turn > TANGENT { stated } else { Stated::Nothing },
                outward: outward[0],
                widths: [width(side, &outward[0]), width(twin, &outward[1])],
                is_on_curve: angle(&there[0], &there[1]) > TANGENT,
            }
        })
    };
    let mut listed_by = vec![NONE; facets.all.len()];
    for region in 0..facets.all.len() as u32 {
        let own = [region];
        let members = segments.get(owner[region as usize] as usize).map_or(&own[..], |s| &s.facets);
        let members = members.iter().take_while(|_| leader(region) == region);
        for (side, twin) in members.flat_map(|&facet| facets.outline(coarse, facet)) {
            let other = leader(facets.of[face(twin)]);
            if other != region
                && listed_by[other as usize] != region
                && let Some(kink) = kink(side, twin)
            {
                listed_by[other as usize] = region;
                graph.kinks.push(kink);
            }
        }
        graph.starts.push(graph.kinks.len());
        graph.regions[region as usize].is_weak &= graph.kinks(region).len() <= SIDES;
    }
    graph.free_the_curves(&|region| owner[region as usize] == NONE);
    let weak = segments.iter().filter(|segment| segment.is_weak).map(|segment| segment.facets[0]);
    graph.free_the_bands(weak.collect());
    graph.free_the_inflections();

    let region = |face| leader(facets.of[face]) as usize;
    let is_small = |face| owner[region(face)] == NONE && facets.faces(facets.of[face]).len() <= 2;
    let is_free = |face| graph.regions[region(face)].is_free;
    let is_round = |face| owner[region(face)] != NONE;
    let style = style::of_pieces(coarse, facets, pieces, [&is_free, &is_round, &is_small]);
    let surface = coarse.topology.faces().map(|face| match owner[region(face)] {
        _ if is_free(face) || is_small(face) && style[face] == Style::Organic => Surface::Free,
        NONE => Surface::Plane,
        segment => Surface::Round(segment),
    });
    let is_inflection =
        coarse.topology.faces().map(|face| graph.regions[region(face)].is_inflection);
    Regions { surface: surface.collect(), style, is_inflection: is_inflection.collect() }
}

struct Graph {
    regions: Vec<Region>,
    starts: Vec<usize>,
    kinks: Vec<Kink>,
}

impl Graph {
    fn kinks(&self, region: u32) -> &[Kink] {
        &self.kinks[self.starts[region as usize]..self.starts[region as usize + 1]]
    }

    fn region(&self, region: u32) -> &Region {
        &self.regions[region as usize]
    }

    /// Frees the regions that are surely steps of a curve, and then their like neighbours.
    fn free_the_curves(&mut self, is_plane: &dyn Fn(u32) -> bool) {
        let goes_on = |region: u32, from: u32| {
            let kinks = self.kinks(region);
            let is_beyond = |near: &Kink, far: &Kink| {
                let is_opposite = !is_plane(region) || near.outward.dot(&far.outward) < -0.5;
                far.other != from && far.is_convex == near.is_convex && is_opposite
            };
            let mut near = kinks.iter().filter(|kink| kink.other == from);
            self.region(region).is_weak
                && near.any(|near| kinks.iter().any(|far| is_beyond(near, far)))
        };
        let is_sure = |&region: &u32| {
            let Region { is_weak, is_triangle, .. } = *self.region(region);
            self.kinks(region).iter().any(|kink| {
                let [own, other] = kink.widths;
                let is_narrow = own <= ALIKE * other;
                let is_in_run = is_narrow && other <= ALIKE * own;
                is_narrow
                    && (kink.stated == Stated::Forced || is_weak && kink.stated == Stated::Smooth)
                    || is_triangle && kink.is_on_curve
                    || is_in_run && goes_on(region, kink.other) && goes_on(kink.other, region)
            })
        };
        let mut freed: Vec<_> = (0..self.regions.len() as u32).filter(is_sure).collect();
        freed.extend(self.fields());
        freed.iter().for_each(|&region| self.regions[region as usize].is_free = true);
        while let Some(region) = freed.pop() {
            for kink in SmallVec::<[_; SIDES]>::from_slice(self.kinks(region)) {
                let is_surrounded = self.kinks(kink.other).len() >= 2;
                let other = &mut self.regions[kink.other as usize];
                let is_alike = kink.widths[1] <= ALIKE * kink.widths[0];
                if other.is_weak
                    && !other.is_free
                    && (is_alike || other.is_triangle && is_surrounded)
                {
                    other.is_free = true;
                    freed.push(kink.other);
                }
            }
        }
    }

    /// Any two rings of a turned surface lie on a cone. Such a band is freed if most of its
    /// neighbours are free, and not much narrower than it is.
    fn free_the_bands(&mut self, mut bands: Vec<u32>) {
        bands.retain(|&band| !self.region(band).is_free && self.kinks(band).len() > SIDES);
        for _ in 0..BANDS {
            for &band in &bands {
                let is_like = |kink: &&Kink| {
                    self.region(kink.other).is_free && kink.widths[0] <= ALIKE * kink.widths[1]
                };
                let alike = self.kinks(band).iter().filter(is_like).count();
                self.regions[band as usize].is_free |= 2 * alike > self.kinks(band).len();
            }
        }
    }

    /// An exporter that limits the angle takes a long step where a curve hardly turns. A plane
    /// there would meet the curves on both sides at half of their steps, and this does not.
    fn free_the_inflections(&mut self) {
        for region in 0..self.regions.len() as u32 {
            let step = |kink: &Kink| {
                let beyond = self.kinks(kink.other).iter().filter(|far| far.other != region);
                beyond.map(|far| far.turn).fold(0.0, f64::max)
            };
            if let [a, b] = self.kinks(region)
                && self.region(region).is_weak
                && !self.region(region).is_free
                && a.is_convex != b.is_convex
                && [a, b]
                    .iter()
                    .all(|kink| self.region(kink.other).is_free && kink.stated == Stated::Nothing)
                && a.turn + b.turn > 0.7 * (step(a) + step(b))
            {
                let region = &mut self.regions[region as usize];
                (region.is_free, region.is_inflection) = (true, true);
            }
        }
    }

    /// The lone triangles that hang together in large numbers.
    fn fields(&self) -> Vec<u32> {
        let mut is_left: Vec<_> = self.regions.iter().map(|region| region.is_triangle).collect();
        let mut found = Vec::new();
        for seed in 0..self.regions.len() as u32 {
            let (start, mut done) = (found.len(), found.len());
            let mut claim = |region: &u32| std::mem::take(&mut is_left[*region as usize]);
            found.extend(Some(seed).filter(&mut claim));
            while let Some(&region) = found.get(done) {
                found.extend(self.kinks(region).iter().map(|kink| kink.other).filter(&mut claim));
                done += 1;
            }
            if done - start < FIELD {
                found.truncate(start);
            }
        }
        found
    }
}
