#!/bin/sh
# Stands in for the programs that a tutorial calls, under their names. It keeps each of them on
# the emulated board and on loopback, and passes the tutorial's own arguments on unchanged.
set -eu

case $(basename "$0") in
lcdctl)
    # With a folder of boot firmware, sdcard downloads nothing.
    if [ "$1" = sdcard ]; then exec "$TEST_LCDCTL" "$@" "$HOME/firmware"; fi
    case ${LCDCTL_PORT-} in
    tcp://*) export LCDCTL_PORT="tcp://$TEST_CONSOLE" ;;
    *) export LCDCTL_PORT="$HOME/serial" ;;
    esac
    exec "$TEST_LCDCTL" "$@"
    ;;
curl)
    exec "$TEST_CURL" --noproxy '*' --connect-to "::$TEST_PAGE" "$@"
    ;;
make)
    case $* in
    run) exec "$TEST_LCDCTL" --qemu kernel8.img run ;;
    'run PROGRAM=lab')
        env HOME="$TEST_HOME" PATH="$TEST_PATH" make -C "$TEST_REPOSITORY" "PROGRAM=$PWD/tutorial-lab.rs" >&2
        mkdir -p target/programs
        cp "$TEST_REPOSITORY/target/programs/tutorial-lab.img" target/programs/lab.img
        exec "$TEST_LCDCTL" --qemu target/programs/lab.img run
        ;;
    *)
        echo "no stand-in for make $*" >&2
        exit 1
        ;;
    esac
    ;;
qemu-system-aarch64)
    for argument; do
        shift
        case $argument in user,id=lan,*) argument=$argument$TEST_FORWARD ;; esac
        set -- "$@" "$argument"
    done
    exec "$TEST_QEMU" "$@"
    ;;
esac
