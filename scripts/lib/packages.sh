# shellcheck shell=bash
# System packages, through apt, dnf, pacman or brew.

manager=none
for candidate in apt-get dnf pacman brew; do
    if have "$candidate"; then
        manager=${candidate%-get}
        break
    fi
done

can_be_root() {
    [ "$(id -u)" = 0 ] || have sudo
}

as_root() {
    if [ -n "${BARELCD_NO_SUDO:-}" ]; then
        die "a system package is missing. Run this, then try again: sudo $*"
    elif [ "$(id -u)" = 0 ]; then
        run "$@"
    elif have sudo; then
        run sudo "$@"
    else
        die "there is no sudo. Run this as root, then try again: $*"
    fi
}

apt_update() {
    [ -z "${apt_updated:-}${BARELCD_NO_SUDO:-}" ] || return 0
    apt_updated=yes
    # One unreachable repository fails the update but leaves the other lists usable.
    as_root apt-get update || say "apt-get update failed; continuing with the cached package lists"
}

apt_has_package() {
    [[ $(LC_ALL=C apt-cache policy "$1") == *"Candidate: "[0-9]* ]]
}

# install_packages WHAT MANAGER=PACKAGES...
# Fails if this system's manager is not listed in the arguments, or cannot install the packages.
install_packages() {
    local what=$1 choice packages=()
    shift
    for choice in "$@"; do
        [ "${choice%%=*}" != "$manager" ] || read -r -a packages <<<"${choice#*=}"
    done
    [ ${#packages[@]} -gt 0 ] || return 1
    say "$what is missing; installing it with $manager"
    case $manager in
        apt)
            apt_update
            as_root env DEBIAN_FRONTEND=noninteractive \
                apt-get install --yes --no-install-recommends --no-remove "${packages[@]}"
            ;;
        dnf) as_root dnf install --assumeyes "${packages[@]}" ;;
        pacman) as_root pacman --sync --needed --noconfirm "${packages[@]}" ;;
        brew) run brew install "${packages[@]}" ;;
    esac
}

# require COMMAND MANAGER=PACKAGES...
require() {
    have "$1" || install_packages "$@" || true
    assert_installed "$1"
}

assert_installed() {
    hash -r
    have "$1" || die "$1 is needed and could not be installed (package manager: $manager). Put it on PATH and try again."
}
