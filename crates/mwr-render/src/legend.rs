//! The colour scale for curvature and distance: its range, its colours and its legend.

use crate::camera::Spot;
use crate::marks::{Mark, Pen, Text};
use crate::{Coloring, Mesh};

/// Which values the colours stand for.
pub(crate) struct Scale {
    pub(crate) coloring: Coloring,
    low: f64,
    high: f64,
}

/// The share of the area that may lie beyond each end of a range.
const OUTLIERS: f64 = 0.04;

impl Scale {
    pub(crate) fn new(coloring: Coloring, [low, high]: [f64; 2]) -> Self {
        Self { coloring, low, high }
    }

    /// The scale for some meshes' values. It goes by area, so neither a few spikes nor a finely
    /// meshed detail flatten the rest.
    pub(crate) fn fitted(coloring: Coloring, fields: &[(&Mesh, &[f64])], radius: f64) -> Self {
        let mut samples = Vec::new();
        for (mesh, values) in fields {
            samples.extend(values.iter().copied().zip(vertex_areas(mesh, radius)));
        }
        if coloring == Coloring::Distance {
            // The worst place is what is looked for.
            return Self::new(
                coloring,
                [0.0, samples.iter().map(|s| s.0).fold(1e-9 * radius, f64::max)],
            );
        }
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = samples.iter().map(|sample| sample.1).sum();
        let quantile = |share: f64| {
            let mut below = 0.0;
            let reached = samples.iter().find(|sample| {
                below += sample.1;
                below > share * total
            });
            reached.map_or(0.0, |sample| sample.0)
        };
        let (low, high) = (quantile(OUTLIERS), quantile(1.0 - OUTLIERS));
        // A sphere or a plane is one colour, and not a map of its rounding errors.
        let gentle = radius.powi(if coloring == Coloring::Gaussian { -2 } else { -1 });
        let middle = low / 2.0 + high / 2.0;
        let half = ((high - low) / 2.0).max(0.1 * middle.abs()).max(0.02 * gentle);
        let half = half.clamp(1e-300, 1e300);
        Self::new(coloring, [middle - half, middle + half])
    }

    /// Where a value lies: 0 at blue and 1 at red.
    pub(crate) fn position(&self, value: f64) -> f32 {
        ((value - self.low) / (self.high - self.low)).clamp(-1.0, 2.0) as f32
    }

    /// A title over a bar of the colours over round values.
    pub(crate) fn legend(&self, [middle, top]: [f32; 2], length: f32, unit: f32) -> Vec<Mark> {
        let title = match self.coloring {
            Coloring::Gaussian => "Gaussian curvature",
            Coloring::Distance => "Distance",
            _ => "Mean curvature",
        };
        let mut marks =
            vec![Text::mark(title, [middle, top + 18.0 * unit], 18.5 * unit, Text::INK)];
        let (left, length) = ((middle - length / 2.0).round(), length.round());
        let [upper, lower] = [26.0, 41.0].map(|y| (top + y * unit).round());
        // The bar ends in points, since values beyond it take the colour of its ends.
        let point = (14.0 * unit) as i32;
        for column in -point..length as i32 + point {
            let beyond = (-column).max(column + 1 - length as i32).max(0);
            let inset = beyond as f32 / point as f32 * (lower - upper) / 2.0;
            let x = left + column as f32;
            let color = ramp((column as f32 + 0.5) / length).map(|c| c.round() as u8);
            marks.push(Mark::Block([[x, upper + inset], [x + 1.0, lower - inset]], color));
        }
        let pen = Pen { color: Text::PALE, width: unit.max(1.0), opacity: 1.0, see_through: false };
        for (value, label) in ticks(self.low, self.high, f64::from(length / unit / 80.0).max(2.5)) {
            let x = left + self.position(value) * length;
            let tick = [lower, lower + 5.0 * unit].map(|y| Spot::new(x, y, 0.0));
            marks.push(Mark::Lines(vec![tick.into()], pen));
            marks.push(Text::mark(&label, [x, lower + 23.0 * unit], 17.0 * unit, Text::INK));
        }
        marks
    }
}

/// The sRGB colour, from 0 to 255, at a position on the scale.
#[inline]
pub(crate) fn ramp(position: f32) -> [f32; 3] {
    const STOPS: [[u8; 3]; 9] = [
        [46, 62, 158],
        [44, 118, 204],
        [62, 176, 208],
        [128, 210, 170],
        [214, 234, 150],
        [252, 220, 108],
        [250, 164, 72],
        [232, 96, 54],
        [178, 28, 48],
    ];
    let along = position.clamp(0.0, 1.0) * (STOPS.len() - 1) as f32;
    let stop = (along as usize).min(STOPS.len() - 2);
    let (from, to, part) = (STOPS[stop], STOPS[stop + 1], along - stop as f32);
    [0, 1, 2].map(|k| f32::from(from[k]) * (1.0 - part) + f32::from(to[k]) * part)
}

/// Multiples of 1, 2 or 5 times a power of ten, about `count` or fewer, with their labels.
fn ticks(low: f64, high: f64, count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count;
    let power = rough.log10().floor() as i32;
    let steps = [(1.0, power), (2.0, power), (5.0, power)].into_iter();
    let mut wide = steps.filter(|&(digit, power)| digit * 10f64.powi(power) >= rough);
    let (digit, power) = wide.next().unwrap_or((1.0, power.saturating_add(1)));
    let step = digit * 10f64.powi(power);
    let first = (low / step).ceil();
    let multiples = (0..=count as u8).map(|k| first + f64::from(k)).filter(|k| k * step <= high);
    let label = |k: f64| match power {
        _ if k == 0.0 => "0".into(),
        -4..=4 => format!("{:.*}", (-power).max(0) as usize, k * step),
        _ => format!("{}e{power}", k * digit),
    };
    multiples.map(|k| (k * step, label(k).replace('-', "−"))).collect()
}

/// Each vertex's share of its faces' areas, in square radii.
fn vertex_areas(mesh: &Mesh, radius: f64) -> Vec<f64> {
    let mut areas = vec![0.0; mesh.points().len()];
    for face in mesh.faces().iter() {
        let point = |corner: usize| mesh.points()[face[corner] as usize];
        let spoke = |corner| (point(corner) - point(0)) / radius;
        let area: f64 = (2..face.len()).map(|k| spoke(k - 1).cross(&spoke(k)).norm()).sum();
        face.iter().for_each(|&vertex| areas[vertex as usize] += area / face.len() as f64);
    }
    areas
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        let labels = |low, high| Vec::from_iter(ticks(low, high, 6.0).into_iter().map(|t| t.1));
        assert_eq!(labels(-0.31, 0.65), ["−0.2", "0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(90.0, 310.0), ["100", "150", "200", "250", "300"]);
        assert_eq!(labels(-1e-9, 4.1e-8), ["0", "1e−8", "2e−8", "3e−8", "4e−8"]);
    }
}
