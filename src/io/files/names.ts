export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** In lower case, and less any `.gz`. */
export function extensionOf(path: string): string | undefined {
  return /[^./\\]\.([^./\\]+)$/.exec(path.replace(/\.gz$/i, ""))?.[1].toLowerCase();
}
