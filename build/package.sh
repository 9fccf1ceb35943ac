#!/usr/bin/env bash
# Writes every package to artifacts/packages, at the version in VERSION.
source "$(dirname "$0")/common.sh"

need "${build_packages[@]}" "${cross_packages[@]}"
packages=$PWD/artifacts/packages
stage=$PWD/artifacts/npm
rm -rf "$packages" "$stage"
mkdir -p "$packages" "$stage/native"

# Takes a build tree, Node's name for the platform and the shared library's place in the tree. The rest goes to CMake.
package_platform() {
    echo "Building for $2" >&2
    quietly cmake -B "$1" -DMINNORM_PYTHON="$(realpath /usr/bin/python3)" "${@:4}"
    quietly cmake --build "$1" --parallel 2
    quietly cpack --config "$1/CPackConfig.cmake" -B "$1/packed"
    mv "$1/packed/minnorm-$(<VERSION)"-* "$packages"
    MINNORM_BUILD_DIR=$1 quietly /usr/bin/python3 build/packaging/backend.py wheel "$packages"
    install -D -t "$stage/native/$2" "$1/$3"
}

package_platform "$tree" linux-x64 lib/libminnorm.so.1
package_platform "$tree-arm64" linux-arm64 lib/libminnorm.so.1 --toolchain build/modules/Aarch64.cmake
package_platform "$tree-windows" win32-x64 bin/minnorm.dll --toolchain build/modules/Mingw.cmake
package_platform "$tree-macos" darwin-arm64 lib/libminnorm.1.dylib --toolchain build/modules/Macos.cmake

echo "Packing" >&2
quietly /usr/bin/python3 build/packaging/backend.py sdist "$packages"
quietly dotnet pack src/MinNorm -c Release -o "$packages"

cp bindings/node/{package.json,tsconfig.json,*.ts} "$tree/generated/library.ts" LICENSE "$stage"
cp -r "$tree/notices" "$stage"
cp docs/node-api.md "$stage/README.md"
quietly npm pkg set --prefix "$stage" version="$(<VERSION)"
(cd "$stage" && quietly npm install --no-audit --no-fund && quietly npx tsc && quietly npm pack --pack-destination "$packages")
ls "$packages"
