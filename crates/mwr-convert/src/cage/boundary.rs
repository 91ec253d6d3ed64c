//! What a cell's seams decide: its outer controls, and how their errors fade inwards.

use super::CageError;
use super::spline::Spline;
use super::target::Homogeneous;

/// How many of its own controls' spacings a side's error takes to fade.
const FADE_SPACINGS: f64 = 2.0;

/// The controls that the sides set, with zeros within.
pub(super) fn controls(
    sides: &[Spline; 4],
    knots: &[Vec<f64>; 2],
) -> Result<Vec<Homogeneous>, CageError> {
    let degree = sides[0].degree;
    let counts = knots.each_ref().map(|knots| knots.len() - degree - 1);
    let mut controls = vec![Homogeneous::zeros(); counts[0] * counts[1]];
    for (side, spline) in sides.iter().enumerate() {
        let (axis, is_low) = (side % 2, side % 3 == 0);
        let (across, last) = (&knots[1 - axis], counts[1 - axis] - 1);
        let span = if is_low { across[degree + 1] } else { across[last + 1] - across[last] };
        for (along, row) in spline.clone().refined(&knots[axis])?.rows().enumerate() {
            let inner = row.get(1).map(|derivative| row[0] + derivative * (span / degree as f64));
            for (depth, control) in [row[0]].into_iter().chain(inner).enumerate() {
                let depth = if is_low { depth } else { last - depth };
                let [i, j] = if axis == 0 { [along, depth] } else { [depth, along] };
                controls[i * counts[1] + j] = control;
            }
        }
    }
    Ok(controls)
}

/// Adds the sides' own errors to the values wanted near them. `fitted` is right along the sides,
/// and both lists are in rows over the `parameters`.
///
/// The short spans beside an extraordinary vertex run along the whole of a side. Without this, the
/// surface would drop from the seam to the target within one of them, and leave a low, steep ridge.
pub(super) fn spread_errors(
    sides: &[Spline; 4],
    parameters: [&[f64]; 2],
    fitted: &[Homogeneous],
    wanted: &mut [Homogeneous],
) -> Result<(), CageError> {
    let counts = parameters.map(<[f64]>::len);
    // Inverse-square weights, which reach 1 on their own side and are level there.
    let mut sums = vec![(Homogeneous::zeros(), 1.0); wanted.len()];
    for (side, spline) in sides.iter().enumerate() {
        let (axis, is_low) = (side % 2, side % 3 == 0);
        let (greville, last) = (spline.basis()?.greville(), counts[1 - axis] - 1);
        for (along, &t) in parameters[axis].iter().enumerate() {
            let at = |depth: usize| {
                let across = if is_low { depth } else { last - depth };
                if axis == 0 { along * counts[1] + across } else { across * counts[1] + along }
            };
            let (error, reach) =
                (fitted[at(0)] - wanted[at(0)], FADE_SPACINGS * spacing(&greville, t));
            for depth in 1..last {
                let across = parameters[1 - axis];
                let distance =
                    if is_low { across[depth] } else { across[last] - across[last - depth] };
                if distance >= reach {
                    break;
                }
                let (weight, (sum, total)) =
                    ((reach / distance - 1.0).powi(2), &mut sums[at(depth)]);
                *sum += error * weight;
                *total += weight;
            }
        }
    }
    wanted.iter_mut().zip(sums).for_each(|(value, (sum, total))| *value += sum / total);
    Ok(())
}

/// The distance between a spline's controls near `t`, as a continuous function.
fn spacing(greville: &[f64], t: f64) -> f64 {
    let last = greville.len() - 1;
    let end = greville.partition_point(|&abscissa| abscissa <= t).clamp(1, last);
    let [a, b] = [end - 1, end].map(|at| {
        let (low, high) = (at.saturating_sub(1), last.min(at + 1));
        (greville[high] - greville[low]) / (high - low) as f64
    });
    a + (b - a) * (t - greville[end - 1]) / (greville[end] - greville[end - 1])
}
