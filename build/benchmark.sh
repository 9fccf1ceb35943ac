#!/usr/bin/env bash
# Times the native library beside its peers. See --help. MINNORM_LEVEL holds the library to a lower instruction level.
# The Python peers are conda-forge's current ones, or Debian's without micromamba.
# With the argument dotnet, it times the managed solver beside the native library.
source "$(dirname "$0")/common.sh"

need "${build_packages[@]}" "${peer_packages[@]}"
build_native -DMINNORM_BENCHMARKS=ON
level=${MINNORM_LEVEL:-$(levels | tail -1)}
if [[ ${1:-} == dotnet ]]; then
    MINNORM_LIBRARY=$tree/lib/libminnorm.so at_level "$level" dotnet run -c Release --project tests/MinNorm.Benchmarks -- "${@:2}"
    exit
fi
if command -v micromamba >/dev/null; then
    quietly install_current peers matplotlib-base mujoco-python
    export PYTHONPATH=$current_site && python=$PWD/artifacts/peers/bin/python
fi
export MINNORM_TIMING=$tree/libminnorm_timing.so OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
script=$PWD/tests/benchmarks/run.py
cd "$OLDPWD"
at_level "$level" "$python" "$script" "$@"
