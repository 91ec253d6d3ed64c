//! The weight, boundary and crease flags that shape a subdivision surface.

use mwr::jobs::CageOptions;
use mwr::nalgebra::Vector3;
use mwr::subdiv::{Boundary, CreaseMethod, Scheme, TriangleRule, Weight, WeightRule};

use crate::report::{Report, Usage};
use crate::value;

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
#[group(id = "shaping")]
pub(crate) struct Args {
    /// How to weight the vertices [default: auto]
    #[arg(long, value_name = "RULE")]
    weights: Option<Weights>,

    /// One μ for every vertex, above -1: 0 is classical, and more is flatter at the vertices
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = mu)]
    mu: Option<f64>,

    /// What becomes of a border's corners [default: the file's tag, or else corner]
    #[arg(long, value_name = "RULE")]
    boundary: Option<BoundaryRule>,

    /// Keep edges sharp where their faces differ by more than this
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = value::degrees)]
    crease_angle: Option<f64>,

    /// How the sharpness of creases decays [default: the file's tag, or else uniform]
    #[arg(long, value_name = "RULE")]
    crease_method: Option<Decay>,

    /// How Catmull-Clark treats triangles [default: the file's tag, or else standard]
    #[arg(long, value_name = "RULE")]
    triangle_rule: Option<Triangles>,

    /// Recover the quads of a triangulated cage first
    #[arg(long)]
    pair_triangles: bool,

    /// Leave seams and T-junctions open, instead of joining them
    #[arg(long)]
    no_weld: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Weights {
    /// The weights stored in the file, or else our best rule
    Auto,
    /// The paper's rule, with the file's normals if it has them
    Normal,
    /// The planes of the faces at each vertex
    Planes,
    /// Gaussian-product subdivision
    Gaussian,
    /// Classical subdivision, which shrinks
    None,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum BoundaryRule {
    /// A vertex with one face stays in place
    Corner,
    /// The border is smooth everywhere
    Edge,
    /// The faces at a border are left out
    None,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Decay {
    /// By 1 at each level
    Uniform,
    /// Smoothly along each crease
    Chaikin,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Triangles {
    /// As any other face
    Standard,
    /// With less of a pinch
    Smooth,
}

impl Args {
    /// Whether the user gave any of these flags.
    pub(crate) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// The job's options. With no `scheme`, the faces choose one.
    pub(crate) fn options(
        &self,
        scheme: Option<Scheme>,
        report: &Report,
    ) -> Result<CageOptions, Usage> {
        if let Some(scheme) = scheme.filter(|s| self.crease_angle.is_some() && !s.takes_creases()) {
            return Err(Usage(format!(
                "the {scheme} scheme cannot be combined with --crease-angle"
            )));
        }
        let boundary = self.boundary.map(|rule| match rule {
            BoundaryRule::Corner => Boundary::Corner,
            BoundaryRule::Edge => Boundary::Edge,
            BoundaryRule::None => Boundary::None,
        });
        Ok(CageOptions::default()
            .scheme(scheme)
            .weights(self.rule()?)
            .mu(self.mu)
            .boundary(boundary)
            .crease_method(self.crease_method.map(|name| match name {
                Decay::Uniform => CreaseMethod::Uniform,
                Decay::Chaikin => CreaseMethod::Chaikin,
            }))
            .triangle_rule(self.triangle_rule.map(|name| match name {
                Triangles::Standard => TriangleRule::Standard,
                Triangles::Smooth => TriangleRule::Smooth,
            }))
            .pair_triangles(self.pair_triangles)
            .crease_angle(self.crease_angle.map(f64::to_radians))
            .weld(!self.no_weld)
            .check(!report.is_quiet()))
    }

    fn rule(&self) -> Result<WeightRule, Usage> {
        let no_mu =
            |name| Usage(format!("--mu cannot be combined with --weights {name}, which has no μ"));
        match self.weights.unwrap_or(Weights::Auto) {
            Weights::Auto => Ok(WeightRule::Auto),
            Weights::Normal => Ok(WeightRule::Normal),
            Weights::Planes => Ok(WeightRule::Planes),
            Weights::Gaussian if self.mu.is_some() => Err(no_mu("gaussian")),
            Weights::Gaussian => Ok(WeightRule::Gaussian),
            Weights::None if self.mu.is_some() => Err(no_mu("none")),
            Weights::None => Ok(WeightRule::None),
        }
    }
}

fn mu(text: &str) -> Result<f64, String> {
    let mu = text.parse().map_err(|_| "expected a number above -1")?;
    Weight::normal(Vector3::z(), mu).map(|_| mu).map_err(|error| error.to_string())
}
