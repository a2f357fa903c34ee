export { type AnonymizeOptions, anonymize, anonymizeAsync, type Records, type Release } from "./anonymize/index.js";
export { type Assignment, type AssignOptions, assign } from "./api/assign.js";
export { cluster, clusterAsync } from "./api/cluster.js";
export { InfeasibleError, InputError } from "./errors.js";
export type * from "./types.js";
export { type Clustering, type Verification, verify, verifyAsync } from "./verify/index.js";
export type { Fact } from "./wording/phrase.js";
