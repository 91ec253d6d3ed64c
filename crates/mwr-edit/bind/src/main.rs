//! `mwr-edit-bind web|node MODULE FOLDER`: what the program `wasm-bindgen` does, from the same lock
//! file as the module, so that their versions cannot differ.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let [host, module, folder] = &arguments[..] else {
        bail!("usage: mwr-edit-bind web|node MODULE FOLDER");
    };
    let mut bindgen = Bindgen::new();
    if host == "node" { bindgen.nodejs(true) } else { bindgen.web(true) }?;
    bindgen.input_path(module).typescript(false).remove_name_section(true).generate(folder)
}
