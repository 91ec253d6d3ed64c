//! The sequence of steps that takes a net to some level, apart from any values.

mod stage;

use std::sync::Arc;

use mwr_mesh::Polygons;
use mwr_threads::Vectors;

use self::stage::{Method, Stage};
use crate::finish::{Finish, Keep};
use crate::net::{Features, Net};
use crate::scheme::{Split, b_spline, doo_sabin};
use crate::value::Value;
use crate::work::{Buffer, fill_in_pieces, zeroed};
use crate::{Error, Scheme, grid, limit};

/// The most faces that a subdivided mesh may have: 2²⁸, which is some 11 GB of quads.
pub const MAX_FACES: usize = 1 << 28;

/// The progress when the last level is refined, and only finishing it is left.
const LEVELS_DONE: f64 = 0.9;

/// Never empty: for no levels it holds [`Method::Copy`].
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    stages: Vec<Stage>,
    /// The net of the result, if its values are to go on to their limits.
    limit: Option<Arc<Net>>,
}

/// The values between passes, kept so that a repeated evaluation need not allocate them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    current: Buffer,
    spare: Buffer,
    corners: Buffer,
}

/// Takes the fraction of the work that is done, from 0 to 1.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// About how many faces `levels` make of a net; an error past [`MAX_FACES`].
pub(crate) fn face_count(net: &Net, levels: usize) -> Result<usize, Error> {
    let topology = &net.topology;
    let (faces, corners) = (topology.face_count() as f64, topology.halfedge_count() as f64);
    let after = |levels: usize| {
        let split = 4f64.powf(levels as f64 - 1.0);
        match net.split() {
            _ if levels == 0 => faces,
            Split::Triangles => 4.0 * faces * split,
            // Each level adds a row along the borders, which at worst doubles each side.
            Split::Dual if !topology.is_closed() => {
                let border = topology.edges().filter(|&e| net.edge_sharpness[e] > 0.0).count();
                (corners + 8.0 * border as f64) * split
            }
            _ => corners * split,
        }
    };
    if after(levels) <= MAX_FACES as f64 {
        return Ok(after(levels) as usize);
    }
    let most = (1..).take_while(|&levels| after(levels) <= MAX_FACES as f64).count();
    Err(Error::TooManyLevels { levels, most })
}

impl Plan {
    pub(crate) fn new(net: &Arc<Net>, levels: usize) -> Result<Self, Error> {
        let scheme = net.rules.scheme;
        let passes =
            if let Scheme::BSpline { degree } = scheme { b_spline::passes(degree) } else { 0 };
        let has_kernels = matches!(scheme, Scheme::CatmullClark | Scheme::Loop | Scheme::Bilinear);
        let (mut left, mut stages) = (levels, Vec::<Stage>::new());
        while left > 0 || stages.is_empty() {
            let net = stages.last().map_or(Ok(Arc::clone(net)), Stage::refined_net)?;
            let method = match scheme.split() {
                _ if left == 0 => Method::Copy,
                Split::Dual => Method::Dual,
                _ if has_kernels && left <= grid::MAX_LEVELS && grid::applies_to(&net) => {
                    Method::Grid { levels: left }
                }
                _ => Method::Step,
            };
            let stage = Stage { net, method };
            let smoothed = (left > 0 && passes > 0).then(|| stage.refined_net()).transpose()?;
            left = if let Method::Grid { .. } = method { 0 } else { left.saturating_sub(1) };
            stages.push(stage);
            stages.extend(smoothed.map(|net| Stage { net, method: Method::Smooth { passes } }));
        }
        Ok(Self { stages, limit: None })
    }

    /// This plan, with the limit as its [finish](Self::finished).
    pub(crate) fn with_limit(self) -> Result<Self, Error> {
        Ok(Self { limit: Some(self.refined_net()?), ..self })
    }

    /// The same steps on the same faces with other vertices, such as those cut along seams. The
    /// refined faces come in the same order. `connect` makes each level's net from this plan's.
    pub(crate) fn on_other_faces(
        &self,
        first: &Polygons,
        connect: &mut dyn FnMut(&Net, &Polygons) -> Result<Net, Error>,
    ) -> Result<Self, Error> {
        let mut stages = Vec::<Stage>::new();
        let mut next = |stages: &[Stage], net: &Net| {
            let faces = stages.last().map(Stage::faces).transpose()?;
            connect(net, faces.as_ref().unwrap_or(first)).map(Arc::new)
        };
        for Stage { net, method } in &self.stages {
            stages.push(Stage { net: next(&stages, net)?, method: *method });
        }
        let limit = self.limit.as_ref().map(|net| next(&stages, net)).transpose()?;
        Ok(Self { stages, limit })
    }

    pub(crate) fn limit_net(&self) -> Option<&Net> {
        self.limit.as_deref()
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.last().vertex_count(self.last().passes() - 1)
    }

    pub(crate) fn faces(&self) -> Result<Polygons, Error> {
        self.last().faces()
    }

    pub(crate) fn features(&self) -> Features {
        self.last().features()
    }

    pub(crate) fn refined_net(&self) -> Result<Arc<Net>, Error> {
        self.last().refined_net()
    }

    /// The face of the first net that each face of the result lies in.
    pub(crate) fn parents(&self) -> Result<Vec<u32>, Error> {
        let (first, later) = (&self.stages[0], self.stages[1..].iter());
        let later = later.filter(|stage| !matches!(stage.method, Method::Smooth { .. }));
        if !matches!(first.method, Method::Dual) {
            let inherit = |parents: Vec<u32>, stage: &Stage| {
                stage.parents().into_iter().map(|face| parents[face as usize]).collect()
            };
            return Ok(later.fold(first.parents(), inherit));
        }
        // It is Doo-Sabin's vertices that lie in one old face. A face goes with its first.
        let face = |corner| first.net.topology.face(corner).index() as u32;
        let inherit = |owners: Vec<u32>, Stage { net, .. }: &Stage| {
            doo_sabin::sources(net).map(|h| owners[net.topology.origin(h).index()]).collect()
        };
        let owners = later.fold(doo_sabin::sources(&first.net).map(face).collect(), inherit);
        Ok(self.faces()?.iter().map(|face| owners[face[0] as usize]).collect())
    }

    /// The error for a vertex of the result whose weight is singular.
    pub(crate) fn singular_at(&self, vertex: usize) -> Error {
        let find = || {
            let face = self.faces()?.iter().position(|face| face.contains(&(vertex as u32)));
            Ok(Error::Singular { face: self.parents()?[face.unwrap_or(0)] as usize })
        };
        find().unwrap_or_else(|error| error)
    }

    /// The refined values.
    pub(crate) fn refine<const N: usize>(
        &self,
        values: &[Value<N>],
    ) -> Result<Vec<Value<N>>, Error> {
        let mut results = zeroed(self.vertex_count())?;
        self.run(values, &mut Buffers::default(), &Keep, &mut results, &|_| ())?;
        Ok(results)
    }

    /// Refined values as the result has them: their limits if the plan goes there.
    pub(crate) fn finished<const N: usize>(&self, refined: Vec<Value<N>>) -> Vec<Value<N>> {
        match &self.limit {
            Some(net) => limit::values(net, &refined),
            None => refined,
        }
    }

    /// Refines `values`, and passes the last level through `finish` into `results`.
    pub(crate) fn run<const N: usize, F: Finish<N>>(
        &self,
        values: &[Value<N>],
        Buffers { current, spare, corners }: &mut Buffers,
        finish: &F,
        results: &mut [F::Item],
        progress: Progress<'_>,
    ) -> Result<(), Error> {
        let passes = self.stages.iter().flat_map(|s| (0..s.passes()).map(move |pass| (s, pass)));
        let mut passes = passes.peekable();
        let (mut current, mut spare, mut count) = (current, spare, None);
        while let Some((stage, pass)) = passes.next() {
            let old = count.map_or(Ok(values), |count| current.values(count).map(|old| &*old))?;
            match (passes.peek(), stage.method) {
                (None, Method::Grid { levels }) => {
                    let levels = grid::levels_of_pass(levels, pass);
                    return grid::refine(
                        Vectors::widest(),
                        &stage.net,
                        levels,
                        old,
                        corners,
                        finish,
                        results,
                    );
                }
                (None, Method::Dual) => {
                    doo_sabin::refine(&stage.net, old, finish, results);
                    return Ok(());
                }
                _ => {}
            }
            let new_count = stage.vertex_count(pass);
            stage.refine(pass, old, corners, spare.values(new_count)?)?;
            (current, spare, count) = (spare, current, Some(new_count));
            progress(LEVELS_DONE * new_count as f64 / results.len() as f64);
        }
        let last = &*current.values(results.len())?;
        fill_in_pieces(results, 1, |range, out, (): &mut ()| finish.finish_all(&last[range], out));
        Ok(())
    }

    fn last(&self) -> &Stage {
        &self.stages[self.stages.len() - 1]
    }
}
