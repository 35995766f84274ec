//! Shows the linker where memory.x is, and has it refuse a program that is over its flash limit.

/// Each line is a program and its limit in bytes.
const LIMITS: &str = include_str!("limits.txt");

fn main() {
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rerun-if-changed=memory.x");
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        for line in LIMITS.lines() {
            let (program, bytes) = line.split_once(' ').expect("a program and its limit");
            let path = format!("{}/{program}.x", std::env::var("OUT_DIR").unwrap());
            let message = format!("{program} is over its {bytes} bytes of flash in limits.txt");
            let check = format!("ASSERT(__sidata + SIZEOF(.data) <= {bytes}, \"{message}\");\n");
            std::fs::write(&path, check).expect("OUT_DIR is writable");
            println!("cargo::rustc-link-arg-bin={program}=-T{path}");
        }
    }
}
