//! `cargo xtask`: generators, and checks that need real data or other programs.

mod fixtures;
mod interop;
mod meshes;
mod package;
mod released;
mod speed;
mod tools;
mod web;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate fixtures/ from code
    Fixtures(fixtures::Args),
    /// Compare our results with other programs'
    Interop(interop::Args),
    /// Subdivide the real meshes and measure the weights on the real cages
    Meshes {
        /// The folder of real inputs
        data: PathBuf,
    },
    /// Package the crates, and use them from outside the checkout
    Package,
    /// Time the headline jobs against those of another commit
    Speed(speed::Args),
    /// Run the last release's tests and stored files on today's code
    Released(released::Args),
    /// Build the editor as a static page, in target/web
    Web(web::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fixtures(args) => fixtures::run(&args),
        Task::Interop(args) => interop::run(&args),
        Task::Meshes { data } => meshes::run(&data),
        Task::Package => package::run(),
        Task::Speed(args) => speed::run(&args),
        Task::Released(args) => released::run(&args),
        Task::Web(args) => web::run(&args),
    }
}
