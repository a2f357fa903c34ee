// The script that each thread of the pool runs.
import { neighboursTask } from "./bounds/neighbours.js";
import { radiiTask, witnessTask } from "./bounds/witness.js";
import { cutTask, seedTask } from "./construct/by-splitting.js";
import { unservableTask } from "./construct/unservable.js";
import { csvTask } from "./io/formats/csv/runs.js";
import { touchTask } from "./parallel/blocks.js";
import { serveTasks } from "./parallel/pool.js";
import { polishTask } from "./search/descent/polish.js";
import { shakeTask } from "./search/threshold/task.js";
import { repairTask } from "./search/tighten/zones.js";
import { sphereTask } from "./space/embedding.js";
import { splitTask, subtreeTask } from "./space/kd-build.js";

serveTasks([
  csvTask,
  touchTask,
  sphereTask,
  splitTask,
  subtreeTask,
  cutTask,
  seedTask,
  unservableTask,
  radiiTask,
  witnessTask,
  polishTask,
  shakeTask,
  repairTask,
  neighboursTask,
]);
