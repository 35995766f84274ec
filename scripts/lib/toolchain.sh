# shellcheck shell=bash
# What the Rust toolchain on PATH can do for the kernel's target.

kernel_target=aarch64-unknown-none-softfloat
debian_toolchain=target/toolchain

has_kernel_target() {
    compgen -G "$(rustc --print sysroot)/lib/rustlib/$kernel_target/lib/libcore-*" >/dev/null
}

has_library_source() {
    [ -f "$(rustc --print sysroot)/lib/rustlib/src/rust/library/core/Cargo.toml" ]
}

# Prints the linker for the kernel. Distributions leave rust-lld out, or make it a link to a package of its own.
find_lld() {
    local linker
    for linker in "$(rustc --print sysroot)"/lib/rustlib/*/bin/rust-lld "$debian_toolchain"/usr/bin/ld.lld-*; do
        if [ -x "$linker" ]; then
            [[ $linker == */rust-lld ]] && echo rust-lld || echo "${linker##*/}"
            return
        fi
    done
    have ld.lld && echo ld.lld
}
