//! One stage of a plan: a net, and the code that refines it.

use std::sync::Arc;

use mwr_mesh::Polygons;
use mwr_threads::Vectors;

use crate::finish::Keep;
use crate::net::{Features, Net};
use crate::scheme::{b_spline, butterfly, doo_sabin, non_uniform};
use crate::value::Value;
use crate::work::Buffer;
use crate::{Error, Scheme, grid, step};

#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub(super) net: Arc<Net>,
    pub(super) method: Method,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    Copy,
    /// Catmull-Clark or Loop, by the fast kernels.
    Grid {
        levels: usize,
    },
    /// One level that keeps the old vertices and splits each edge.
    Step,
    /// One level of Doo-Sabin.
    Dual,
    /// The averaging that follows each level of a B-spline of high degree. It changes no face.
    Smooth {
        passes: usize,
    },
}

impl Stage {
    /// How often the stage writes all its values.
    pub(super) fn passes(&self) -> usize {
        match self.method {
            Method::Grid { levels } => levels.div_ceil(grid::LEVELS_PER_PASS),
            Method::Smooth { passes } => passes,
            Method::Copy | Method::Step | Method::Dual => 1,
        }
    }

    pub(super) fn vertex_count(&self, pass: usize) -> usize {
        match self.method {
            Method::Copy | Method::Smooth { .. } => self.net.topology.vertex_count(),
            Method::Grid { levels } => {
                grid::vertex_count(&self.net, grid::levels_of_pass(levels, pass).end)
            }
            Method::Step => step::vertex_count(&self.net),
            Method::Dual => doo_sabin::vertex_count(&self.net),
        }
    }

    pub(super) fn refine<const N: usize>(
        &self,
        pass: usize,
        old: &[Value<N>],
        corners: &mut Buffer,
        new: &mut [Value<N>],
    ) -> Result<(), Error> {
        let net = &self.net;
        match self.method {
            Method::Copy => new.copy_from_slice(old),
            Method::Grid { levels } => grid::refine(
                Vectors::widest(),
                net,
                grid::levels_of_pass(levels, pass),
                old,
                corners,
                &Keep,
                new,
            )?,
            Method::Step => match net.rules.scheme {
                Scheme::Butterfly if !net.rules.linear => butterfly::refine(net, old, new),
                Scheme::NonUniform if !net.rules.linear => non_uniform::refine(net, old, new),
                _ => step::refine(net, old, new),
            },
            Method::Dual => doo_sabin::refine(net, old, &Keep, new),
            Method::Smooth { .. } => b_spline::smooth(net, old, new),
        }
        Ok(())
    }

    pub(super) fn faces(&self) -> Result<Polygons, Error> {
        match self.method {
            Method::Copy | Method::Smooth { .. } => Ok(self.net.topology.polygons().clone()),
            Method::Grid { levels } => grid::faces(&self.net, levels),
            Method::Step => step::faces(&self.net),
            Method::Dual => doo_sabin::faces(&self.net),
        }
    }

    /// For all but [`Method::Dual`], whose faces straddle the old ones.
    pub(super) fn parents(&self) -> Vec<u32> {
        match self.method {
            Method::Grid { levels } => grid::parents(&self.net, levels),
            Method::Step => step::parents(&self.net),
            _ => grid::parents(&self.net, 0),
        }
    }

    pub(super) fn features(&self) -> Features {
        match self.method {
            Method::Copy | Method::Smooth { .. } => grid::features(&self.net, 0),
            Method::Grid { levels } => grid::features(&self.net, levels),
            Method::Step => step::features(&self.net),
            Method::Dual => Features::default(),
        }
    }

    pub(super) fn refined_net(&self) -> Result<Arc<Net>, Error> {
        Ok(match self.method {
            Method::Copy | Method::Smooth { .. } => Arc::clone(&self.net),
            Method::Step => Arc::new(step::refined_net(&self.net)?),
            Method::Grid { .. } | Method::Dual => {
                Arc::new(Net::new(&self.faces()?, &self.features(), self.net.rules)?)
            }
        })
    }
}
