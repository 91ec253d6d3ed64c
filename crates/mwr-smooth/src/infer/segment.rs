//! Finds the facets whose vertices lie exactly on a cylinder, cone, sphere or torus.
//!
//! A guess is grown over its neighbours and fitted again until no more join. It is kept if it holds
//! more points than chance or symmetry would explain, and is cut about as evenly as an exporter
//! would cut it.
//!
//! A program that makes solids from meshes, as OpenSCAD does, cuts through facets, and so leaves
//! vertices that are on a chord and not on the surface. Such a facet joins by its plane.

use mwr_mesh::{Attribute, Edge, Halfedge};

use super::STEEPEST_BEND;
use super::facets::Facets;
use super::guess;
use super::primitive::{Kind, Primitive};
use super::stated::{STEEPEST_SMOOTH, Stated};
use crate::coarse::{Coarse, Point, angle, degrees, face, next, previous, sides};

/// How far from a primitive its points may lie, in units of noise.
const ON_SURFACE: f64 = 2.0;

/// The same for a guess, which has the errors of its few points.
const NEAR_GUESS: f64 = 8.0;

/// How far a triangle must rise out of its neighbour's plane to be evidence, in units of noise.
const LEAST_RISE: f64 = 16.0;

/// A facet this many times wider than its neighbours is a flat that was cut into a round face.
const FLAT_RATIO: f64 = 1.6;

/// The usual step on a sphere is a diagonal, so it may be this much longer than a circle's.
const DIAGONAL: f64 = 1.25;

/// How far from even the steps of a cut facet and its neighbour may be, as files round them.
const EVEN: f64 = degrees(0.2);

/// Facets that this many failed attempts have taken seed no more. On a finely cut turned part, each
/// band lies on a sphere, and would else be grown again from every one of its edges.
const TRIES: u8 = 4;

pub(crate) const NONE: u32 = u32::MAX;

pub(crate) struct Segment {
    pub(crate) primitive: Primitive,
    pub(crate) facets: Vec<u32>,
    /// Whether it has so few rings or meridians that it may be one step of some other curve.
    pub(crate) is_weak: bool,
}

/// The segments, and the index of each facet's, or [`NONE`].
pub(super) fn find(
    coarse: &Coarse,
    facets: &Facets,
    stated: &Attribute<Edge, Stated>,
) -> (Vec<Segment>, Vec<u32>) {
    let topology = &coarse.topology;
    let mut search = Search {
        coarse,
        facets,
        stated,
        segments: Vec::new(),
        owner: vec![NONE; facets.all.len()],
        facet_stamp: vec![0; facets.all.len()],
        vertex_stamp: vec![0; topology.vertex_count()],
        stamp: 0,
        pass_start: 0,
        failures: vec![0; facets.all.len()],
        members: Vec::new(),
        points: Vec::new(),
    };
    let hinges = topology.edges().map(|edge| topology.halfedge(edge));
    let hinges: Vec<_> = hinges.filter_map(|side| search.hinge(side)).collect();
    let arcs = search.arcs();
    // Two rings of a sphere or torus lie on a cone too, so those come first.
    for &(side, twin) in &hinges {
        search.attempt([side, twin], &|| guess::sphere(coarse, side, twin));
    }
    search.next_kind();
    for &(incoming, side) in &arcs {
        if let Some(twin) = topology.twin(side) {
            let torus = || guess::torus(coarse, &coarse.origin(incoming), side);
            search.attempt([side, twin], &torus);
        }
    }
    search.next_kind();
    for &(incoming, side) in &arcs {
        search.attempt([side, incoming], &|| guess::cone(coarse, &coarse.origin(incoming), side));
    }
    search.next_kind();
    for &(side, twin) in &hinges {
        search.attempt([side, twin], &|| guess::cylinder(coarse, facets, side, twin));
    }
    (search.segments, search.owner)
}

struct Search<'a> {
    coarse: &'a Coarse,
    facets: &'a Facets,
    stated: &'a Attribute<Edge, Stated>,
    segments: Vec<Segment>,
    owner: Vec<u32>,
    /// The number of the last attempt that took each facet, and each vertex.
    facet_stamp: Vec<u32>,
    vertex_stamp: Vec<u32>,
    stamp: u32,
    /// The last attempt at another kind of primitive.
    pass_start: u32,
    /// How many attempts at this kind have taken each facet.
    failures: Vec<u8>,
    /// The facets and points of the present attempt.
    members: Vec<u32>,
    points: Vec<Point>,
}

impl Search<'_> {
    fn next_kind(&mut self) {
        self.pass_start = self.stamp;
        self.failures.fill(0);
    }

    fn facet(&self, side: Halfedge) -> u32 {
        self.facets.of[face(side)]
    }

    /// The twin, if a round surface could go on across the edge.
    fn across(&self, side: Halfedge) -> Option<Halfedge> {
        let edge = self.coarse.topology.edge(side);
        let is_open =
            self.stated[edge] != Stated::Sharp && self.facets.turn[edge] <= STEEPEST_SMOOTH;
        self.coarse.topology.twin(side).filter(|_| is_open)
    }

    /// An edge and its twin, if their triangles clearly bend.
    fn hinge(&self, side: Halfedge) -> Option<(Halfedge, Halfedge)> {
        let twin = self.across(side)?;
        let rise = self.facets.normal(face(side)).dot(&self.coarse.chord(next(twin))).abs();
        (rise > LEAST_RISE * self.coarse.noise).then_some((side, twin))
    }

    /// Pairs of half-edges that follow each other as equal chords of a circle would, with an
    /// unbroken surface on their left.
    fn arcs(&self) -> Vec<(Halfedge, Halfedge)> {
        // Past this many triangles between two edges, the vertex is the hub of a flat fan.
        const FAN: usize = 12;
        let coarse = self.coarse;
        let lengths: Attribute<Halfedge, f64> =
            coarse.topology.halfedges().map(|side| coarse.chord(side).norm()).collect();
        let mut arcs = Vec::new();
        for side in coarse.topology.halfedges() {
            let turn =
                std::iter::successors(Some(previous(side)), |&h| self.across(h).map(previous));
            for incoming in turn.take(FAN).take_while(|&h| coarse.topology.radial(h) != side) {
                if (lengths[incoming] - lengths[side]).abs() <= ON_SURFACE * coarse.noise
                    && self.facet(incoming) != self.facet(side)
                {
                    let bend = angle(&coarse.chord(incoming), &coarse.chord(side));
                    if bend <= STEEPEST_SMOOTH && bend * lengths[side] > LEAST_RISE * coarse.noise {
                        arcs.push((incoming, side));
                    }
                }
            }
        }
        arcs
    }

    fn attempt(&mut self, seeds: [Halfedge; 2], guess: &dyn Fn() -> Option<Primitive>) {
        let [a, b] = seeds.map(|side| self.facet(side) as usize);
        let has_failed =
            self.facet_stamp[a] == self.facet_stamp[b] && self.facet_stamp[a] > self.pass_start;
        let is_hopeless = self.failures[a].min(self.failures[b]) >= TRIES;
        if a == b || has_failed || is_hopeless || self.owner[a] != NONE || self.owner[b] != NONE {
            return;
        }
        let Some(mut primitive) = guess() else { return };
        // A third triangle must be near the guess, which rules out nearly all of a scan at once.
        let coarse = self.coarse;
        let beyond = seeds.into_iter().flat_map(|side| [next(side), previous(side)]);
        let mut beyond = beyond
            .filter_map(|side| self.across(side))
            .filter(|&h| seeds.iter().all(|&seed| face(seed) != face(h)));
        let near = NEAR_GUESS * coarse.noise;
        if !beyond.any(|twin| primitive.distance(&coarse.origin(previous(twin))) <= near) {
            return;
        }
        let inside = coarse.origin(seeds[0]) + coarse.chord(seeds[0]) * 0.5;
        primitive.sign = primitive.normal(&inside).dot(&self.facets.all[a].normal).signum();
        if !seeds.iter().all(|&side| self.joins(&primitive, side, near)) {
            return;
        }

        self.stamp += 1;
        self.members.clear();
        self.points.clear();
        self.take(a as u32, &primitive, near);
        self.take(b as u32, &primitive, near);
        self.grow(&mut primitive);
        for &facet in &self.members {
            self.failures[facet as usize] = self.failures[facet as usize].saturating_add(1);
        }
        if let Some(segment) = self.judge(primitive) {
            segment
                .facets
                .iter()
                .for_each(|&f| self.owner[f as usize] = self.segments.len() as u32);
            self.segments.push(segment);
        }
    }

    /// Adds a facet, and those of its points that are on the surface.
    fn take(&mut self, facet: u32, primitive: &Primitive, within: f64) {
        self.facet_stamp[facet as usize] = self.stamp;
        self.members.push(facet);
        for vertex in self.facets.faces(facet).iter().flat_map(|&face| self.coarse.vertices(face)) {
            if std::mem::replace(&mut self.vertex_stamp[vertex as usize], self.stamp) != self.stamp
                && primitive.distance(&self.coarse.point(vertex)) <= within
            {
                self.points.push(self.coarse.point(vertex));
            }
        }
    }

    /// Fits again each time that growth stops, and then offers the refused facets another chance.
    fn grow(&mut self, primitive: &mut Primitive) {
        // Each round extrapolates several times further, so that this many span any surface.
        const ROUNDS: usize = 12;
        let (coarse, facets) = (self.coarse, self.facets);
        let (mut done, mut waiting) = (0, Vec::new());
        for round in 0..ROUNDS {
            let (before, mut refused) = (self.members.len(), Vec::new());
            loop {
                for side in waiting.drain(..) {
                    let (facet, within) = (self.facet(side), ON_SURFACE * coarse.noise);
                    if self.facet_stamp[facet as usize] == self.stamp
                        || self.owner[facet as usize] != NONE
                    {
                    } else if self.joins(primitive, side, within) {
                        self.take(facet, primitive, within);
                    } else {
                        refused.push(side);
                    }
                }
                let Some(&facet) = self.members.get(done) else { break };
                let open = facets.outline(coarse, facet).filter_map(|(side, _)| self.across(side));
                waiting.extend(open);
                done += 1;
            }
            if round > 0 && self.members.len() == before || self.points.len() < 6 {
                return;
            }
            primitive.fit(&self.points, coarse.noise);
            waiting = refused;
        }
    }

    /// Whether the facet of a half-edge is part of the surface.
    fn joins(&self, primitive: &Primitive, side: Halfedge, within: f64) -> bool {
        self.fits(primitive, self.facet(side), within) || self.is_cut_step(primitive, side, within)
    }

    /// Whether a half-edge is a ruling, and its facet what is left of a step like the one across it.
    fn is_cut_step(&self, primitive: &Primitive, side: Halfedge, within: f64) -> bool {
        let (coarse, facets, ends) = (self.coarse, self.facets, self.coarse.ends(side));
        if !matches!(primitive.kind, Kind::Cylinder | Kind::Cone)
            || ends.iter().any(|end| primitive.distance(end) > within)
        {
            return false;
        }
        let [own, other] = [side, coarse.topology.radial(side)].map(|h| facets.normal(face(h)));
        let [a, b] = primitive.edge_normals(ends, coarse.noise);
        let half_step = angle(&own, &a);
        let points =
            || facets.faces(self.facet(side)).iter().flat_map(|&face| coarse.triangle(face));
        (2.0 * EVEN..=STEEPEST_BEND / 2.0).contains(&half_step)
            && angle(&a, &b).max(angle(&(own + other), &a)) <= EVEN
            && points().any(|point| primitive.distance(&point) > NEAR_GUESS * coarse.noise)
            && points().all(|point| angle(&primitive.normal(&point), &own) <= half_step + EVEN)
    }

    /// Whether a facet's vertices are on the surface, and it is a chord of a short piece of it.
    fn fits(&self, primitive: &Primitive, facet: u32, within: f64) -> bool {
        let (coarse, faces) = (self.coarse, self.facets.faces(facet));
        let normal = self.facets.all[facet as usize].normal;
        let points = || faces.iter().flat_map(|&face| coarse.triangle(face));
        let faces_alike = |point: Point| {
            primitive.is_apex(&point, coarse.noise)
                || primitive.normal(&point).dot(&normal) > STEEPEST_SMOOTH.cos()
        };
        // Any circle lies on a sphere, so a disc is no evidence of one.
        (primitive.kind != Kind::Sphere || faces.len() <= 2)
            && points().all(|point| primitive.distance(&point) <= within)
            && points().all(faces_alike)
            && self.spans(primitive, facet).iter().all(|&span| span <= STEEPEST_SMOOTH)
            && !self.is_lid(primitive, facet)
    }

    /// Whether a facet lies across one ring, as the lid of a shallow cone does.
    fn is_lid(&self, primitive: &Primitive, facet: u32) -> bool {
        let corners = self.coarse.triangle(self.facets.faces(facet)[0]);
        let [a, b, c] = corners.map(|point| primitive.place(&point).0);
        let is_ring = (a - b).norm().max((a - c).norm()) <= 4.0 * self.coarse.noise;
        primitive.kind != Kind::Sphere && is_ring
    }

    /// The largest angles that a facet's edges cover, about the axis and around the profile.
    fn spans(&self, primitive: &Primitive, facet: u32) -> [f64; 2] {
        let sides = self.facets.faces(facet).iter().flat_map(|&face| sides(face));
        sides.map(|side| self.coarse.ends(side)).fold([0.0; 2], |[x, y], [a, b]| {
            let [about, around] = match primitive.kind {
                Kind::Sphere => [angle(&primitive.normal(&a), &primitive.normal(&b)) / DIAGONAL; 2],
                _ => primitive.angles(&a, &b, self.coarse.noise),
            };
            [about.abs().max(x), around.abs().max(y)]
        })
    }

    fn judge(&mut self, mut primitive: Primitive) -> Option<Segment> {
        let (coarse, facets) = (self.coarse, self.facets);
        let is_exact = |point| primitive.distance(point) <= ON_SURFACE * coarse.noise;
        if self.points.len() < 7 || !self.points.iter().all(is_exact) {
            return None;
        }
        // Leave out the flats, and gather the points of the rest.
        let mut members = std::mem::take(&mut self.members);
        members.sort_unstable();
        let spans: Vec<_> = members.iter().map(|&facet| self.spans(&primitive, facet)).collect();
        let (mut kept, mut is_called_round) = (Vec::new(), true);
        for (&facet, own) in members.iter().zip(&spans) {
            let mut widest = [0.0; 2];
            for (side, twin) in facets.outline(coarse, facet) {
                if let Ok(other) = members.binary_search(&self.facet(twin)) {
                    widest = [0, 1].map(|k| spans[other][k].max(widest[k]));
                    is_called_round &= self.stated[coarse.topology.edge(side)] != Stated::Nothing;
                }
            }
            if facets.faces(facet).len() == 1
                || (0..2).all(|k| own[k] <= FLAT_RATIO * widest[k] + degrees(0.01))
            {
                kept.push((facet, *own));
            }
        }
        self.stamp += 1;
        self.points.clear();
        kept.iter().for_each(|&(facet, _)| self.take(facet, &primitive, ON_SURFACE * coarse.noise));
        members.iter().for_each(|&facet| self.facet_stamp[facet as usize] = self.stamp);

        let mut median = |k: usize| {
            let middle = kept.len() / 2;
            kept.select_nth_unstable_by(middle, |a, b| a.1[k].total_cmp(&b.1[k])).1.1[k]
        };
        if self.members.len() < 3
            || self.points.len() < 7
            || !is_called_round && median(0).max(median(1)) > STEEPEST_BEND
        {
            return None;
        }
        // A straight run between two like bends lies on a torus by symmetry, as one long step.
        let is_one_step = |k: usize| {
            let angles =
                self.points.iter().map(|p| primitive.angles(&self.points[0], p, coarse.noise)[k]);
            let [least, most] = angles.fold([0.0; 2], |[a, b], angle| [angle.min(a), angle.max(b)]);
            kept.iter().any(|(_, span)| FLAT_RATIO * span[k] > most - least)
        };
        if primitive.kind == Kind::Torus && (0..2).any(is_one_step) {
            return None;
        }
        let radius = |point: &Point| primitive.place(point).0.x;
        let is_level = |point| {
            (radius(point) - radius(&self.points[0])).abs() <= 2.0 * ON_SURFACE * coarse.noise
        };
        if primitive.kind == Kind::Cone && self.points.iter().all(is_level) {
            primitive.kind = Kind::Cylinder;
        }
        let [rings, meridians] = primitive.lines(&self.points, coarse.noise, 5);
        let (is_proven, is_weak) = match primitive.kind {
            Kind::Cylinder | Kind::Cone => (meridians >= 4, rings <= 2 || meridians == 4),
            Kind::Torus => (rings >= 4 && meridians >= 3, rings == 4),
            Kind::Sphere => (self.inner_vertices() >= 3, false),
        };
        is_proven.then(|| Segment { primitive, facets: self.members.clone(), is_weak })
    }

    /// The vertices that the attempt surrounds. A band between two circles, which lies on a sphere
    /// whatever it is, has none, and a cone has one.
    fn inner_vertices(&self) -> usize {
        let topology = &self.coarse.topology;
        let faces = self.members.iter().flat_map(|&facet| self.facets.faces(facet));
        let is_taken = |h: &Halfedge| {
            topology.twin(*h).is_some() && self.facet_stamp[self.facet(*h) as usize] == self.stamp
        };
        let is_inner = |corner: &Halfedge| {
            let around = topology.outgoing(topology.origin(*corner));
            around[0] == *corner && around.iter().all(is_taken)
        };
        faces.flat_map(|&face| sides(face)).filter(is_inner).count()
    }
}
