// `npm run layers`: imports point down these lists, and no files import each other in a circle.

/** The folders and files of src/, from the top down. Those of one layer may not import each other. */
const LAYERS = [
  ["cli", "playground", "worker.ts"],
  ["engine", "report"],
  ["index.ts"],
  ["anonymize"],
  ["api", "io"],
  ["verify", "hardness"],
  ["solve", "methods"],
  ["proof"],
  ["search"],
  ["operators", "construct"],
  ["bounds"],
  ["assign"],
  ["cost"],
  ["state"],
  ["model"],
  ["geometry"],
  ["space", "rule"],
  ["parallel"],
  ["errors.ts", "types.ts", "arrays.ts", "clock.ts", "random.ts"],
  ["wording"],
];

const CLI_LAYERS = [["main.ts"], ["commands"], ["output"], ["input"], ["flags"], ["terminal"]];

const anyOf = (root, names) => `^${root}/(${names.join("|").replaceAll(".", "\\.")})(/|$)`;

function layerRules(root, layers) {
  const downwards = layers.flatMap((layer, depth) =>
    layer.map((name) => ({
      name: `layer-of-${name}`,
      comment: `${root}/${name} may import only from the layers below it.`,
      from: { path: anyOf(root, [name]) },
      to: { path: `^${root}/`, pathNot: anyOf(root, [name, ...layers.slice(depth + 1).flat()]) },
    })),
  );
  const placed = {
    name: "has-no-layer",
    comment: "Give each new folder a layer in .dependency-cruiser.js.",
    from: { path: `^${root}/`, pathNot: anyOf(root, layers.flat()) },
    to: {},
  };
  return [...downwards, placed];
}

const rules = [
  { name: "cycle", comment: "These files import each other.", from: {}, to: { circular: true } },
  ...layerRules("src", LAYERS),
  ...layerRules("src/cli", CLI_LAYERS),
  {
    name: "verify-is-independent",
    comment: "The check shares no logic with what it checks. It borrows only the thread that runs integer programs.",
    from: { path: "^src/verify/" },
    to: { path: "^src/", pathNot: "^src/(verify/|wording/|errors|types|proof/(thread|program)\\.ts)" },
  },
];

export default {
  forbidden: rules.map((rule) => ({ severity: "error", ...rule })),
  options: { includeOnly: "^src/", tsPreCompilationDeps: true, tsConfig: { fileName: "tsconfig.json" } },
};
