//! Pictures of meshes, lines and points, made on the CPU with no display.
//!
//! Put things in a [`Scene`], then [`render`] it to an [`Image`], or turn its lines and points into
//! [`svg`]. Several scenes become panels side by side, with one camera and one colour scale, so
//! that they can be compared.
//!
//! ```
//! use mwr_render::nalgebra::Point3;
//! use mwr_render::{Mesh, Options, Scene, Style, render};
//!
//! let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
//! let mesh = Mesh::from_faces(points.map(Point3::from).into(), faces)?;
//!
//! let scene = Scene::new().edges(&mesh, Style::cage()).mesh(mesh, Style::surface());
//! let image = render(&[scene.caption("A tetrahedron")], &Options::default().size([320, 240]))?;
//! assert_ne!(image.pixels()[120 * 320 + 160], [255, 255, 255]);
//!
//! let mut png = Vec::new();
//! image.write_png(&mut png)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The projection is orthographic. The `parallel` feature uses rayon, and changes no pixel.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod camera;
mod canvas;
mod error;
mod facets;
mod ground;
mod image;
mod legend;
mod marks;
mod material;
mod occlusion;
mod options;
mod page;
mod picture;
mod raster;
mod scene;
mod shade;
mod style;
mod svg;
mod text;
mod texture;
mod view;

pub use error::Error;
pub use image::Image;
pub use material::Material;
pub use mwr_mesh::Mesh;
pub use nalgebra;
pub use options::{MAX_PIXELS, MAX_SIDE, Options};
pub use picture::render;
pub use scene::{Coloring, Scene};
pub use style::Style;
pub use svg::svg;
pub use texture::{MAX_TEXELS, Texture};
pub use view::{Up, View};
