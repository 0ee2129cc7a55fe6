# Installs what is missing, and builds. Sourced by share/run, share/debian/build and tests/run,
# which set `root` to the checkout. Nothing here reads standard input or writes standard output.
# shellcheck shell=bash
: "${root:?}"

# Each need is DEBIAN_PACKAGE=KIND:NAME, where KIND says how to look for NAME.
# shellcheck disable=SC2034
build_needs=(
    gcc=command:cc libc6-dev=header:stdio.h meson=command:meson ninja-build=command:ninja
    pkgconf=command:pkg-config libopenblas-dev=linked:openblas liblapacke-dev=declared:lapacke
    libyaml-dev=library:yaml-0.1 libncurses-dev=library:ncursesw
)
mat_file_need=libmatio-dev=linked:matio

say() {
    printf 'sparselq: %s\n' "$*" >&2
}

is_present() {
    local probe=${1#*=}
    local name=${probe#*:}
    case ${probe%%:*} in
    command) command -v "$name" ;;
    library) pkg-config --exists "$name" ;;
    linked) pkg-config --exists "$name" || [[ $(cc -print-file-name="lib$name.so") == /* ]] ;;
    declared) pkg-config --exists "$name" || is_present "header:$name.h" ;;
    header) [[ -e /usr/include/$name ]] || cc -E -include "$name" -x c /dev/null ;;
    python) "$(system_python)" -c "import $name" ;;
    file) [[ -e $name ]] ;;
    esac </dev/null >/dev/null 2>&1
}

# The one that apt's packages extend.
system_python() {
    if [[ -x /usr/bin/python3 ]]; then echo /usr/bin/python3; else echo python3; fi
}

# Sets `missing` to the packages of the needs that are not met.
find_missing() {
    local need
    missing=()
    for need; do
        is_present "$need" || missing+=("${need%%=*}")
    done
}

may_use_apt() {
    [[ -z ${SPARSELQ_NO_INSTALL:-} ]] && command -v apt-get >/dev/null &&
        { [[ $(id -u) == 0 ]] || command -v sudo >/dev/null; }
}

apt_as_root() {
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [[ $(id -u) == 0 ]] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get "$@" </dev/null >&2
}

apt_install() {
    may_use_apt || return 1
    say "installing with apt: $*"
    # One unreachable source fails the update, although the others may have all that is needed.
    apt_as_root update -qq || true
    apt_as_root install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
}

# Meets the needs, or lists what is missing and exits.
require() {
    find_missing "$@"
    ((${#missing[@]})) || return 0
    apt_install "${missing[@]}" || true
    hash -r
    find_missing "$@"
    ((${#missing[@]})) || return 0
    say "these Debian packages, or your system's equivalents, are missing: ${missing[*]}"
    say "install them and run this again; on Debian, as root: apt-get install ${missing[*]}"
    exit 2
}

# Builds are kept inside the checkout, unless that belongs to somebody else.
build_directory() {
    if [[ -O $root/.cache && -w $root/.cache || ! -e $root/.cache && -O $root && -w $root ]]; then
        echo "$root/.cache/$1"
    else
        echo "${XDG_CACHE_HOME:-$HOME/.cache}/sparselq/$(cksum <<<"$root" | cut -d' ' -f1)/$1"
    fi
}

# configure DIRECTORY [MESON_OPTION...] starts afresh where the checkout has moved, the options
# have changed, or an earlier attempt was cut short.
configure() {
    local directory=$1 wanted="$root ${*:2}" log
    [[ -f $directory/configured-for && $(<"$directory/configured-for") == "$wanted" ]] && return 0
    rm -rf "$directory"
    if ! log=$(meson setup "$directory" "$root" "${@:2}" 2>&1 </dev/null); then
        printf '%s\n' "$log" >&2
        return 1
    fi
    echo "$wanted" >"$directory/configured-for"
}

update_release() {
    local matio=disabled
    is_present "$mat_file_need" && matio=enabled
    if [[ ! -e $release/ui/sparselq ]]; then
        say "building in $release; later runs start at once"
        [[ $matio == enabled ]] || say "MAT-files cannot be read until libmatio-dev is installed"
    fi
    configure "$release" --buildtype=release --prefix=/usr -Dtests=disabled -Dmatio=$matio || return
    [[ $(ninja -C "$release" -n 2>&1) != *"no work to do"* ]] || return 0
    local log
    if [[ -t 2 ]]; then
        ninja -C "$release" >&2
    elif ! log=$(ninja -C "$release" 2>&1); then
        printf '%s\n' "$log" >&2
        return 1
    fi
} </dev/null

# Brings the optimised build up to date, and sets `release` to its directory.
build_release() {
    release=$(build_directory release)
    # The optional library is asked for before the first build only, not at every start.
    if [[ ! -e $release/ui/sparselq ]]; then
        find_missing "${build_needs[@]}" "$mat_file_need" "$@"
        ((${#missing[@]} == 0)) || apt_install "${missing[@]}" || true
    fi
    require "${build_needs[@]}" "$@"
    mkdir -p "${release%/*}"
    # The lock lets many jobs start at once.
    if ! { ! command -v flock >/dev/null || flock 9; update_release; } 9>"$release.lock"; then
        say "the build failed; the messages above say why"
        exit 2
    fi
}
