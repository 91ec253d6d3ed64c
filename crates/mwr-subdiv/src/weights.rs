//! Rules that choose a weight for each vertex of a cage.

mod auto;
mod gaussian;
mod geometry;
mod normal;
mod planes;

use mwr_weight::Weight;
use nalgebra::Vector3;

use self::geometry::Geometry;
use crate::{Cage, Error};

/// A way to choose a cage's weights. All but the default look only at the faces near a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WeightRule {
    /// The rule that keeps a shape best, on scans, modelled assets and machine parts alike.
    ///
    /// It gives a normal weight where a vertex's neighbours confirm that the surface is curved, and
    /// the faces' planes where they do not. Borders and creases take tangent weights, and corners
    /// scalar ones. Stored normals count only where they fit the edges better than the faces' own.
    /// Butterfly and bilinear cages, which do not shrink, get equal weights.
    ///
    /// It weakens the weights that long or flat faces cannot take. On a cage with creases, or many
    /// sharp edges, it then tries up to three levels of Catmull-Clark or Loop, and weakens them until
    /// the result strays and folds no more than with equal weights (at level 1, than their limit). A level is tried if it has at most
    /// 262,144 faces, and the trials can take some tenths of a second.
    ///
    /// Its weights may improve from one version to the next.
    #[default]
    Auto,
    /// The paper's `I + μnnᵀ` at every vertex, with μ by Equation 9.
    ///
    /// `n` is the mesh's stored normal, or else the mean of the faces' unit normals. Split
    /// normals are averaged. This suits smooth shapes, and inflates those with sharp edges.
    Normal,
    /// `I + μ Σ w nnᵀ` over a vertex's faces, where the `w` are the corner angles scaled to sum 1,
    /// and μ = 2. This suits shapes with flat faces and sharp edges.
    Planes,
    /// The sum of the inverse covariances of a vertex's faces, each widened by 5% of its largest
    /// variance (Preiner, Boubekeur and Wimmer, 2019). It has no μ.
    Gaussian,
    /// Equal weights, which give classical subdivision. It has no μ.
    None,
}

impl Cage {
    /// One symmetric positive definite weight for each vertex, by a rule.
    ///
    /// `mu` replaces the rule's own choice of μ. It must be above −1, and is an error with a rule
    /// that has no μ. A vertex that gives a rule nothing to go by takes a scalar weight.
    pub fn weights(&self, rule: WeightRule, mu: Option<f64>) -> Result<Vec<Weight<3>>, Error> {
        if let Some(mu) = mu {
            check_mu(rule, mu)?;
        }
        let geometry = || Geometry::new(self);
        match rule {
            WeightRule::Auto => auto::weights(self, &geometry(), mu),
            WeightRule::Normal => normal::weights(&geometry(), mu),
            WeightRule::Planes => planes::weights(&geometry(), mu),
            WeightRule::Gaussian => gaussian::weights(&geometry()),
            WeightRule::None => Ok(vec![Weight::IDENTITY; self.mesh().points().len()]),
        }
    }
}

fn check_mu(rule: WeightRule, mu: f64) -> Result<(), Error> {
    let expected = match rule {
        WeightRule::Gaussian => "left out with Gaussian weights, which have no μ",
        WeightRule::None => "left out with no weights, since classical subdivision has no μ",
        _ => return Ok(Weight::normal(Vector3::z(), mu).map(drop)?),
    };
    Err(Error::Argument { what: "value of μ (mu)", expected, value: mu })
}
