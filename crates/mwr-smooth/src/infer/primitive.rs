//! Cylinders, cones, spheres and tori: a line or a circle, turned about an axis.

use std::f64::consts::{PI, TAU};

use nalgebra::{SMatrix, SVector, Vector2};

use crate::coarse::{Point, Vector, reject, unit};

/// A place in the half-plane through the axis: the distance from the axis, then along it.
pub(crate) type Place = Vector2<f64>;

/// Gauss-Newton converges quadratically on exact points, so more steps only waste time on others.
const FIT_STEPS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Cylinder,
    Cone,
    Sphere,
    Torus,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Profile {
    Line { normal: Place, offset: f64 },
    Circle { center: Place, radius: f64 },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitive {
    pub(crate) kind: Kind,
    pub(crate) origin: Point,
    pub(crate) axis: Vector,
    pub(crate) profile: Profile,
    /// 1 if the mesh faces the way that the distance grows, and −1 in a hole.
    pub(crate) sign: f64,
}

impl Profile {
    /// The signed distance of a place, and its gradient.
    fn measure(&self, place: Place) -> (f64, Place) {
        match *self {
            Self::Line { normal, offset } => (normal.dot(&place) - offset, normal),
            Self::Circle { center, radius } => {
                let length = (place - center).norm();
                (length - radius, (place - center) / length.max(f64::MIN_POSITIVE))
            }
        }
    }
}

impl Primitive {
    /// A point's place, and the direction from the axis to it.
    pub(crate) fn place(&self, point: &Point) -> (Place, Vector) {
        let height = (point - self.origin).dot(&self.axis);
        let radial = point - self.origin - self.axis * height;
        let distance = radial.norm();
        (Place::new(distance, height), radial / distance.max(f64::MIN_POSITIVE))
    }

    fn vector(&self, place: Place, radial: &Vector) -> Vector {
        radial * place.x + self.axis * place.y
    }

    pub(crate) fn distance(&self, point: &Point) -> f64 {
        self.profile.measure(self.place(point).0).0.abs()
    }

    /// The distance, with the sign of the normal.
    pub(crate) fn height(&self, point: &Point) -> f64 {
        self.profile.measure(self.place(point).0).0 * self.sign
    }

    /// The nearest point of the surface, and the normal there.
    pub(crate) fn foot(&self, point: &Point) -> (Point, Vector) {
        let (place, radial) = self.place(point);
        let (distance, gradient) = self.profile.measure(place);
        let normal = self.vector(gradient, &radial);
        (point - normal * distance, normal * self.sign)
    }

    pub(crate) fn normal(&self, point: &Point) -> Vector {
        self.foot(point).1
    }

    /// Whether a point is at a cone's apex, which has no normal.
    pub(crate) fn is_apex(&self, point: &Point, noise: f64) -> bool {
        self.kind == Kind::Cone && self.place(point).0.x <= 8.0 * noise
    }

    /// The normals at the ends of an edge. An apex takes the other end's.
    pub(crate) fn edge_normals(&self, [a, b]: [Point; 2], noise: f64) -> [Vector; 2] {
        [[a, b], [b, a]].map(|[p, q]| self.normal(if self.is_apex(&p, noise) { &q } else { &p }))
    }

    /// The angles from `a` to `b` about the axis and around the profile.
    pub(crate) fn angles(&self, a: &Point, b: &Point, noise: f64) -> [f64; 2] {
        let [(from, u), (to, v)] = [a, b].map(|point| self.place(point));
        let is_polar = from.x.min(to.x) <= 8.0 * noise;
        let about = if is_polar { 0.0 } else { u.cross(&v).dot(&self.axis).atan2(u.dot(&v)) };
        let [m, n] = [from, to].map(|place| self.profile.measure(place).1);
        [about, m.perp(&n).atan2(m.dot(&n))]
    }

    /// The end tangents and the middle of the path from `a` to `b` along which both angles change
    /// evenly. Rings are such paths, so triangles between them keep their order. On a sphere,
    /// whose axis means nothing, the path is the great circle.
    pub(crate) fn path(&self, a: &Point, b: &Point, noise: f64) -> ([Vector; 2], Point) {
        let middle = nalgebra::center(a, b);
        if self.kind == Kind::Sphere {
            return ([a, b].map(|p| unit(reject(b - a, &self.normal(p)))), self.foot(&middle).0);
        } else if self.is_apex(a, noise) || self.is_apex(b, noise) {
            return ([unit(b - a); 2], middle);
        }
        let [about, around] = self.angles(a, b, noise);
        let [(from, u), (to, v)] = [a, b].map(|point| self.place(point));
        let tangents = [(from, u), (to, v)].map(|(place, radial)| {
            let along = match self.profile {
                Profile::Line { .. } => to - from,
                Profile::Circle { center, .. } => {
                    Place::new(center.y - place.y, place.x - center.x) * around
                }
            };
            unit(self.vector(along, &radial) + self.axis.cross(&radial) * (place.x * about))
        });
        let halfway = (from + to) * 0.5;
        let (distance, gradient) = self.profile.measure(halfway);
        (tangents, self.origin + self.vector(halfway - gradient * distance, &unit(u + v)))
    }

    /// How many different rings the points lie on, and how many meridians, each up to `enough`.
    pub(crate) fn lines(&self, points: &[Point], noise: f64, enough: usize) -> [usize; 2] {
        let (mut rings, mut meridians) = (Vec::<Place>::new(), Vec::<f64>::new());
        let far = points.iter().find(|point| !self.is_apex(point, noise)).unwrap_or(&self.origin);
        for point in points {
            let place = self.place(point).0;
            if rings.len() < enough && rings.iter().all(|r| (r - place).norm() > 8.0 * noise) {
                rings.push(place);
            }
            let about = self.angles(far, point, noise)[0];
            let apart = |other: &f64| ((other - about + PI).rem_euclid(TAU) - PI).abs() * place.x;
            if meridians.len() < enough && meridians.iter().all(|m| apart(m) > 8.0 * noise) {
                meridians.push(about);
            }
        }
        [rings.len(), meridians.len()]
    }

    /// Moves and resizes the surface to the least squared distance from the points, which must be
    /// near it already. What they leave undetermined stays as it is.
    pub(crate) fn fit(&mut self, points: &[Point], noise: f64) {
        type Row = SVector<f64, 7>;
        for _ in 0..FIT_STEPS {
            let u = unit(reject(Vector::ith(self.axis.iamin(), 1.0), &self.axis));
            let v = self.axis.cross(&u);
            let reach = points.iter().map(|p| (p - self.origin).norm_squared()).fold(0.0, f64::max);
            let reach = reach.sqrt();
            // The unknowns, all lengths: two shifts and two tilts of the axis, then the profile's.
            let free = Row::from(match self.kind {
                Kind::Cylinder => [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0],
                Kind::Cone => [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 1.0],
                Kind::Sphere => [1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0],
                Kind::Torus => [1.0; 7],
            });
            let (mut matrix, mut rhs) = (SMatrix::<f64, 7, 7>::identity() * 1e-9, Row::zeros());
            for point in points {
                let (place, radial) = self.place(point);
                let (distance, gradient) = self.profile.measure(place);
                let n = self.vector(gradient, &radial);
                let moment = (point - self.origin).cross(&n) / reach;
                let own = match self.profile {
                    Profile::Line { normal, .. } => Place::new(place.perp(&normal) / reach, 0.0),
                    Profile::Circle { .. } => gradient,
                };
                let row = [n.dot(&u), n.dot(&v), moment.dot(&u), moment.dot(&v), own.x, own.y, 1.0];
                let row = Row::from(row).component_mul(&free);
                matrix += row * row.transpose();
                rhs += row * distance;
            }
            let Some(step) = matrix.cholesky().map(|factors| factors.solve(&rhs)) else { return };
            self.origin += u * step[0] + v * step[1];
            self.axis = unit(self.axis + (u * step[2] + v * step[3]).cross(&self.axis) / reach);
            match &mut self.profile {
                Profile::Line { normal, offset } => {
                    *normal += Place::new(-normal.y, normal.x) * (step[4] / reach);
                    normal.normalize_mut();
                    *offset += step[6];
                }
                Profile::Circle { center, radius } => {
                    *center += Place::new(step[4], step[5]);
                    *radius += step[6];
                }
            }
            if step.amax() <= noise {
                return;
            }
        }
    }
}

/// The centre of the circle through three points, unless they lie on a line.
pub(crate) fn circumcenter(a: &Point, b: &Point, c: &Point) -> Option<Point> {
    let (u, v) = (a - b, c - b);
    let normal = u.cross(&v);
    let offset = (v * u.norm_squared() - u * v.norm_squared()).cross(&normal);
    Some(b + offset / (2.0 * normal.norm_squared())).filter(|p| p.iter().all(|x| x.is_finite()))
}
