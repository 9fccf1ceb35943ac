#!/usr/bin/env bash
# Times the native library beside its peers. See --help. MINNORM_LEVEL holds the library to a lower instruction level.
source "$(dirname "$0")/common.sh"

need "${build_packages[@]}" "${peer_packages[@]}"
build_native -DMINNORM_BENCHMARKS=ON
export MINNORM_TIMING=$tree/libminnorm_timing.so OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
script=$PWD/tests/benchmarks/run.py
level=${MINNORM_LEVEL:-$(levels | tail -1)}
cd "$OLDPWD"
at_level "$level" "$python" "$script" "$@"
