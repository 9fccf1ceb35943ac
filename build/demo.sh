#!/usr/bin/env bash
# Solves Fisher's iris data from C and from Python.
source "$(dirname "$0")/common.sh"

need "${build_packages[@]}"
build_native
"$tree/bin/iris" bindings/data/iris.csv
"$python" bindings/python/examples/iris.py
