//! The editor without its window.
//!
//! A [`Document`] is a [`Design`] with its history, selection and [`Preview`]. A [`Layout`] places
//! its handles on the screen, and a [`Drag`] turns the pointer's path into edits.
//!
//! ```
//! use mwr_document::{Camera, Drag, EXAMPLES, Layout, Show, Target};
//!
//! let mut document = EXAMPLES[0].open()?;
//! let view = Camera::framing(&document).view([800.0, 600.0].into());
//! let layout = Layout::new(&document, view, Show::default());
//! let [at, tip] = [layout.spots[0].at, layout.spots[0].tip];
//! let before = document.handles()[0].pull.mu;
//!
//! // Pull the first arrow out to twice its length.
//! let to = tip + (tip - at);
//! Drag::begin(&mut document, &layout, Target::Arrow(0), [tip, to]).update(&mut document, to);
//! assert!(document.handles()[0].pull.mu > before);
//!
//! document.undo();
//! assert_eq!(document.handles()[0].pull.mu, before);
//! # Ok::<(), anyhow::Error>(())
//! ```

mod camera;
mod design;
mod document;
mod drag;
mod export;
mod gallery;
mod handle;
mod history;
mod job;
mod layout;
mod message;
mod net;
mod occlusion;
mod pen;
mod preview;
mod source;

pub use anyhow::{Error, Result};
pub use camera::{Camera, View};
pub use design::{Cage, Design, Meshes, Spline, Splines};
pub use document::Document;
pub use drag::{Drag, Grip};
pub use export::{Export, Parcel};
pub use gallery::{EXAMPLES, Example};
pub use handle::{Handle, Pull};
pub use job::{Job, Outcome, Reply, Request, Settings};
pub use layout::{Layout, Show, Spot, Target};
pub use message::{Message, Severity};
pub use net::Net;
pub use pen::Pen;
pub use preview::{Detail, Measure, Preview, Skin, Vertex};
pub use source::Source;
