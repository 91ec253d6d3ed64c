//! Ambient occlusion from the depth of nearby pixels, which darkens hollows and nothing convex.

use mwr_threads::Threads;
use nalgebra::Vector3;

use crate::raster::Fragment;

/// Each pixel of a square tile looks at other neighbours, and a blur over one tile joins them.
const TILE: usize = 4;
const TAPS: usize = 12;

/// The share of the light that reaches each pixel, past surfaces within `radius` pixels.
pub(crate) fn openness(fragments: &[Fragment], width: usize, radius: f32) -> Vec<f32> {
    let depths: Vec<f32> = fragments.iter().map(|fragment| fragment.depth).collect();
    let depth_at = |x: usize, y: usize, [dx, dy]: [i32; 2]| {
        let column = x.checked_add_signed(dx as isize).filter(|&column| column < width)?;
        let index = y.checked_add_signed(dy as isize)? * width + column;
        Some((index, *depths.get(index).filter(|&&depth| depth > f32::MIN)?))
    };
    let normal =
        |fragment: &Fragment| Vector3::from(fragment.normal).map(f32::from) * (1.0 / 127.0);
    let spiral = spiral(radius);

    let rough = each_covered(fragments, width, |x, y, fragment| {
        let normal = normal(fragment);
        let taps = spiral.iter().skip(y % TILE * TILE + x % TILE).step_by(TILE * TILE);
        let blocked = taps.filter_map(|&tap| {
            let rise = depth_at(x, y, tap)?.1 - fragment.depth;
            let offset = Vector3::new(tap[0] as f32, tap[1] as f32, rise);
            let square = offset.norm_squared() + 1.0;
            let above = (normal.dot(&offset) - 1.0) / square.sqrt() - 0.1;
            Some(above.max(0.0) / (1.0 + square / (radius * radius)))
        });
        1.0 / (1.0 + 3.5 * blocked.sum::<f32>() / TAPS as f32)
    });

    each_covered(fragments, width, |x, y, fragment| {
        let normal = normal(fragment);
        let (mut sum, mut count) = (0.0, 0.0);
        for tap in (0..TILE * TILE).map(|k| [(k % TILE) as i32 - 2, (k / TILE) as i32 - 2]) {
            let Some((index, depth)) = depth_at(x, y, tap) else { continue };
            let offset = Vector3::new(tap[0] as f32, tap[1] as f32, depth - fragment.depth);
            if normal.dot(&offset).abs() < 3.0 {
                (sum, count) = (sum + rough[index], count + 1.0);
            }
        }
        sum / count
    })
}

/// A value for each pixel that a mesh covers, and 1 for the others.
fn each_covered(
    fragments: &[Fragment],
    width: usize,
    value: impl Fn(usize, usize, &Fragment) -> f32 + Sync,
) -> Vec<f32> {
    let mut values = vec![1.0; fragments.len()];
    Threads::ALL.for_each_chunk(&mut values, width, |start, row| {
        let y = start / width;
        for (x, (slot, fragment)) in row.iter_mut().zip(&fragments[y * width..]).enumerate() {
            if fragment.coverage > 0.0 {
                *slot = value(x, y, fragment);
            }
        }
    });
    values
}

/// Offsets that fill a disc, closer together near its middle. Every sixteenth does so too.
fn spiral(radius: f32) -> Vec<[i32; 2]> {
    let count = TILE * TILE * TAPS;
    let offset = |k: usize| {
        let turns = (k / (TILE * TILE)) as f32 * 0.381_966 + (k * 7 % 16) as f32 / 16.0;
        let (sin, cos) = (turns * std::f32::consts::TAU).sin_cos();
        [cos, sin].map(|x| (x * radius * (k + 8) as f32 / count as f32).round() as i32)
    };
    (0..count).map(offset).collect()
}
