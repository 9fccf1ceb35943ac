#!/usr/bin/env bash
# Lays out the C#, C and C++ code. With --check it changes nothing, and fails if it would.
source "$(dirname "$0")/common.sh"

need clang-format
csharpier=artifacts/tools/csharpier
[[ -x $csharpier ]] || quietly dotnet tool install csharpier --version 1.4.0 --tool-path artifacts/tools
mapfile -t sources < <(c_files '*.[ch]' '*.[ch]pp')
case ${1:-} in
    "") "$csharpier" format src tests build && clang-format -i "${sources[@]}" ;;
    --check) "$csharpier" check src tests build && clang-format --dry-run --Werror "${sources[@]}" ;;
    *) echo "usage: build/format.sh [--check]" >&2 && exit 2 ;;
esac
