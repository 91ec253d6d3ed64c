//! The `mwr` program: arguments and messages. All geometry is in the library.

mod convert;
mod fit;
mod info;
mod input;
mod interrupt;
mod reconstruct;
mod render;
mod report;
mod reshape;
mod sample;
mod scheme;
mod shaping;
mod smooth;
mod subdivide;
mod value;

use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use report::{Report, Usage};

/// Matrix weighted rational curves and surfaces: smooth shapes that stay close to their data.
#[derive(Parser)]
#[command(name = "mwr", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Print errors only: no summary, warnings or progress
    #[arg(long, short, global = true, display_order = 101)]
    quiet: bool,
}

const EXAMPLES: &str = "\
Examples:
  mwr smooth part.stl -o round.stl
  mwr subdivide cage.obj -o smooth.ply --levels 3
  mwr reconstruct scan.ply -o part.step
  mwr convert cage.obj -o part.step
  mwr fit airfoil.dat -o wing.step --tolerance 1e-4
  mwr sample model.json -o surface.obj --tolerance 0.01
  mwr render smooth.ply -o smooth.png --color zebra
  mwr info smooth.ply";

#[derive(Subcommand)]
enum Command {
    /// Restore the shape of a faceted mesh: round where it was round, sharp where it was sharp
    Smooth(smooth::Args),
    /// Refine a cage into its subdivision surface, without shrinking it
    Subdivide(subdivide::Args),
    /// Fit a small cage, or a CAD solid, to a dense scan
    Reconstruct(reconstruct::Args),
    /// Evaluate curves and surfaces as points, polylines or a mesh
    Sample(sample::Args),
    /// Build curves or a surface from measured points, or from a drawing's polylines
    Fit(fit::Args),
    /// Write a mesh, curve or surface in another format, or a cage as a CAD solid
    Convert(convert::Args),
    /// Draw a mesh, model or point file
    Render(render::Args),
    /// Describe what a file holds
    Info(info::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(mwr completions bash)")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

fn run(cli: Cli) -> Result<()> {
    interrupt::watch();
    if let Some(threads) = cli.threads {
        rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .use_current_thread()
            .build_global()
            .with_context(|| format!("cannot start {threads} threads"))?;
    }
    let report = Report::new(cli.quiet);
    match cli.command {
        Command::Subdivide(args) => subdivide::run(&args, &report),
        Command::Smooth(args) => smooth::run(&args, &report),
        Command::Reconstruct(args) => reconstruct::run(&args, &report),
        Command::Sample(args) => sample::run(&args, &report),
        Command::Fit(args) => fit::run(&args, &report),
        Command::Convert(args) => convert::run(&args, &report),
        Command::Render(args) => render::run(&args, &report),
        Command::Info(args) => info::run(&args, &report),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mwr", &mut script);
            report::print(&String::from_utf8_lossy(&script))
        }
    }
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            report::error(&error);
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}
