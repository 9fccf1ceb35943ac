#!/usr/bin/env bash
# Runs every test and linter. --long adds over a million seeded cases, a set of more than 2^31 numbers,
# and the builds from source that repeat another by a second route.
source "$(dirname "$0")/common.sh"

case ${1:-} in
    "") skipped=^long_ selected="not long_" ;;
    --long) skipped=^$ selected="" && export MINNORM_CASES=80 ;;
    *) echo "usage: build/test.sh [--long]" >&2 && exit 2 ;;
esac

test_packages=(clang-tidy flake8 git libeigen3-dev mypy ninja-build python3-dask python3-distributed python3-h5py python3-pandas
    python3-pytest python3-torch python3-zarr qemu-user)
need "${build_packages[@]}" "${cross_packages[@]}" "${peer_packages[@]}" "${test_packages[@]}"
command -v npm >/dev/null || need npm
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

checkout_tests() {
    check build bash -c 'source build/common.sh && build_native -DMINNORM_BENCHMARKS=ON -DMINNORM_EIGEN_TESTS=ON'
    local libraries=$tree/lib/libminnorm.so level
    for level in $(levels); do
        check "c-$level" at_level "$level" ctest --test-dir "$tree" --output-on-failure --no-tests=error -E "$skipped" --output-junit "$results/c-$level.xml"
        at_level "$level" check_pytest "python-$level" "$python" tests/python
        libraries+=$(find "$tree/lib" -path "*/$level/*" -printf :%p)
    done
    MINNORM_BUILD_DIR=$tree check_pytest integration "$python" tests/integration tests/compatibility
    check analyzers dotnet build -c Release
    MINNORM_LIBRARIES=$libraries MINNORM_PYTHON=$python check xunit dotnet test -c Release --no-build --logger "trx;LogFileName=$results/xunit.xml"
    check dotnet-format dotnet format --verify-no-changes
    check_pytest sources /usr/bin/python3 tests/packaging/test_sources.py -k "$selected"
    check clang-tidy clang-tidy --quiet -p "$tree" $(find bindings src tests -path tests/compatibility -prune -o \( -name '*.c' -o -name '*.cpp' \) -print)
}

packages_and_linters() {
    check_pytest packages /usr/bin/python3 tests/packaging --ignore tests/packaging/test_sources.py
    check flake8 /usr/bin/python3 -m flake8
    check mypy /usr/bin/python3 -m mypy
}

packages_and_linters &
checkout_tests
wait $!
/usr/bin/python3 tests/tally.py "$results"
