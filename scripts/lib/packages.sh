# shellcheck shell=bash
# System packages, through apt, dnf, pacman or brew.

manager=none
for candidate in apt-get dnf pacman brew; do
    if have "$candidate"; then
        manager=${candidate%-get}
        break
    fi
done

as_root() {
    if [ "$(id -u)" = 0 ]; then
        run "$@"
    elif have sudo; then
        run sudo "$@"
    else
        die "there is no sudo. Run this as root, then try again: $*"
    fi
}

apt_update() {
    [ -z "${apt_updated:-}" ] || return 0
    apt_updated=yes
    # One dead third-party source fails the update but leaves the other lists usable.
    as_root apt-get update || say "apt-get update failed; going on with the lists at hand"
}

apt_offers() {
    [[ $(LC_ALL=C apt-cache policy "$1") == *"Candidate: "[0-9]* ]]
}

# install_packages WHAT MANAGER=PACKAGES...
# Fails if this system's manager is not among them or cannot install the packages.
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
    insist_on "$1"
}

insist_on() {
    hash -r
    have "$1" || die "$1 is needed and could not be installed (package manager: $manager). Put it on PATH and try again."
}

# The libraries that these Debian packages need, directly or not, and this system lacks.
apt_missing_libraries() {
    local direct
    direct=$(LC_ALL=C apt-cache depends "$@" | awk '$1 == "Depends:" && $2 ~ /^lib/ && $2 !~ /-perl$/ { print $2 }')
    # An upgrade has the installed version in brackets where a new package has a parenthesis.
    xargs apt-get install --simulate --no-install-recommends <<<"$direct" |
        awk '$1 == "Inst" && $2 ~ /^lib/ && $3 ~ /^\(/ { print $2 }'
}

# apt_download FOLDER PACKAGE...
apt_download() {
    local folder=$1 libraries
    shift
    libraries=$(apt_missing_libraries "$@") || return
    # shellcheck disable=SC2086 # One package a word.
    (cd "$folder" && run apt-get download "$@" $libraries)
}

# apt_unpack FOLDER PACKAGE...
# Unpacks without installing, so no service starts and nothing conflicts. FOLDER appears whole or not at all.
apt_unpack() {
    local folder=$1 partial=$1.partial deb
    shift
    rm -rf "$partial" && mkdir -p "$partial" || return
    if ! apt_download "$partial" "$@"; then
        apt_update
        apt_download "$partial" "$@" || return
    fi
    for deb in "$partial"/*.deb; do
        dpkg -x "$deb" "$partial" && rm "$deb" || return
    done
    # Older packages keep their libraries in /lib.
    if [ -d "$partial/lib" ]; then
        mkdir -p "$partial/usr/lib" && cp -a "$partial/lib/." "$partial/usr/lib" || return
    fi
    rm -rf "$folder" && mv "$partial" "$folder"
}
