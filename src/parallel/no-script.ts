/**
 * What `#pool-script` and `#proof-script` stand for outside Node. In Node each is the text of a thread's script, which
 * `scripts/bundle-worker.mjs` writes.
 */
export const SCRIPT: string | undefined = undefined;
