//! The charts of a channel as a mesh of their own, and the vertices that a [`UvRule`] pins in it.
//!
//! The rules are those of OpenSubdiv's face-varying interpolation.

use mwr_mesh::{Halfedge, INFINITELY_SHARP, Polygons, Topology, Vertex};
use smallvec::SmallVec;

use super::Table;
use crate::net::{Net, Rules};
use crate::plan::Plan;
use crate::scheme::crease::{decayed, fraction};
use crate::{Boundary, Error, UvRule};

/// The cage's faces, with a vertex for each distinct value at each of its vertices. The first at a
/// vertex takes that vertex's index.
pub(super) struct Charts {
    faces: Polygons,
    /// The table's row for each vertex.
    pub(super) rows: Vec<u32>,
    /// The cage's vertex for each of those that seams add.
    copies: Vec<usize>,
}

impl Charts {
    pub(super) fn new(topology: &Topology, table: Table<'_>) -> Result<Self, Error> {
        let (count, mut copies) = (topology.vertex_count(), Vec::new());
        let Some(given) = table.indices else {
            let rows = (0..count as u32).collect();
            return Ok(Self { faces: topology.polygons().clone(), rows, copies });
        };
        let bits = |corner: usize| table.row(given[corner]).iter().map(|x| (x + 0.0).to_bits());
        let order = |&a: &usize, &b: &usize| match given[a] == given[b] {
            true => std::cmp::Ordering::Equal,
            false => bits(a).cmp(bits(b)),
        };
        let (mut rows, mut indices) = (vec![0; count], vec![0; given.len()]);
        let mut corners = Vec::new();
        for vertex in topology.vertices() {
            corners.clear();
            corners.extend(topology.outgoing(vertex).iter().map(|halfedge| halfedge.index()));
            corners.sort_by(order);
            for (rank, alike) in corners.chunk_by(|a, b| order(a, b).is_eq()).enumerate() {
                let index = if rank == 0 { vertex.index() } else { rows.len() };
                if rank > 0 {
                    rows.push(0);
                    copies.push(vertex.index());
                }
                rows[index] = given[alike[0]];
                alike.iter().for_each(|&corner| indices[corner] = index as u32);
            }
        }
        Ok(Self { faces: topology.polygons().with_indices(rows.len(), indices)?, rows, copies })
    }

    pub(super) fn has_seams(&self) -> bool {
        !self.copies.is_empty()
    }

    /// The cage's vertex for each of ours.
    pub(super) fn vertices(&self) -> impl Iterator<Item = usize> {
        (0..self.rows.len() - self.copies.len()).chain(self.copies.iter().copied())
    }

    /// The steps that refine the charts as `plan` refines the cage.
    pub(super) fn plan(&self, plan: &Plan, rule: UvRule) -> Result<Plan, Error> {
        let mut followers = None;
        plan.on_other_faces(&self.faces, &mut |cage, faces| {
            let linear = cage.rules.linear || rule == UvRule::Linear;
            let rules = Rules { boundary: Boundary::Edge, linear, ..cage.rules };
            let mut charts = cage.transferred(faces, rules, &|halfedge| halfedge)?;
            let mut pairs = Vec::new();
            for vertex in cage.topology.vertices().filter(|_| !linear) {
                pairs.extend(pin(cage, &mut charts, vertex, rule));
            }
            for &[follower, leader] in followers.get_or_insert(pairs).iter() {
                charts.sharpen(follower, lifetime(&charts, leader));
            }
            Ok(charts)
        })
    }
}

/// Pins those of a cage vertex's values that the rule keeps in place.
///
/// Returns a value that must stay in place for as long as another does, and that other.
fn pin(cage: &Net, charts: &mut Net, vertex: Vertex, rule: UvRule) -> Option<[Vertex; 2]> {
    let (whole, cut) = (&cage.topology, &charts.topology);
    let corners = whole.outgoing(vertex);
    let first = cut.origin(*corners.first()?);
    if !charts.touches_feature(first) && cut.outgoing(first).len() == corners.len() {
        return None;
    }
    let mut values: SmallVec<[Vertex; 4]> = corners.iter().map(|&h| cut.origin(h)).collect();
    values.sort_unstable();
    values.dedup();
    let sides = || corners.iter().flat_map(|&h| [h, whole.previous(h)]);
    let on_border = sides().any(|h| whole.radial(h) == h);
    let on_seam = values.len() > 1 || sides().any(|h: Halfedge| cut.radial(h) != whole.radial(h));
    if !on_seam && !(on_border && (rule == UvRule::Borders || corners.len() == 1)) {
        return None;
    }

    let has_one_face = |value: Vertex| cut.outgoing(value).len() == 1;
    let sharpest = |value| inner_edges(charts, value).map(|[now, _]| now).fold(0.0, f64::max);
    let plus_2 = rule == UvRule::CornersPlus2;
    let plus_1 = plus_2 || rule == UvRule::CornersPlus1;
    let pins_all = rule == UvRule::Borders
        || !whole.is_manifold(vertex)
        || match *values {
            [_] => plus_2 && !on_border,
            [a, b] => {
                let is_corner = |v| !cut.is_manifold(v) || sharpest(v) >= INFINITELY_SHARP;
                plus_1 && [a, b].into_iter().any(|v| is_corner(v) || plus_2 && has_one_face(v))
            }
            _ => plus_1,
        };
    let follower = match *values {
        [a, b] if plus_1 && cage.vertex_sharpness[vertex] == 0.0 => {
            [[a, b], [b, a]].into_iter().find(|&[a, b]| sharpest(a) == 0.0 && sharpest(b) > 0.0)
        }
        _ => None,
    };
    values.retain(|value| pins_all || has_one_face(*value) && rule != UvRule::Smooth);
    values.into_iter().for_each(|value| charts.sharpen(value, INFINITELY_SHARP));
    follower
}

/// The sharpness before and after a step of each edge at a vertex that is inside its chart.
fn inner_edges(charts: &Net, vertex: Vertex) -> impl Iterator<Item = [f64; 2]> + Clone {
    let edges = charts.topology.vertex_edges(vertex).filter(|&e| !charts.topology.is_border(e));
    edges.map(move |e| [charts.edge_sharpness[e], charts.half_sharpness_from(e, vertex, 0)[0]])
}

/// The sharpness of a corner that stays in place as long as the inner edges at a vertex hold it.
fn lifetime(charts: &Net, vertex: Vertex) -> f64 {
    let edges = inner_edges(charts, vertex);
    let steps = edges.clone().map(|[_, next]| next).fold(0.0, f64::max).ceil() as usize;
    let last_step = edges.map(|[now, next]| match steps {
        0 => [now, next],
        _ => [decayed(next, steps - 1), decayed(next, steps)],
    });
    steps as f64 + fraction(last_step)
}
