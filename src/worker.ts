// The script that each thread of the pool runs.
import { varianceTask } from "./objective/variance/search.js";
import { serveTasks } from "./parallel/pool.js";
import { polishTask } from "./solver/polish/polish.js";
import { cutTask, seedTask } from "./solver/seed/by-splitting.js";
import { repairTask } from "./solver/tighten/zones.js";
import { splitTask, subtreeTask } from "./space/kd-build.js";

serveTasks([splitTask, subtreeTask, cutTask, seedTask, polishTask, repairTask, varianceTask]);
