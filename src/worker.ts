// The script that each thread of the pool runs.
import { csvTask } from "./io/formats/csv/runs.js";
import { meanTask } from "./objective/mean/search.js";
import { varianceTask } from "./objective/variance/search.js";
import { touchTask } from "./parallel/blocks.js";
import { serveTasks } from "./parallel/pool.js";
import { radiiTask, witnessTask } from "./solver/bound.js";
import { hopelessTask } from "./solver/hopeless.js";
import { polishTask } from "./solver/polish/polish.js";
import { cutTask, seedTask } from "./solver/seed/by-splitting.js";
import { shakeTask } from "./solver/shake/task.js";
import { keepSpecimens } from "./solver/specimens.js";
import { repairTask } from "./solver/tighten/zones.js";
import { sphereTask } from "./space/embedding.js";
import { splitTask, subtreeTask } from "./space/kd-build.js";

keepSpecimens();
serveTasks([
  csvTask,
  touchTask,
  sphereTask,
  splitTask,
  subtreeTask,
  cutTask,
  seedTask,
  hopelessTask,
  radiiTask,
  witnessTask,
  polishTask,
  shakeTask,
  repairTask,
  meanTask,
  varianceTask,
]);
