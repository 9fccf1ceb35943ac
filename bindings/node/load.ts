// Finds the native library of this platform.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import koffi from "koffi";

const fileNames: Record<string, string> = { darwin: "libminnorm.1.dylib", linux: "libminnorm.so.1", win32: "minnorm.dll" };

export function load(): ReturnType<typeof koffi.load> {
  const platform = `${process.platform}-${process.arch}`;
  const path = fileURLToPath(new URL(`../native/${platform}/${fileNames[process.platform]}`, import.meta.url));
  if (!existsSync(path)) {
    throw new Error(`minnorm has no library for ${platform}`);
  }
  return koffi.load(path);
}
