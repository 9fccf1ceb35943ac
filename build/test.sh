#!/usr/bin/env bash
# Runs every test and linter, or the named parts.
source "$(dirname "$0")/common.sh"

usage="usage: build/test.sh [--long] [part...]
  quick        the C, Python and .NET tests at this processor's best instruction level alone
  c, python    those tests at every instruction level
  dotnet       the .NET analyzers, and the exact-arithmetic tests of the managed solver and of every level
  current      the Python and Dask tests on conda-forge's current versions; skipped without micromamba
  integration  the ABI, earlier releases, Dask and the examples
  sources      builds from source, inside another project and by pip
  packages     every package installed, the samples in the manual, and the tests on other systems, emulated or under Wine
  lint         the formatters, clang-tidy, flake8 and mypy
With no part it runs all but quick. --long adds over a million seeded cases, a set of more than 2^31 numbers,
the wheels' slower Python tests, and the builds from source that repeat another by a second route."

skipped=^long_ selected="not long_" parts=()
for argument in "$@"; do
    case $argument in
        --long) skipped=^$ selected="" && export MINNORM_CASES=80 ;;
        quick | c | python | dotnet | current | integration | sources | packages | lint) parts+=("$argument") ;;
        --help) echo "$usage" && exit ;;
        *) echo "$usage" >&2 && exit 2 ;;
    esac
done
((${#parts[@]})) || parts=(c python dotnet current integration sources packages lint)

wants() { [[ " ${parts[*]} " =~ \ ($1)\  ]]; }

# Each part's Debian packages, beside those of the build.
python_packages=(libopenblas0-pthread python3-{cvxopt,pandas,pytest,scipy,sklearn,torch})
declare -A packages_of=(
    [quick]="${python_packages[*]}"
    [c]=libeigen3-dev
    [python]="${python_packages[*]}"
    [integration]="git ${python_packages[*]} $(echo python3-{dask,distributed,h5py,matplotlib,zarr})"
    [sources]="git ninja-build pkg-config python3-pytest"
    [packages]="git musl-tools ninja-build pkg-config qemu-user wine wine64 ${cross_packages[*]} ${python_packages[*]} python3-dask"
    [lint]="clang-format clang-tidy flake8 g++-mingw-w64-x86-64-win32 libeigen3-dev mypy ${peer_packages[*]}"
)
needed=("${build_packages[@]}")
for part in "${parts[@]}"; do needed+=(${packages_of[$part]:-}); done
if wants packages && ! command -v npm >/dev/null; then needed+=(npm); fi
need "${needed[@]}"
results=$PWD/artifacts/results
rm -rf "$results"
mkdir -p "$results"
export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
# The compilers are short-lived, so profiling and recompiling them costs more than it gains.
export DOTNET_TieredPGO=0 DOTNET_TC_CallCountThreshold=2000

# Runs a command, and keeps its output and exit code under a name. A report of single tests goes to <name>.xml.
check() {
    local code=0 start=$SECONDS
    "${@:2}" >"$results/$1.log" 2>&1 || code=$?
    echo "$code" >"$results/$1.code"
    echo "$1: exit $code after $((SECONDS - start)) s"
    ((code == 0)) || tail -n 60 "$results/$1.log"
}

# The same for pytest, under a given interpreter.
check_pytest() { check "$1" "$2" -m pytest -q --tb=short --junitxml "$results/$1.xml" "${@:3}"; }

build() {
    check "$1" bash -c 'source build/common.sh && tree=$1 python=$2 && build_native "${@:3}"' - "$tree" "$python" "${@:2}"
}

c_tests() { check "$1" ctest --test-dir "$tree" --output-on-failure --no-tests=error -E "$skipped" --output-junit "$results/$1.xml"; }

# The arguments after the name go to the build. The tests load the library at each level that this processor runs.
dotnet_tests() {
    check "$1-build" dotnet build -c Release "${@:2}"
    MINNORM_LIBRARY=$tree/lib/libminnorm.so MINNORM_LEVELS=${MINNORM_LEVEL:-$(levels)} MINNORM_PYTHON=$python check "$1" \
        dotnet test tests/MinNorm.Tests -c Release --no-build --logger "trx;LogFileName=$results/$1.xml"
}

# It has a build tree of its own, so that it does not undo the full build.
quick() (
    tree=$PWD/artifacts/quick python=$PWD/artifacts/quick-venv/bin/python
    export MINNORM_LEVEL=$(levels | tail -1)
    build quick-build -DMINNORM_ONLY_LEVEL="$MINNORM_LEVEL"
    (c_tests quick-c && check_pytest quick-python "$python" tests/python) &
    dotnet_tests quick-dotnet tests/MinNorm.Tests -p:RunAnalyzers=false
    wait $!
)

current_tests() {
    if ! command -v micromamba >/dev/null; then
        echo "current: skipped without micromamba" | tee "$results/current.skipped"
        return
    fi
    check current-install install_current current dask distributed h5py pandas pyarrow pytest pytorch-cpu zarr
    PYTHONPATH=$current_site check_pytest current artifacts/current/bin/python tests/python tests/integration/test_dask.py
}

checkout_tests() {
    local level
    if wants "c|python|dotnet|current|integration|lint"; then
        build build -DMINNORM_BENCHMARKS="$(wants lint && echo ON)" -DMINNORM_EIGEN_TESTS="$(wants "c|lint" && echo ON)"
    fi
    for level in $(levels); do
        if wants c; then at_level "$level" c_tests "c-$level"; fi
        if wants python; then at_level "$level" check_pytest "python-$level" "$python" tests/python; fi
    done
    if wants integration; then
        MINNORM_BUILD_DIR=$tree check_pytest integration "$python" tests/integration tests/compatibility
    fi
    if wants current; then current_tests; fi
    if wants dotnet; then dotnet_tests dotnet --no-incremental; fi
    if wants lint; then
        check dotnet-format dotnet format --verify-no-changes
        check clang-tidy clang-tidy --quiet -p "$tree" $(c_files '*.c' '*.cpp' | grep -v windows)
        check clang-tidy-windows clang-tidy --quiet $(c_files '*.c' '*.cpp' | grep windows) -- --target=x86_64-w64-mingw32 \
            -Itests/c -Ibindings/c/include -I"$tree/include"
    fi
}

# These need no build of the checkout, and run beside the rest.
standalone_tests() {
    if wants packages; then
        check_pytest packages /usr/bin/python3 tests/packaging --ignore tests/packaging/test_sources.py -k "$selected"
    fi
    if wants sources; then check_pytest sources /usr/bin/python3 tests/packaging/test_sources.py -k "$selected"; fi
    if wants lint; then
        check layout build/format.sh --check
        check flake8 /usr/bin/python3 -m flake8
        check mypy /usr/bin/python3 -m mypy
    fi
}

if wants quick; then quick; fi
standalone_tests &
checkout_tests
wait $!
/usr/bin/python3 tests/tally.py "$results"
