//! Cutting a surface along its creases, since a CAD face must be smooth inside.

use mwr_convert::{Error, Knots, RationalSurface};

/// Normals that differ by more than this across a knot line make it a crease: about 0.01°.
const KINK: f64 = 2e-4;

/// How far to either side of a knot line the normals are taken, as a fraction of the span there.
const ASIDE: f64 = 1e-7;

/// For each direction, the indices of the rows of controls at the ends and the creases.
pub(super) fn cuts(surface: &RationalSurface<3>) -> Result<[Vec<usize>; 2], Error> {
    let mut cuts = [vec![0], vec![0]];
    let mut evaluated = None;
    for (axis, knots) in surface.knots().iter().enumerate() {
        let (values, degree, count) = (knots.values(), knots.degree(), knots.control_count());
        let along = surface.knots()[1 - axis].greville();
        let along = Vec::from_iter(along.windows(2).map(|pair| pair[0].midpoint(pair[1])));
        // The surface passes through a row of controls where a knot is repeated `degree` times.
        for row in (1..count - 1).filter(|&row| values[row + 1] == values[row + degree]) {
            let shape = match &evaluated {
                Some(shape) => shape,
                None => evaluated.insert(surface.to_surface()?),
            };
            let knot = values[row + 1];
            let sides =
                [values[row], values[row + degree + 1]].map(|far| knot + ASIDE * (far - knot));
            let is_kinked = |&t: &f64| {
                let normals =
                    sides.map(|s| if axis == 0 { shape.normal(s, t) } else { shape.normal(t, s) });
                matches!(normals, [Ok(a), Ok(b)] if (a - b).norm() > KINK)
            };
            cuts[axis].extend(along.iter().any(is_kinked).then_some(row));
        }
        cuts[axis].push(count - 1);
    }
    Ok(cuts)
}

/// The part between two [`cuts`] each way, with the same parameters.
pub(super) fn part(
    surface: &RationalSurface<3>,
    ends: [[usize; 2]; 2],
) -> Result<RationalSurface<3>, Error> {
    let clamped = |axis: usize| {
        let (knots, [first, last]) = (&surface.knots()[axis], ends[axis]);
        let inner = &knots.values()[first + 1..=last + knots.degree()];
        Knots::new(knots.degree(), [&inner[..1], inner, &inner[inner.len() - 1..]].concat())
    };
    let ([rows, columns], width) =
        (ends.map(|[first, last]| first..=last), surface.control_count()[1]);
    let indices = rows.flat_map(|row| columns.clone().map(move |column| row * width + column));
    let (points, weights) = indices.map(|at| (surface.points()[at], surface.weights()[at])).unzip();
    RationalSurface::new([clamped(0)?, clamped(1)?], points, weights)
}
