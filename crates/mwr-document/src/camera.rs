//! Where the design is seen from. The projection is parallel.

use std::f64::consts::FRAC_PI_2;

use mwr::nalgebra::{Matrix3, Point2, Point3, Rotation3, Vector2, Vector3};

use crate::Document;

/// The pixels left free around a framed design, for its arrows, unless the viewport is small.
const MARGIN: f64 = 64.0;

/// How far a drag of one pixel orbits, in radians.
const ORBIT: f64 = 0.008;

/// How far the camera can zoom in or out from a framed design.
const ZOOM: f64 = 1e4;

/// A turntable camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The azimuth and elevation, in radians.
    pub angles: [f64; 2],
    /// Whether `z` is up, and not `y`.
    pub is_z_up: bool,
    target: Point3<f64>,
    /// Half the width and height of what is shown at a zoom of 1.
    reach: Vector2<f64>,
    zoom: f64,
}

/// A camera in a viewport. The screen's `x` runs right and its `y` down, from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    /// From the design's axes to right, down and towards the eye.
    pub axes: Matrix3<f64>,
    /// The pixels in a unit of length.
    pub scale: f64,
    /// The viewport's width and height.
    pub size: Vector2<f64>,
    target: Point3<f64>,
}

impl Camera {
    /// From the front, the right and above, as `mwr render` sees it.
    pub const CORNER: [f64; 2] = [35f64.to_radians(), 24f64.to_radians()];

    /// A camera that shows a whole document, face on if that is level.
    pub fn framing(document: &Document) -> Self {
        let level = document.design().extent().0.z;
        let is_level = document.handles().iter().all(|handle| handle.point.z == level)
            && document.preview().points().all(|point| point.z == level);
        let mut camera = Self {
            angles: if is_level { [0.0; 2] } else { Self::CORNER },
            is_z_up: document.is_z_up && !is_level,
            target: Point3::origin(),
            reach: Vector2::repeat(5.0),
            zoom: 1.0,
        };
        camera.frame(document);
        camera
    }

    /// Shows a whole document from the present side.
    pub fn frame(&mut self, document: &Document) {
        let (axes, (centre, size)) = (self.axes(), document.design().extent());
        let points =
            document.handles().iter().map(|handle| handle.point).chain(document.preview().points());
        let seen = points.map(|point| [axes * (point - centre); 2]);
        if let Some([low, high]) = seen.reduce(|[low, high], [p, _]| [low.inf(&p), high.sup(&p)]) {
            self.target = centre + axes.tr_mul(&(low + high)) / 2.0;
            self.reach = ((high - low).xy() / 2.0).sup(&Vector2::repeat(0.05 * size));
            self.zoom = 1.0;
        }
    }

    /// Turns about the middle of the view, as if the design were dragged by so many pixels.
    pub fn orbit(&mut self, by: Vector2<f64>) {
        let [azimuth, elevation] = self.angles;
        self.angles =
            [azimuth - ORBIT * by.x, (elevation + ORBIT * by.y).clamp(-FRAC_PI_2, FRAC_PI_2)];
    }

    /// Slides the design by so many pixels.
    pub fn pan(&mut self, view: &View, by: Vector2<f64>) {
        self.target -= view.offset(by);
    }

    /// Magnifies the design, which stays still under one pixel.
    pub fn zoom(&mut self, view: &View, factor: f64, at: Point2<f64>) {
        let zoom = (self.zoom * factor).clamp(ZOOM.recip(), ZOOM);
        self.target += view.offset(at.coords - view.size / 2.0) * (1.0 - self.zoom / zoom);
        self.zoom = zoom;
    }

    /// The camera in a viewport of this size.
    pub fn view(&self, size: Vector2<f64>) -> View {
        let room = size.map(|side| (side / 2.0 - MARGIN).max(0.36 * side).max(1.0));
        let scale = self.zoom * room.component_div(&self.reach).min();
        View { axes: self.axes(), scale, size, target: self.target }
    }

    fn axes(&self) -> Matrix3<f64> {
        let about_x = |angle| Rotation3::from_axis_angle(&Vector3::x_axis(), angle);
        let turn = about_x(self.angles[1])
            * Rotation3::from_axis_angle(&Vector3::y_axis(), -self.angles[0])
            * about_x(if self.is_z_up { -FRAC_PI_2 } else { 0.0 });
        Matrix3::from_diagonal(&Vector3::new(1.0, -1.0, 1.0)) * turn.matrix()
    }
}

impl View {
    /// A point's pixel, and how many pixels nearer the eye it is than the camera's target.
    pub fn project(&self, point: Point3<f64>) -> Point3<f64> {
        (self.axes * (point - self.target) * self.scale + (self.size / 2.0).push(0.0)).into()
    }

    /// The point at a pixel that is as far away as the camera's target.
    pub fn unproject(&self, pixel: Point2<f64>) -> Point3<f64> {
        self.target + self.offset(pixel.coords - self.size / 2.0)
    }

    /// The move across the line of sight that shows as so many pixels.
    pub fn offset(&self, pixels: Vector2<f64>) -> Vector3<f64> {
        self.axes.tr_mul(&pixels.push(0.0)) / self.scale
    }
}
