export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

/** In lower case, and less any `.gz`. */
export function extensionOf(path: string): string | undefined {
  return /[^./\\]\.([^./\\]+)$/.exec(path.replace(/\.gz$/i, ""))?.[1].toLowerCase();
}

/** The path less its extension and any `.gz`. */
export function stemOf(path: string): string {
  return path.replace(/\.gz$/i, "").replace(/(?<=[^./\\])\.[^./\\]+$/, "");
}
