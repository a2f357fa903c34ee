/**
 * What `#pool-script` and `#proof-script` stand for outside Node. In Node each is the text of a thread's script, which
 * `scripts/bundle-worker.mjs` writes. It also gives its type to `#shake-script`, which is WebAssembly in base 64.
 */
export const SCRIPT: string | undefined = undefined;
