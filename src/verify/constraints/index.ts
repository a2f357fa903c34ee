import { centers } from "./centers.js";
import { connected } from "./connected.js";
import type { Constraint } from "./constraint.js";
import { count } from "./count.js";
import { groups } from "./groups.js";
import { service } from "./service.js";
import { sizes } from "./sizes.js";

export const CONSTRAINTS: readonly Constraint[] = [sizes, count, groups, centers, connected, service];
