# What the scripts in this folder share. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false
export PIP_DISABLE_PIP_VERSION_CHECK=1
tree=$PWD/artifacts/cmake
python=$PWD/artifacts/venv/bin/python
current_site=$PWD/artifacts/current-site
build_packages=(cmake make g++ python3-dev python3-venv python3-numpy)
cross_packages=(g++-aarch64-linux-gnu g++-mingw-w64-x86-64-win32 clang lld-19 llvm-19)
peer_packages=(pkg-config libbullet-dev libcgal-dev libopenblas0-pthread python3-cvxopt python3-matplotlib python3-scipy python3-sklearn)

# Installs the Debian packages that are missing.
need() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here; assuming the equivalents of: $*" >&2
        return
    fi
    local missing=() as_root=() package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o Dpkg::Options::=--force-unsafe-io "${missing[@]}" >/dev/null
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { echo "$output" >&2; return 1; }
}

# Builds the library and the programs in $tree, and installs the package for $python. Arguments go to CMake.
build_native() {
    echo "Building the library" >&2
    [[ -x $python ]] || /usr/bin/python3 -m venv --system-site-packages "${python%/bin/python}"
    quietly cmake -B "$tree" -DMINNORM_PYTHON="$(realpath "$python")" "$@"
    quietly cmake --build "$tree" --parallel 2
    MINNORM_BUILD_DIR=$tree quietly "$python" -m pip install --no-index --no-deps --force-reinstall .
}

# Installs conda-forge's current Python stack, with these further packages, in the named folder of artifacts. The stable
# ABI lets the package that Debian's Python has installed serve it too, from $current_site.
install_current() {
    [[ -x artifacts/$1/bin/python ]] || micromamba create -y -q -p "$PWD/artifacts/$1" --override-channels -c conda-forge \
        python cvxopt numpy scikit-learn scipy "${@:2}" || return
    mkdir -p "$current_site"
    ln -sfn "$(echo "${python%/bin/python}"/lib/python3*/site-packages/minnorm)" "$current_site/minnorm"
}

# The project's C and C++ files that match either pattern. What a release left in tests/compatibility stays as it was.
c_files() { find bindings src tests -path tests/compatibility -prune -o \( -name "$1" -o -name "$2" \) -print; }

# The instruction levels that this CPU runs, best last.
levels() {
    if [[ $(uname -m) != x86_64 ]]; then
        echo armv8-a
        return
    fi
    echo x86-64
    /lib64/ld-linux-x86-64.so.2 --help | sed -n 's/^ *\(x86-64-v[34]\) (supported.*/\1/p' | sort
}

# Runs a command with the library held to a level. The tests check that it is in use.
at_level() { MINNORM_LEVEL=$1 MINNORM_MAX_LEVEL=$1 "${@:2}"; }
