//! The colour of a surface from its normal: studio lights, curvature and zebra stripes.

use nalgebra::{Vector2, Vector3};

use crate::Coloring;
use crate::legend::ramp;

/// Unit directions to the lights, which move with the camera: right, down and to the viewer.
const KEY: Vector3<f32> = Vector3::new(-0.48, -0.64, 0.6);
const FILL: Vector3<f32> = Vector3::new(0.864, 0.152, 0.48);
/// Half way between the key light and the viewer.
const GLINT: Vector3<f32> = Vector3::new(-0.2683, -0.3578, 0.8944);

/// Pairs of black and white stripes in half a turn of the reflected ray.
const STRIPES: f32 = 11.0;

pub(crate) struct Shader {
    coloring: Coloring,
    middle: Vector2<f32>,
    /// The colour scale in linear light.
    scale: Vec<Vector3<f32>>,
}

impl Shader {
    pub(crate) fn new(coloring: Coloring, [width, height]: [usize; 2]) -> Self {
        let color = |step: u16| ramp(f32::from(step) / 511.0).map(|c| linear(c / 255.0)).into();
        let middle = Vector2::new(width as f32, height as f32) / 2.0;
        Self { coloring, middle, scale: (0..512).map(color).collect() }
    }

    /// Whether colour changes little across a pixel of a smooth surface.
    pub(crate) fn is_smooth(&self) -> bool {
        self.coloring != Coloring::Zebra
    }

    /// The direction from a pixel to the eye, which is at a finite distance so that a plane shows
    /// stripes too.
    #[inline]
    pub(crate) fn eye(&self, x: usize, y: usize) -> Vector3<f32> {
        (self.middle - Vector2::new(x as f32, y as f32)).push(7.0 * self.middle.max()).normalize()
    }

    /// The light that leaves a surface with this unit normal and tint.
    #[inline(always)]
    pub(crate) fn color(
        &self,
        normal: &Vector3<f32>,
        tint: &Vector3<f32>,
        eye: &Vector3<f32>,
    ) -> Vector3<f32> {
        match self.coloring {
            Coloring::Shaded => studio(normal, tint),
            Coloring::Zebra => zebra(normal, eye),
            // Little shading, so that colours can be read against the legend.
            Coloring::Gaussian | Coloring::Mean | Coloring::Distance => {
                let step = ((tint.x * 511.0) as usize).min(511);
                self.scale[step] * (0.5 + 0.3 * normal.z.max(0.0) + 0.28 * wrapped(normal, &KEY))
            }
        }
    }
}

#[inline]
fn zebra(normal: &Vector3<f32>, eye: &Vector3<f32>) -> Vector3<f32> {
    let rise = normal.y * 2.0 * normal.dot(eye) - eye.y;
    // The reflected ray's angle to the level, by Abramowitz and Stegun's 4.4.45 for the arcsine.
    let x = rise.abs().min(1.0);
    let series = 1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - x * 0.018_729_3));
    let angle = (1.570_728_8 - (1.0 - x).sqrt() * series).copysign(rise);
    let turns = STRIPES * (0.5 - angle * std::f32::consts::FRAC_1_PI);
    let wave = (turns - f32::from(turns as u8) - 0.5).abs() - 0.25;
    let white = (0.5 + 30.0 * wave).clamp(0.0, 1.0);
    let light = 0.3 + 0.3 * normal.z.max(0.0) + 0.34 * wrapped(normal, &KEY);
    Vector3::new(0.012, 0.015, 0.024).add_scalar(white * light)
}

/// A warm key light with a highlight, a cool fill, the sky, and a sheen at the outline.
#[inline]
fn studio(normal: &Vector3<f32>, color: &Vector3<f32>) -> Vector3<f32> {
    let key = Vector3::new(0.98, 0.92, 0.82) * wrapped(normal, &KEY);
    let fill = Vector3::new(0.16, 0.18, 0.22) * wrapped(normal, &FILL);
    let sky = Vector3::new(0.17, 0.18, 0.21) * (1.0 - 0.35 * normal.y);
    let glint = normal.dot(&GLINT).max(0.0).powi(16);
    let shine = 0.07 * glint + 0.2 * glint.powi(6) + 0.06 * (1.0 - normal.z.abs()).powi(3);
    (key + fill + sky).component_mul(color).add_scalar(shine)
}

/// Light from a wide source, which has no hard edge to its shadow side.
#[inline]
fn wrapped(normal: &Vector3<f32>, light: &Vector3<f32>) -> f32 {
    ((normal.dot(light) + 0.6) / 1.6).max(0.0).powi(2)
}

/// Linear light from an sRGB value, both from 0 to 1.
pub(crate) fn linear(value: f32) -> f32 {
    let value = value.clamp(0.0, 1.0);
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The inverse of [`linear`].
pub(crate) fn encoded(light: f32) -> f32 {
    if light <= 0.0031308 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}
