//! The default rule: the paper's weight where a cage looks smooth, and its planes where it does not.
//!
//! A normal weight bulges the surface over each edge. That is right if the edge is the chord of an
//! arc, and the far end's normal then predicts the same bulge. Where the neighbours do not confirm
//! it, the weight gives way to one made of the faces' planes, which leaves flat faces flat. Borders
//! and creases follow the same idea with tangents and the lines of their edges. Last, a
//! [`limiter`] weakens the weights that long or flat faces cannot take, and on a hard surface
//! an [`audit`] measures the result.

mod audit;
mod facet;
mod fan;
mod feature;
mod limiter;
mod shares;
mod smooth;
mod stored;
mod symmetric;

use mwr_mesh::Vertex;
use mwr_weight::Weight;

use self::fan::fans;
use self::feature::Features;
use self::limiter::{Limiter, weakened};
use self::smooth::Surface;
use self::symmetric::{IDENTITY, Symmetric, to_matrix};
use super::geometry::Geometry;
use crate::work::threads_for;
use crate::{Cage, Error, Scheme};

pub(super) fn weights(
    cage: &Cage,
    geometry: &Geometry<'_>,
    mu: Option<f64>,
) -> Result<Vec<Weight<3>>, Error> {
    let scheme = geometry.net.rules.scheme;
    // These keep the cage's vertices, so there is no shrinking to undo.
    if matches!(scheme, Scheme::Butterfly | Scheme::Bilinear) {
        let what = "μ under auto weights, which leave it classical; choose normal weights";
        let classical = || vec![Weight::IDENTITY; geometry.points.len()];
        return mu.is_none().then(classical).ok_or(Error::Unsupported { scheme, what });
    }
    let features = Features::new(geometry);
    let fans = fans(geometry);
    let surface = Surface::new(geometry, &features, &fans);
    let limiter = Limiter::new(geometry, &features, &surface);
    let weight = |vertex: Vertex, pull: &Pull, mu| {
        let mut matrix = pull.matrix(scheme, mu);
        if let Some(feature) = features.at(vertex) {
            if feature.corner == 1.0 {
                return Ok(Weight::IDENTITY);
            }
            matrix = matrix * (1.0 - feature.sharp)
                + features.pull(feature).matrix(scheme, mu) * (feature.sharp - feature.corner)
                + IDENTITY * feature.corner;
        }
        Weight::general(to_matrix(matrix))
    };
    let (mut suspects, mut with_mu) = (Vec::new(), Vec::new());
    // A fan is as large as a weight, so the weights take over the fans' memory.
    let weights = fans.into_iter().enumerate().map(|(index, fan)| {
        let vertex = Vertex::new(index);
        let pull = surface.pull(vertex, &fan);
        if limiter.suspects(vertex, surface.extent(vertex, &fan, &pull)) {
            suspects.push(vertex);
        }
        if mu.is_some() {
            with_mu.push(weight(vertex, &pull, mu)?);
        }
        weight(vertex, &pull, None)
    });
    let mut weights = weights.collect::<Result<Vec<_>, _>>()?;
    // The limits are those of the rule's own μ, so that a caller's still has its effect.
    let share = |vertex| limiter.share(vertex, &weights).map(|share| (vertex, share));
    let predicted = threads_for(weights.len()).try_map(suspects, share)?;
    let weaken = |weights: &mut [Weight<3>], shares: &[(Vertex, f64)]| {
        shares.iter().filter(|entry| entry.1 < 1.0).try_for_each(|&(vertex, share)| {
            let share = 1.0 - (1.0 - share) * limiter.strictness();
            weakened(&weights[vertex.index()], share).map(|w| weights[vertex.index()] = w)
        })
    };
    weaken(&mut weights, &predicted)?;

    let mut measured = Vec::new();
    if audit::applies(cage) && limiter.is_hard_surface(&predicted) {
        measured.extend(cage.topology().vertices().zip(audit::shares(cage, geometry, &weights)?));
    }
    if mu.is_some() {
        weights = with_mu;
        weaken(&mut weights, &predicted)?;
    }
    weaken(&mut weights, &measured)?;
    Ok(weights)
}

/// The square of a slope, about half a degree, below which a cage counts as flat.
///
/// Ratios of slopes add it to their denominators, which keeps them continuous.
const FLAT: f64 = 1e-4;

/// The μ with which a vertex's flats take over from its normal or tangent, as in the planes rule.
const FLATS_MU: f64 = 2.0;

/// Doo-Sabin shrinks a cube or a square less, and keeps its size with this share of the pull.
const DOO_SABIN_SHARE: f64 = 1.0 / 3.0;

/// What a vertex draws the surface towards.
struct Pull {
    /// The projector across the tangent plane or line: `nnᵀ` or `I − ttᵀ`.
    across: Symmetric,
    /// μ by Equation 9.
    mu: f64,
    /// The share of that μ which stands, from 0 to 1.
    belief: f64,
    /// The mean projector across the faces' planes, or across a crease's two edges.
    flats: Symmetric,
    flats_mu: f64,
    /// 0 on a finely cut shape, and 1 on a cube or a square.
    coarseness: f64,
}

impl Pull {
    /// The weight. A caller's μ takes the place of Equation 9's, and the flats follow in proportion.
    #[inline]
    fn matrix(&self, scheme: Scheme, mu: Option<f64>) -> Symmetric {
        let (mu, gain) = mu.map_or((self.mu, 1.0), |mu| (mu, mu.max(0.0) / self.mu));
        let excess = if scheme == Scheme::DooSabin { 1.0 - DOO_SABIN_SHARE } else { 0.0 };
        let belief = self.belief * (1.0 - excess * self.coarseness);
        IDENTITY + self.across * (mu * belief) + self.flats * (gain * self.flats_mu)
    }
}

/// The share of the bulge predicted at a vertex that its neighbours do not confirm, from 0 to 1.
///
/// `own` sums the squares of the heights of its neighbours over its tangent plane, and `shared`
/// the products of those with its height over each of theirs. They are equal on any sphere.
#[inline]
fn doubt(own: f64, shared: f64, square_length: f64) -> f64 {
    ((own - shared) / (own + FLAT * square_length + f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// Unlike `powi`, this gives the same bits in optimised and unoptimised builds.
const fn inverse_cube(x: f64) -> f64 {
    1.0 / (x * x * x)
}

/// How far to follow rival directions, from 0 to 1, given the square misfits of theirs and ours.
///
/// They must at least halve the misfit to count at all.
fn trust(rival: f64, ours: f64) -> f64 {
    ((ours - 4.0 * rival) / (ours + FLAT * FLAT)).max(0.0)
}
