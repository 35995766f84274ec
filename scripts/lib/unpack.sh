# shellcheck shell=bash
# Unpacks Debian's packages without installing them, so no service starts, nothing conflicts and no sudo is needed.

# Gives this shell package lists of its own, as the system's may be old or absent and only root can update them.
init_private_apt() {
    [ -z "${apt_state:-}" ] || return 0
    apt_state=$(mktemp -d)
    trap 'rm -rf "$apt_state"' EXIT
    mkdir -p "$apt_state"/{lists/partial,sources}
    cp -R /etc/apt/sources.list.d/. "$apt_state/sources" 2>/dev/null || true
    # Root would download as the user _apt, who cannot write to these folders.
    apt_options=(-o "Dir::State::Lists=$apt_state/lists" -o "Dir::Cache=$apt_state"
        -o "Dir::Etc::SourceParts=$apt_state/sources" -o APT::Sandbox::User=root)
    update_private_lists
}

with_private_apt() {
    LC_ALL=C "apt-$1" "${apt_options[@]}" "${@:2}"
}

update_private_lists() {
    # One unreachable repository fails the update but leaves the other lists usable.
    with_private_apt get update -qq >&2 || say "apt-get update failed; continuing with the cached package lists"
}

# Adds Debian's backports to the private lists, from the system's own mirror, and sets $backports to the suite's name.
add_backports() {
    local suites mirror release
    init_private_apt
    # shellcheck disable=SC2016 # apt expands these.
    suites=$(with_private_apt get indextargets --format '$(LABEL)|$(CODENAME)|$(REPO_URI)')
    read -r release mirror < <(awk -F '|' '$1 == "Debian" && $2 !~ /-/ { print $2, $3; exit }' <<<"$suites") || return
    backports=$release-backports
    [[ $suites != *"|$backports|"* ]] || return 0
    echo "deb $mirror $backports main" >"$apt_state/sources/barelcd-backports.list"
    update_private_lists
}

# The libraries that these packages need, directly or not, and this system lacks.
missing_libraries() {
    local direct
    direct=$(with_private_apt cache depends "$@" | awk '$1 == "Depends:" && $2 ~ /^lib/ && $2 !~ /-perl$/ { print $2 }')
    # An upgrade has the installed version in brackets where a new package has a parenthesis.
    # shellcheck disable=SC2086 # Word splitting is intended.
    with_private_apt get install --simulate --no-install-recommends $direct |
        awk '$1 == "Inst" && $2 ~ /^lib/ && $3 ~ /^\(/ { print $2 }'
}

# unpack_into FOLDER PACKAGE...
unpack_into() {
    local folder=$1 libraries deb
    shift
    libraries=$(missing_libraries "$@") || return
    say "downloading: $*"
    # shellcheck disable=SC2086 # Word splitting is intended.
    (cd "$folder" && with_private_apt get download -qq "$@" $libraries >&2) || return
    for deb in "$folder"/*.deb; do
        dpkg -x "$deb" "$folder" && rm "$deb" || return
    done
    # Older packages keep their libraries in /lib.
    [ ! -d "$folder/lib" ] || { mkdir -p "$folder/usr/lib" && cp -a "$folder/lib/." "$folder/usr/lib"; }
}

# apt_unpack FOLDER PACKAGE...
# FOLDER appears whole or not at all, even when two checkouts unpack into one cache at once.
apt_unpack() {
    local folder=$1 partial=$1.partial.$$ status=0
    shift
    init_private_apt
    mkdir -p "$partial" && unpack_into "$partial" "$@" && { [ -d "$folder" ] || mv "$partial" "$folder"; } || status=1
    rm -rf "$partial"
    return $status
}
