import { closeSync, fsyncSync, openSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../io/files/file-error.js";

/** What a system answers if it cannot sync this kind of thing, such as a pipe, or a folder on Windows. */
const UNSUPPORTED = ["EINVAL", "EISDIR", "EPERM", "EACCES", "ENOTSUP", "EBADF"];

/** Returns once a file's bytes, or a folder's names, would outlast a power cut. */
export function syncToDisk(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, process.platform === "win32" ? "r+" : "r");
    fsyncSync(descriptor);
  } catch (error) {
    if (!UNSUPPORTED.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Passes over standard output, pipes and devices. */
export function syncOutput(path: string): void {
  try {
    if (path !== "-" && statSync(path).isFile()) for (const each of [path, dirname(path)]) syncToDisk(each);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}
