//! Times the editor's answer to each step of a drag of a normal, on one thread: from the pointer's
//! new place to the vertices and normals that the GPU is given.

use std::ops::ControlFlow;

use mwr_document::{Camera, Drag, Error, Job, Layout, Outcome, Request};
use mwr_document::{Result, Settings, Show, Source, Target};

const STEPS: usize = 200;

/// `now` is a clock in milliseconds.
fn measure(source: &Source, now: impl Fn() -> f64) -> Result<String> {
    let mut document = source.open()?;
    if document.handles().is_empty() {
        let request = Request::new(Job::Cage, document.design(), Settings::new(document.design()))?;
        let reply = request.run(|_, _| ControlFlow::Continue(()));
        if let (Outcome::Design(cage), notes) = reply.outcome(document.design())? {
            document.apply_job(&Job::Cage, cage, notes);
            document.mark_saved();
        }
    }
    let view = Camera::framing(&document).view([1200.0, 800.0].into());
    let layout = Layout::new(&document, view, Show::default());
    let spot = *layout.spots.first().ok_or_else(|| Error::msg("there is no control to drag"))?;
    let mut sideways = spot.tip;
    sideways.x += spot.tip.y - spot.at.y;
    sideways.y -= spot.tip.x - spot.at.x;
    let drag = Drag::begin(&mut document, &layout, Target::Arrow(0), [spot.tip, sideways]);

    let mut times = Vec::from_iter((1..=STEPS).map(|step| {
        let start = now();
        drag.update(&mut document, spot.tip.lerp(&sideways, step as f64 / STEPS as f64));
        now() - start
    }));
    if document.is_saved() {
        return Err(Error::msg(format!("the drag was refused: {:?}", document.messages)));
    }
    times.sort_by(f64::total_cmp);
    let vertices = document.preview().points().count();
    let [median, slow] = [STEPS / 2, STEPS * 95 / 100].map(|rank| times[rank]);
    Ok(format!("{vertices} vertices: median {median:.2} ms, 95th percentile {slow:.2} ms"))
}

#[cfg(not(target_arch = "wasm32"))]
fn main() -> Result<()> {
    let path =
        std::env::args_os().nth(1).ok_or_else(|| Error::msg("usage: mwr-edit-bench FILE"))?;
    let start = std::time::Instant::now();
    println!("{}", measure(&Source::Path(path.into()), || 1e3 * start.elapsed().as_secs_f64())?);
    Ok(())
}

/// `cargo xtask web --bench` has Node.js call `run`.
#[cfg(target_arch = "wasm32")]
fn main() {}

#[cfg(target_arch = "wasm32")]
mod node {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_namespace = performance)]
        fn now() -> f64;
    }

    #[wasm_bindgen]
    pub fn run(name: String, bytes: Vec<u8>) -> Result<String, String> {
        super::measure(&super::Source::Bytes(name, bytes), now)
            .map_err(|error| format!("{error:#}"))
    }
}
