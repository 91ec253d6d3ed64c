//! Complex numbers on a graph that agree as well as they can, each link turning them on the way.

use crate::numeric::conjugate_gradients;

pub(super) type Complex = nalgebra::Complex<f64>;

/// The limits of one solve. The next starts from its result, so it need not be exact.
const ITERATIONS: usize = 40;
const REDUCTION: f64 = 0.03;

/// Asks that the value at `to` be the one at `from`, conjugated if `is_mirrored`, times `turn`.
pub(super) struct Link {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) turn: Complex,
    pub(super) is_mirrored: bool,
}

/// Asks that a value be `value`, as strongly as `weight` links.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub(super) weight: f64,
    pub(super) value: Complex,
}

impl Anchor {
    pub(super) fn fixed(value: Complex) -> Self {
        Self { weight: 1e3, value }
    }
}

/// Brings the values towards the least squares of all links and anchors.
pub(super) fn diffuse(links: &[Link], anchors: &[Anchor], values: &mut [Complex]) {
    let mut diagonal = Vec::from_iter(anchors.iter().map(|anchor| anchor.weight));
    links.iter().flat_map(|link| [link.from, link.to]).for_each(|at| diagonal[at as usize] += 1.0);
    let mut matrix = |x: &[f64], image: &mut [f64]| {
        let (x, image) = (x.as_chunks::<2>().0, image.as_chunks_mut::<2>().0);
        image
            .iter_mut()
            .zip(x)
            .zip(&diagonal)
            .for_each(|((image, x), d)| *image = x.map(|x| x * d));
        for link in links {
            let (from, to) = (link.from as usize, link.to as usize);
            let ([a, b], [c, d], Complex { re, im }) = (x[from], x[to], link.turn);
            let sign = if link.is_mirrored { -1.0 } else { 1.0 };
            image[to][0] -= re * a - im * b * sign;
            image[to][1] -= im * a + re * b * sign;
            image[from][0] -= re * c + im * d;
            image[from][1] -= (re * d - im * c) * sign;
        }
    };
    let mut jacobi = |residual: &[f64], image: &mut [f64]| {
        let pairs = image.as_chunks_mut::<2>().0.iter_mut().zip(residual.as_chunks::<2>().0);
        pairs.zip(&diagonal).for_each(|((image, residual), d)| *image = residual.map(|x| x / d));
    };
    let right = anchors.iter().map(|anchor| anchor.value * anchor.weight);
    let right = Vec::from_iter(right.flat_map(|z| [z.re, z.im]));
    let mut x = Vec::from_iter(values.iter().flat_map(|z| [z.re, z.im]));
    conjugate_gradients([&mut matrix, &mut jacobi], &right, &mut x, ITERATIONS, REDUCTION);
    values
        .iter_mut()
        .zip(x.as_chunks().0)
        .for_each(|(value, &[re, im])| *value = Complex::new(re, im));
}

/// Unit values that agree, by diffusing and normalising in turn (Merriman, Bence and Osher). Each
/// of the `rates` ties a round to the one before: a low rate settles the whole, and a high one the
/// detail.
pub(super) fn synchronize(
    links: &[Link],
    anchors: &[Anchor],
    mut values: Vec<Complex>,
    rates: impl Iterator<Item = f64>,
) -> Vec<Complex> {
    for rate in rates {
        let tied = |(anchor, &value): (&Anchor, &Complex)| {
            let weight = anchor.weight + rate;
            Anchor {
                weight,
                value: (anchor.value * anchor.weight + direction(value) * rate) / weight,
            }
        };
        diffuse(links, &Vec::from_iter(anchors.iter().zip(&values).map(tied)), &mut values);
    }
    values.into_iter().map(direction).collect()
}

pub(super) fn polar(angle: f64) -> Complex {
    Complex::new(angle.cos(), angle.sin())
}

pub(super) fn argument(z: Complex) -> f64 {
    z.im.atan2(z.re)
}

/// The unit number in the same direction, or 1 for zero.
pub(super) fn direction(z: Complex) -> Complex {
    let length = z.norm_sqr().sqrt();
    if length.is_normal() { z / length } else { Complex::new(1.0, 0.0) }
}
