//! Gives the kernel its memory layout.

fn main() {
    println!("cargo::rerun-if-changed=link.ld");
    // The Cortex-A53's erratum 843419 can misdirect an access that follows an ADRP at a page's end.
    println!("cargo::rustc-link-arg-bins=--fix-cortex-a53-843419");
    println!(
        "cargo::rustc-link-arg-bins=-T{}/link.ld",
        env!("CARGO_MANIFEST_DIR")
    );
}
