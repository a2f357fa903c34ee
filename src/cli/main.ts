#!/usr/bin/env node
import { runBundle } from "./bundle.js";

// The bundle loads its libraries with `require`, and some are ES modules, which Node can require from 20.19 on.
if (process.features.require_module) runBundle();
else await import("./program.js");
