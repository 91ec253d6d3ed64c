//! Mending the faults that files often have.

mod degenerate;
mod duplicates;
mod junctions;
mod rewire;
mod winding;

use crate::channel::pick;
use crate::select::Selection;
use crate::weld::pairing::Pairing;
use crate::weld::places;
use crate::{Error, Face, Mesh, Topology, Vertex};

/// What [`Mesh::repair`] or [`Mesh::mend`] changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repairs {
    /// Faces that used a vertex twice. Each became the loops of three or more vertices in it.
    pub degenerate_faces: usize,
    /// Faces whose outline ran along a bridge to a hole. Each became triangles round its holes.
    pub faces_with_holes: usize,
    /// Faces that were turned over to agree with their neighbours.
    pub flipped_faces: usize,
    /// Vertices that were removed because no face uses them.
    pub unused_vertices: usize,
    /// Creases that were removed because no edge joins their vertices.
    pub stray_creases: usize,
    /// Faces that were removed because they repeat another.
    pub duplicate_faces: usize,
    /// Faces that lie back to back with another, and were parted from it.
    pub back_to_back_faces: usize,
    /// Vertices that were joined to another along a seam.
    pub welded_vertices: usize,
    /// Those of them that missed the other by rounding, and so moved.
    pub moved_vertices: usize,
    /// Places where a vertex lay on another face's edge, and became a vertex of that face too.
    pub t_junctions: usize,
    /// The former index of each vertex, for data kept outside the mesh. After
    /// [`mend`](Mesh::mend), an index can appear more than once.
    pub kept_vertices: Vec<u32>,
}

/// The options of [`Mesh::mend`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MendOptions {
    /// Close seams and T-junctions. This is the default.
    pub weld: bool,
}

impl Default for MendOptions {
    fn default() -> Self {
        Self { weld: true }
    }
}

impl MendOptions {
    /// Sets [`weld`](Self#structfield.weld).
    #[must_use]
    pub fn weld(self, weld: bool) -> Self {
        Self { weld }
    }
}

impl Mesh {
    /// Mends degenerate faces and mixed winding, and removes unused vertices and stray creases.
    ///
    /// No point moves, no edge is split and no sound face is lost, so no crack opens and
    /// non-manifold places remain. Where winding is mixed, a closed piece is made to face outwards,
    /// unless it is a cavity in another, and an open one follows the majority of its faces.
    pub fn repair(&mut self) -> Result<Repairs, Error> {
        Ok(Mender::new(self).finish()?.0)
    }

    /// Makes a mesh the surface that it looks like, and returns its connectivity too.
    ///
    /// Besides what [`repair`](Self::repair) does, this drops duplicate faces, parts faces that lie
    /// back to back, [welds seams](Self::weld_seams) and stitches T-junctions. Seams may miss by
    /// 2e-5 of the mesh's size, if that is under 1% of the edges beside them. A sound mesh is not
    /// changed, and no edge gets three or more faces that did not have them.
    pub fn mend(&mut self, options: &MendOptions) -> Result<(Repairs, Topology), Error> {
        let mut mender = Mender::new(self);
        if mender.join(options.weld)? && options.weld {
            mender.stitch()?;
        }
        mender.finish()
    }
}

/// A mesh under repair, with its present connectivity.
struct Mender<'a> {
    mesh: &'a mut Mesh,
    topology: Topology,
    repairs: Repairs,
}

impl<'a> Mender<'a> {
    fn new(mesh: &'a mut Mesh) -> Self {
        let kept_vertices = (0..mesh.points().len() as u32).collect();
        let repairs = Repairs { kept_vertices, ..Repairs::default() };
        Self { topology: Topology::lenient(mesh.faces()), mesh, repairs }
    }

    fn reconnect(&mut self) {
        self.topology = Topology::lenient(self.mesh.faces());
    }

    /// Notes that the vertices are now these of the ones before.
    fn renumber(&mut self, origins: &[u32]) {
        self.repairs.kept_vertices = pick(&self.repairs.kept_vertices, origins);
    }

    /// Drops duplicates, and decides afresh which faces are neighbours. Returns whether there was
    /// any open or tangled edge to look at.
    fn join(&mut self, weld: bool) -> Result<bool, Error> {
        let (is_tangled, is_open) = survey(&self.topology);
        if !is_open && !is_tangled.contains(&true) {
            return Ok(false);
        }
        let places = match weld {
            true => places::near(self.mesh, &self.topology),
            false => (0..self.mesh.points().len() as u32).collect(),
        };
        let duplicates = duplicates::find(self.mesh, &self.topology, &places, &is_tangled);
        if self.drop_duplicates(&duplicates)? {
            self.reconnect();
        }
        let pairing = Pairing::new(self.mesh, &self.topology, &places, Some(&is_tangled));
        self.repairs.welded_vertices = self.apply(pairing)?;
        Ok(true)
    }

    /// Removes faces, given in order, with the vertices that only they use left in place.
    fn drop_duplicates(&mut self, faces: &[Face]) -> Result<bool, Error> {
        if faces.is_empty() {
            return Ok(false);
        }
        let (mut selection, mut dropped) = (Selection::default(), faces.iter().peekable());
        for face in 0..self.mesh.faces().len() {
            if dropped.next_if_eq(&&Face::new(face)).is_none() {
                selection.push(face, self.mesh.faces().corners(face));
            }
        }
        *self.mesh = selection.apply_to_faces(self.mesh)?;
        self.repairs.duplicate_faces += faces.len();
        Ok(true)
    }

    /// Splits and joins vertices, and returns how many of the former ones were joined to another.
    fn apply(&mut self, pairing: Pairing) -> Result<usize, Error> {
        let Pairing { split, origins, mut sets, back_to_back, hidden } = pairing;
        let (points, count) = (self.mesh.points(), self.mesh.points().len());
        let (mut joined, mut is_parted) = (0, false);
        for (vertex, &origin) in (0..).zip(&origins) {
            let root = sets.root(vertex);
            is_parted |= root != sets.root(origin);
            if root != vertex && (vertex as usize) < count {
                joined += 1;
                self.repairs.moved_vertices +=
                    usize::from(points[root as usize] != points[vertex as usize]);
            }
        }
        if joined == 0 && !is_parted {
            return Ok(0);
        }
        if !split.is_empty() {
            *self.mesh = rewire::split_vertices(self.mesh, &self.topology, split, &origins)?;
        }
        let welding = self.mesh.weld(sets)?;
        self.renumber(&pick(&origins, &welding.kept_vertices));
        self.repairs.back_to_back_faces += back_to_back;
        self.drop_duplicates(&hidden)?;
        self.reconnect();
        Ok(joined)
    }

    /// Puts a vertex in each open edge where another face has one, and welds the pieces.
    fn stitch(&mut self) -> Result<(), Error> {
        let cuts = junctions::find(self.mesh, &self.topology);
        if !cuts.is_empty() {
            let origins;
            (*self.mesh, origins) = rewire::cut_sides(self.mesh, &self.topology, &cuts)?;
            self.renumber(&origins);
            self.reconnect();
            let places = places::near(self.mesh, &self.topology);
            let joined = self.apply(Pairing::of_seams(self.mesh, &self.topology, &places))?;
            self.repairs.t_junctions = cuts.len();
            self.repairs.welded_vertices += joined.saturating_sub(cuts.len());
        }
        Ok(())
    }

    /// The steps of [`Mesh::repair`].
    fn finish(mut self) -> Result<(Repairs, Topology), Error> {
        if self.topology.repeated_vertex.is_some() {
            degenerate::split(self.mesh, &mut self.repairs)?;
            self.topology = Topology::new(self.mesh.faces())?;
        }
        let Self { mesh, topology, repairs } = &mut self;
        let mut creases = mesh.creases().to_vec();
        creases
            .retain(|c| topology.find_edge(Vertex(c.vertices[0]), Vertex(c.vertices[1])).is_some());
        repairs.stray_creases = mesh.creases().len() - creases.len();
        mesh.set_creases(creases)?;

        let flipped = winding::faces_to_flip(mesh, topology);
        repairs.flipped_faces = flipped.as_slice().iter().filter(|&&flip| flip).count();
        let used = topology.vertices().filter(|&vertex| !topology.outgoing(vertex).is_empty());
        let used = Vec::from_iter(used.map(|vertex| vertex.0));
        repairs.unused_vertices = mesh.points().len() - used.len();

        if repairs.flipped_faces + repairs.unused_vertices > 0 {
            let mut selection = Selection::default();
            for (face, &flip) in flipped.as_slice().iter().enumerate() {
                let corners = mesh.faces().corners(face);
                if flip {
                    selection.push(face, corners.rev());
                } else {
                    selection.push(face, corners);
                }
            }
            **mesh = selection.apply(mesh, &used)?;
            self.renumber(&used);
            self.reconnect();
        }
        Ok((self.repairs, self.topology))
    }
}

/// Marks the vertices of edges with three or more faces, and of faces that share all their edges
/// with one other. Also says whether any edge is open.
fn survey(topology: &Topology) -> (Vec<bool>, bool) {
    let (mut is_tangled, mut is_open) = (vec![false; topology.vertex_count()], false);
    for face in topology.faces() {
        let (mut neighbor, mut is_doubled) = (None, true);
        for side in topology.face_halfedges(face) {
            let other = topology.radial(side);
            is_open |= other == side;
            is_doubled = is_doubled
                && other != side
                && *neighbor.get_or_insert(topology.face(other)) == topology.face(other);
            if topology.radial(other) != side {
                is_tangled[topology.origin(side).index()] = true;
                is_tangled[topology.target(side).index()] = true;
            }
        }
        if is_doubled {
            topology.face_vertices(face).for_each(|vertex| is_tangled[vertex.index()] = true);
        }
    }
    (is_tangled, is_open)
}
