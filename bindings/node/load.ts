// Finds the native library of this platform.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import koffi from "koffi";

// Either file picks the instruction level as it loads.
const fileName = process.platform === "win32" ? "minnorm.dll" : "libminnorm_loader.so";

function hasGlibc(): boolean {
  const report = process.report?.getReport() as { header?: { glibcVersionRuntime?: string } } | undefined;
  return report?.header?.glibcVersionRuntime !== undefined;
}

export function load(): ReturnType<typeof koffi.load> {
  const platform = `${process.platform}-${process.arch}`;
  const path = fileURLToPath(new URL(`../native/${platform}/${fileName}`, import.meta.url));
  if (!existsSync(path)) {
    throw new Error(`minnorm has no library for ${platform}`);
  }
  try {
    return koffi.load(path);
  } catch (cause) {
    // package.json cannot ask for glibc: npm would then refuse the package on Windows.
    if (process.platform === "linux" && !hasGlibc()) {
      throw new Error("minnorm needs glibc on Linux, and this Node uses another C library", { cause });
    }
    throw cause;
  }
}
