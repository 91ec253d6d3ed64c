//! Which sides of faces belong together, along each edge where the file is not to be trusted.
//!
//! Two rules bound what may change. No edge gets three or more faces unless the file gave it them.
//! And the file's own joins are undone only beside faces that lie back to back.

use super::wedges::{Wedges, back_to_back};
use crate::pieces::Pieces;
use crate::sets::Sets;
use crate::{Attribute, Face, Halfedge, Mesh, Topology};

/// A new assignment of corners to vertices.
pub(crate) struct Pairing {
    /// The vertex at each corner once vertices have been split, or nothing if none was.
    pub(crate) split: Vec<u32>,
    /// The former index of each vertex after that.
    pub(crate) origins: Vec<u32>,
    /// Which of those vertices are then one.
    pub(crate) sets: Sets,
    /// Faces that had another on their back.
    pub(crate) back_to_back: usize,
    /// Reversed copies of some faces of a closed body, which can never be seen.
    pub(crate) hidden: Vec<Face>,
}

/// The sides that lie on each edge between two places.
struct Edges {
    sides: Vec<Halfedge>,
    starts: Vec<u32>,
}

impl Pairing {
    /// Joins open sides, and splits no vertex.
    pub(crate) fn of_seams(mesh: &Mesh, topology: &Topology, places: &[u32]) -> Self {
        Self::new(mesh, topology, places, None)
    }

    /// Given `is_tangled`, which marks the vertices of edges with too many faces, it also parts
    /// faces that lie back to back.
    pub(crate) fn new(
        mesh: &Mesh,
        topology: &Topology,
        places: &[u32],
        is_tangled: Option<&[bool]>,
    ) -> Self {
        let count = places.len();
        let mut pairing = Self {
            split: Vec::new(),
            origins: (0..count as u32).collect(),
            sets: Sets::new(count),
            back_to_back: 0,
            hidden: Vec::new(),
        };
        let mut is_involved = vec![false; count];
        for (vertex, &place) in places.iter().enumerate() {
            is_involved[place as usize] |=
                place as usize != vertex || is_tangled.is_some_and(|tangled| tangled[vertex]);
        }
        if !is_involved.contains(&true) {
            return pairing;
        }
        let wedges = Wedges::new(mesh, topology, places);
        let (edges, collapsed) = Edges::new(&wedges, &is_involved);
        let is_split = match is_tangled {
            Some(_) => edges.vertices_to_split(&wedges),
            None => vec![false; count],
        };
        pairing.split_vertices(mesh, &is_split);
        for side in collapsed {
            let [a, b] = [side, topology.next(side)].map(|corner| pairing.vertex(mesh, corner));
            pairing.sets.join(a, b);
        }
        for [a, b] in pairing.pairs(&wedges, &edges, &is_split) {
            for (a, b) in wedges.corners(a).into_iter().zip(wedges.corners(b)) {
                pairing.sets.join(pairing.vertex(mesh, a), pairing.vertex(mesh, b));
            }
        }
        pairing
    }

    fn vertex(&self, mesh: &Mesh, corner: Halfedge) -> u32 {
        *self.split.get(corner.index()).unwrap_or(&mesh.faces().indices()[corner.index()])
    }

    /// Gives each corner at the marked vertices a vertex of its own.
    fn split_vertices(&mut self, mesh: &Mesh, is_split: &[bool]) {
        if !is_split.contains(&true) {
            return;
        }
        let mut is_taken = vec![false; is_split.len()];
        self.split = mesh.faces().indices().to_vec();
        for vertex in self.split.iter_mut().filter(|vertex| is_split[**vertex as usize]) {
            if std::mem::replace(&mut is_taken[*vertex as usize], true) {
                self.origins.push(*vertex);
                *vertex = self.origins.len() as u32 - 1;
            }
        }
        self.sets = Sets::new(self.origins.len());
    }

    /// The sides to be joined.
    fn pairs(&mut self, wedges: &Wedges, edges: &Edges, is_split: &[bool]) -> Vec<[Halfedge; 2]> {
        let topology = wedges.topology;
        let (mut pairs, mut backs, mut junctions) = (Vec::new(), Vec::new(), Vec::new());
        let (mut leaves, mut open, mut parted) = (Vec::new(), Vec::new(), Vec::new());
        for sides in edges.iter() {
            if sides.iter().any(|&side| wedges.vertices(side).iter().any(|&v| is_split[v])) {
                let before = [backs.len(), pairs.len()];
                wedges.sort(sides, &mut leaves);
                backs.extend(back_to_back(&leaves));
                if backs.len() > before[0] {
                    parted.extend_from_slice(sides);
                    wedges.pair(&leaves, &mut pairs);
                    let is_paired = 2 * (pairs.len() - before[1]) == sides.len();
                    if sides.len() > 2 && !is_paired || backs.len() - before[0] > 2 {
                        junctions.push((sides, is_paired));
                    }
                    continue;
                }
                pairs.extend(joined_in_file(topology, sides));
            }
            open.clear();
            let shared = sides.chunk_by(|&a, &b| topology.edge(a) == topology.edge(b));
            open.extend(shared.filter(|run| run.len() == 1).map(|run| run[0]));
            match open[..] {
                [] | [_] => {}
                [a, b] => pairs.extend(
                    (!wedges.coincide(a, b) && wedges.move_together(a, b)).then_some([a, b]),
                ),
                _ => {
                    wedges.sort(&open, &mut leaves);
                    wedges.pair(&leaves, &mut pairs);
                }
            }
        }
        if !backs.is_empty() {
            let pieces = Pieces::new(topology, &parted, &pairs);
            let is_hidden = self.count_backs(topology, &backs, &pieces);
            // Where sheets meet they stay joined, or a crack would open. Closed bodies need not.
            for (sides, is_paired) in junctions {
                let faces = sides.iter().map(|&side| topology.face(side));
                let is_sheet = |face| !pieces.is_closed(face) && !is_hidden[face];
                if faces.clone().any(is_sheet) && (!is_paired || faces.clone().all(is_sheet)) {
                    pairs.extend(joined_in_file(topology, sides));
                }
            }
        }
        pairs
    }

    /// Counts the faces that lie back to back, and finds the pieces that only line a closed body.
    fn count_backs(
        &mut self,
        topology: &Topology,
        backs: &[[Halfedge; 2]],
        pieces: &Pieces,
    ) -> Attribute<Face, bool> {
        let mut has_back = Attribute::filled(topology.face_count(), false);
        let mut is_lining = Attribute::filled(topology.halfedge_count(), false);
        for [side, back] in backs.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            has_back[topology.face(side)] = true;
            is_lining[side] =
                pieces.is_closed(topology.face(back)) && !pieces.is_closed(topology.face(side));
        }
        let mut is_seen = Attribute::filled(topology.face_count(), false);
        for side in topology.halfedges().filter(|&side| !is_lining[side]) {
            is_seen[pieces.roots[topology.face(side)]] = true;
        }
        let is_hidden = Attribute::from_iter(topology.faces().map(|f| !is_seen[pieces.roots[f]]));
        for &[side, back] in backs {
            let faces = [side, back].map(|side| topology.face(side));
            if faces.iter().any(|&face| is_hidden[face]) {
                faces.iter().for_each(|&face| has_back[face] = false);
            }
        }
        self.hidden.extend(topology.faces().filter(|&face| is_hidden[face]));
        self.back_to_back = has_back.as_slice().iter().filter(|&&has| has).count();
        is_hidden
    }
}

impl Edges {
    /// Gathers the sides at involved places, and apart from them the sides of no length that make
    /// open triangles collapse.
    fn new(wedges: &Wedges, is_involved: &[bool]) -> (Self, Vec<Halfedge>) {
        let topology = wedges.topology;
        let (mut keyed, mut collapsed) = (Vec::new(), Vec::new());
        for sides in topology.faces().map(|face| topology.face_halfedges(face)) {
            let ends = |side| [wedges.place(side), wedges.place(topology.next(side))];
            let is_point = |side: &Halfedge| ends(*side)[0] == ends(*side)[1];
            let is_open = |side| topology.radial(side) == side;
            if sides.len() == 3 && sides.clone().any(|s| is_point(&s)) && sides.clone().any(is_open)
            {
                collapsed.extend(sides.filter(is_point));
                continue;
            }
            for (side, [a, b]) in sides.map(|side| (side, ends(side))) {
                if a != b && (is_involved[a as usize] || is_involved[b as usize]) {
                    let places = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
                    keyed.push((places, topology.edge(side), side));
                }
            }
        }
        keyed.sort_unstable();
        let mut starts = vec![0];
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            starts.push(starts[starts.len() - 1] + run.len() as u32);
        }
        (Self { sides: keyed.iter().map(|&(_, _, side)| side).collect(), starts }, collapsed)
    }

    /// The sides along each edge. Those that the file joins are adjacent.
    fn iter(&self) -> impl Iterator<Item = &[Halfedge]> {
        self.starts.windows(2).map(|range| &self.sides[range[0] as usize..range[1] as usize])
    }

    /// Marks the ends of the edges where faces lie back to back, unless each is soundly joined.
    fn vertices_to_split(&self, wedges: &Wedges) -> Vec<bool> {
        let topology = wedges.topology;
        let (mut is_split, mut leaves) = (vec![false; wedges.places.len()], Vec::new());
        let is_doubtful = |&side: &Halfedge| {
            let apex = |side| topology.origin(topology.previous(side));
            let beyond = |side| topology.target(topology.next(side));
            topology.twin(side).is_none_or(|twin| apex(side) == beyond(twin))
        };
        for sides in self.iter().filter(|sides| sides.len() > 1 && sides.iter().any(is_doubtful)) {
            let touch = match *sides {
                [a, b] => topology.twin(a) == Some(b) && wedges.coincide(a, b),
                _ => {
                    wedges.sort(sides, &mut leaves);
                    back_to_back(&leaves).next().is_some()
                }
            };
            if touch {
                sides
                    .iter()
                    .flat_map(|&side| wedges.vertices(side))
                    .for_each(|v| is_split[v] = true);
            }
        }
        is_split
    }
}

fn joined_in_file(topology: &Topology, sides: &[Halfedge]) -> impl Iterator<Item = [Halfedge; 2]> {
    let adjacent = sides.windows(2).map(|pair| [pair[0], pair[1]]);
    adjacent.filter(|&[a, b]| topology.edge(a) == topology.edge(b))
}
