//! Gives the kernel its memory layout, and tells src/program.rs which file is the program.

use std::path::Path;
use std::{env, fs};

fn main() {
    let root = env!("CARGO_MANIFEST_DIR");
    println!("cargo::rerun-if-changed=link.ld");
    // The Cortex-A53's erratum 843419 can misdirect an access that follows an ADRP at a page's end.
    println!("cargo::rustc-link-arg-bins=--fix-cortex-a53-843419");
    println!("cargo::rustc-link-arg-bins=-T{root}/link.ld");

    if env::var_os("CARGO_FEATURE_PROGRAM").is_some() {
        println!("cargo::rerun-if-env-changed=BARELCD_PROGRAM_FILE");
        let file = env::var("BARELCD_PROGRAM_FILE").expect("build with: make PROGRAM=NAME");
        let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
        let module = format!("#[path = {file:?}]\nmod program;\n");
        fs::write(Path::new(&out).join("program.rs"), module).expect("a writable OUT_DIR");
    }
}
