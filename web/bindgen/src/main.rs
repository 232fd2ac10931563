//! `chr-bindgen MODULE FOLDER` writes `chr.wasm` and `bindings.js`.
//!
//! It stands in for wasm-bindgen's command, whose version must be that of the crate. Here one lock file sees to that.

use std::error::Error;
use std::path::PathBuf;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: chr-bindgen MODULE FOLDER".into()) };

    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).no_modules(true)?.remove_name_section(true).remove_producers_section(true);
    let mut output = bindgen.generate_output()?;

    // The bindings keep their instance in a variable. Inside a function, a new instance can replace one that has crashed.
    // Their finalizers are switched off, because they would call into the crashed one.
    let opening = "export function bind() {\nconst FinalizationRegistry = undefined;";
    let bindings = format!("{opening}\n{}\nreturn wasm_bindgen;\n}}\n", output.js());
    std::fs::write(folder.join("bindings.js"), bindings)?;
    std::fs::write(folder.join("chr.wasm"), output.wasm_mut().emit_wasm())?;
    Ok(())
}
