#!/usr/bin/env bash
# Writes every package to artifacts/packages, at the version in VERSION.
source "$(dirname "$0")/common.sh"

need "${build_packages[@]}" "${cross_packages[@]}"
packages=$PWD/artifacts/packages
arm64=$PWD/artifacts/cmake-arm64
windows=$PWD/artifacts/cmake-windows
stage=$PWD/artifacts/npm
rm -rf "$packages" "$stage"
mkdir -p "$packages" "$stage/native"

build_native
quietly cmake -B "$arm64" --toolchain build/modules/Aarch64.cmake
quietly cmake --build "$arm64" --parallel 2
quietly cmake -B "$windows" --toolchain build/modules/Mingw.cmake
quietly cmake --build "$windows" --parallel 2

echo "Packing" >&2
for built in "$tree" "$arm64" "$windows"; do
    quietly cpack --config "$built/CPackConfig.cmake" -B "$built/packed"
    mv "$built/packed/minnorm-$(<VERSION)"-* "$packages"
done
MINNORM_BUILD_DIR=$tree quietly "$python" -m hatchling build -d "$packages"
quietly dotnet pack src/MinNorm -c Release -o "$packages"

cp bindings/node/{package.json,tsconfig.json,*.ts} "$tree/generated/library.ts" LICENSE "$stage"
cp -r "$tree/notices" "$stage"
cp docs/node-api.md "$stage/README.md"
cp -r "$tree/lib" "$stage/native/$(node -p 'process.platform + "-" + process.arch')"
cp -rT "$arm64/lib" "$stage/native/linux-arm64"
install -D "$windows/bin/minnorm.dll" "$stage/native/win32-x64/minnorm.dll"
quietly npm pkg set --prefix "$stage" version="$(<VERSION)"
(cd "$stage" && quietly npm install --no-audit --no-fund && quietly npx tsc && quietly npm pack --pack-destination "$packages")
ls "$packages"
