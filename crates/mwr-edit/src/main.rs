//! The editor's widgets, in a window or on a web page. What they do is in `mwr-document`.
#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod app;
mod dialogs;
mod host;
mod menu;
mod panel;
mod theme;
mod viewport;

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    host::run()
}

/// The page and its worker load the same module, and each calls what it needs.
#[cfg(target_arch = "wasm32")]
fn main() {}
