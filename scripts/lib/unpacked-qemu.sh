#!/bin/sh
# Set-up copies this to bin/qemu-system-aarch64, to start the QEMU that it unpacked into lib/barelcd-qemu.

# This comes first on PATH, and must not hide a package that was installed since.
[ ! -x /usr/bin/qemu-system-aarch64 ] || exec /usr/bin/qemu-system-aarch64 "$@"

usr=${0%/*}/../lib/barelcd-qemu/usr
for libraries in "$usr/lib" "$usr"/lib/*-linux-*; do
    export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
exec "$usr/bin/qemu-system-aarch64" "$@"
