//! Turning triangles into shaded pixels, nine samples each, a band of rows at a time.

use std::ops::Range;

use mwr_threads::Threads;
use nalgebra::{Vector2, Vector3, Vector4};

use crate::camera::Spot;
use crate::facets::Facets;
use crate::shade::Shader;

/// Samples along each side of a pixel.
const FINE: usize = 3;
const MIDDLE: usize = FINE * FINE / 2;
const DENSITY: f32 = (FINE * FINE) as f32;
/// Rows of pixels whose samples are held at once.
const BAND: usize = 4;
/// Columns of samples whose farthest depth is kept, to tell hidden triangles by.
const TILE: usize = 8;

/// What the meshes leave in one pixel.
#[derive(Clone, Copy)]
pub(crate) struct Fragment {
    /// The mean colour of the covered part, in linear light.
    pub(crate) color: Vector3<f32>,
    pub(crate) coverage: f32,
    /// The depth and normal of one covered sample, the middle one if it is.
    pub(crate) depth: f32,
    pub(crate) normal: [i8; 3],
}

impl Fragment {
    const EMPTY: Self =
        Self { color: Vector3::new(0.0, 0.0, 0.0), coverage: 0.0, depth: f32::MIN, normal: [0; 3] };
}

/// The nearest triangle at a sample, and the weights of its second and third corners.
#[derive(Clone, Copy)]
struct Sample {
    depth: f32,
    triangle: Triangle,
    weights: Vector2<f32>,
}

/// A mesh and one of its triangles.
type Triangle = [u32; 2];

/// A triangle in a band, with its first and last tile and its nearest depth.
#[derive(Clone, Copy)]
struct Entry {
    triangle: Triangle,
    tiles: [u16; 2],
    nearest: f32,
}

impl Entry {
    #[inline]
    fn is_under(&self, floors: &[f32]) -> bool {
        let [first, last] = self.tiles.map(usize::from);
        floors.get(first..=last).is_some_and(|floors| floors.iter().all(|&f| f > self.nearest))
    }
}

/// The fragments of a panel, row by row.
pub(crate) fn rasterize(meshes: &[Facets], size: [usize; 2], shader: &Shader) -> Vec<Fragment> {
    let [width, height] = size;
    let scale = Spot::new(FINE as f32, FINE as f32, 1.0);
    let fine = |[a, b, c]: [Spot; 3]| {
        [a.component_mul(&scale), b.component_mul(&scale), c.component_mul(&scale)]
    };
    let mut bands = vec![[Vec::new(), Vec::new()]; height.div_ceil(BAND)];
    for (mesh, facets) in meshes.iter().enumerate() {
        for triangle in 0..facets.len() {
            let [a, b, c] = fine(facets.corners(triangle));
            let bounds = |k: usize| {
                let (low, high) = if a[k] < b[k] { (a[k], b[k]) } else { (b[k], a[k]) };
                [if c[k] < low { c[k] } else { low }, if c[k] > high { c[k] } else { high }]
            };
            let ([left, right], [top, bottom]) = (bounds(0), bounds(1));
            let rows = centers(top, bottom, &(0..height * FINE));
            if !rows.is_empty() {
                let entry = Entry {
                    triangle: [mesh as u32, triangle as u32],
                    tiles: [(left / TILE as f32) as u16, (right / TILE as f32) as u16],
                    nearest: bounds(2)[1],
                };
                let is_back = (b - a).xy().perp(&(c - a).xy()) >= 0.0;
                let touched = rows.start / (BAND * FINE)..rows.end.div_ceil(BAND * FINE);
                bands[touched].iter_mut().for_each(|band| band[usize::from(is_back)].push(entry));
            }
        }
    }

    let smooth = shader.is_smooth() && meshes.iter().all(|facets| !facets.has_own_colors);
    let mut fragments = vec![Fragment::EMPTY; width * height];
    Threads::ALL.for_each_chunk(&mut fragments, width * BAND, |start, fragments| {
        let band = start / (width * BAND);
        let [fronts, backs] = &bands[band];
        if fronts.is_empty() && backs.is_empty() {
            return;
        }
        // The depths lie apart from the rest, so that they stay in the cache.
        let mut depths = vec![f32::MIN; fragments.len() * FINE * FINE];
        let mut hits = vec![([0; 2], [0.0; 2]); depths.len()];
        let rows = band * BAND * FINE..(band * BAND + fragments.len() / width) * FINE;
        let mut draw = |depths: &mut [f32], &Entry { triangle, .. }: &Entry| {
            let facets = &meshes[triangle[0] as usize];
            let corners = fine(facets.corners(triangle[1] as usize));
            let has_holes = facets.coat.as_ref().is_some_and(|coat| coat.has_holes);
            let patch = if has_holes { facets.patch(triangle[1] as usize, DENSITY) } else { None };
            scan(corners, width * FINE, &rows, |x, y, depth, weights| {
                let index = (y - rows.start) * width * FINE + x;
                if depth > depths[index]
                    && !patch.as_ref().is_some_and(|patch| patch.is_hole(weights))
                {
                    (depths[index], hits[index]) = (depth, (triangle, weights.into()));
                }
            });
        };
        // Those that face the viewer come first, since they hide most of the others.
        fronts.iter().for_each(|entry| draw(&mut depths, entry));
        let floors = floors(&depths, width * FINE);
        backs.iter().filter(|entry| !entry.is_under(&floors)).for_each(|e| draw(&mut depths, e));

        for (index, fragment) in fragments.iter_mut().enumerate() {
            let (x, y) = (index % width, index / width);
            let first = (y * FINE * width + x) * FINE;
            let sample = |k: usize| {
                let index = first + k / FINE * width * FINE + k % FINE;
                Sample {
                    depth: depths[index],
                    triangle: hits[index].0,
                    weights: hits[index].1.into(),
                }
            };
            if (0..FINE * FINE)
                .all(|k| depths[first + k / FINE * width * FINE + k % FINE] == f32::MIN)
            {
                continue;
            }
            let eye = shader.eye(x, band * BAND + y);
            if smooth && is_plane(sample) {
                resolve([sample(MIDDLE)].into_iter(), meshes, shader, &eye, fragment);
                fragment.coverage = 1.0;
            } else {
                let middle_last = [0, 1, 2, 3, 5, 6, 7, 8, MIDDLE].into_iter();
                resolve(middle_last.map(sample), meshes, shader, &eye, fragment);
            }
        }
    });
    fragments
}

/// The farthest depth in each tile of a band.
fn floors(depths: &[f32], width: usize) -> Vec<f32> {
    let mut columns = vec![f32::MAX; width];
    for row in depths.chunks(width) {
        columns.iter_mut().zip(row).for_each(|(floor, &depth)| *floor = floor.min(depth));
    }
    columns.chunks(TILE).map(|tile| tile.iter().copied().fold(f32::MAX, f32::min)).collect()
}

/// Whether one mesh covers a pixel with no fold or outline in it, so that one sample will do.
#[inline]
fn is_plane(sample: impl Fn(usize) -> Sample) -> bool {
    let middle = sample(MIDDLE);
    let in_line = |k: usize| {
        let (a, b) = (sample(k), sample(2 * MIDDLE - k));
        (a.depth + b.depth - 2.0 * middle.depth).abs() < 0.01 && a.triangle[0] == b.triangle[0]
    };
    middle.depth > f32::MIN && (0..MIDDLE).all(in_line)
}

/// Shades the samples of a pixel and takes their mean.
#[inline]
fn resolve(
    samples: impl Iterator<Item = Sample>,
    meshes: &[Facets],
    shader: &Shader,
    eye: &Vector3<f32>,
    fragment: &mut Fragment,
) {
    let (mut count, mut normal) = (0.0, Vector3::zeros());
    let (mut loaded, mut normals, mut tints) = (None, [normal; 3], [normal; 3]);
    let mut patch = None;
    for sample in samples.filter(|sample| sample.depth > f32::MIN) {
        if loaded != Some(sample.triangle) {
            let (facets, triangle) = (&meshes[sample.triangle[0] as usize], sample.triangle[1]);
            (normals, tints) = (facets.normals(triangle as usize), facets.tints(triangle as usize));
            patch = facets.patch(triangle as usize, DENSITY);
            loaded = Some(sample.triangle);
        }
        let (u, v) = (sample.weights.x, sample.weights.y);
        let blend = |[a, b, c]: &[Vector3<f32>; 3]| a * (1.0 - u - v) + b * u + c * v;
        normal = blend(&normals).try_normalize(1e-6).unwrap_or_else(Vector3::z);
        let mut tint = blend(&tints);
        if let Some(patch) = &patch {
            tint.component_mul_assign(&patch.color(sample.weights));
        }
        fragment.color += shader.color(&normal, &tint, eye);
        fragment.depth = sample.depth;
        count += 1.0;
    }
    if count > 0.0 {
        fragment.color /= count;
        fragment.coverage = count / (FINE * FINE) as f32;
        fragment.normal = normal.map(|x| (x * 127.0) as i8).into();
    }
}

/// Visits the cells whose centres a triangle covers, with their depth and corner weights.
///
/// Triangles that share an edge compute it alike, so each centre falls in exactly one of them.
#[inline]
pub(crate) fn scan(
    corners: [Spot; 3],
    width: usize,
    rows: &Range<usize>,
    mut visit: impl FnMut(usize, usize, f32, Vector2<f32>),
) {
    // Each corner as its y, and what varies along an edge: x, depth and the two weights.
    let corner = |k: usize, u, v| (corners[k].y, Vector4::new(corners[k].x, corners[k].z, u, v));
    let mut sorted = [corner(0, 0.0, 0.0), corner(1, 1.0, 0.0), corner(2, 0.0, 1.0)];
    for (i, j) in [(0, 1), (1, 2), (0, 1)] {
        if sorted[j].0 < sorted[i].0 {
            sorted.swap(i, j);
        }
    }
    let [top, middle, bottom] = sorted;
    let mix = |a: Vector4<f32>, b: Vector4<f32>, part: f32| a + (b - a) * part;
    for row in centers(top.0, bottom.0, rows) {
        let y = row as f32 + 0.5;
        let cross = |a: (f32, _), b: (f32, _)| mix(a.1, b.1, (y - a.0) / (b.0 - a.0));
        let long = cross(top, bottom);
        let short = if y < middle.0 { cross(top, middle) } else { cross(middle, bottom) };
        let (left, right) = if long[0] < short[0] { (long, short) } else { (short, long) };
        for column in centers(left[0], right[0], &(0..width)) {
            let part = (column as f32 + 0.5 - left[0]) / (right[0] - left[0]);
            let [_, depth, u, v] = mix(left, right, part).into();
            visit(column, row, depth, Vector2::new(u, v));
        }
    }
}

/// The cells among `within` whose centres lie from `low` up to but not at `high`.
#[inline]
pub(crate) fn centers(low: f32, high: f32, within: &Range<usize>) -> Range<usize> {
    let first = |edge: f32| {
        let cell = edge as u32;
        cell as usize + usize::from(cell as f32 + 0.5 < edge)
    };
    first(low).max(within.start)..first(high).min(within.end)
}
