// Generated tables of mixed columns, a plain Mondrian to compare with, and the measure of both.
import { seeded } from "../support/inputs.js";

const DAY = 86_400_000;
const normal = (random) => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
/** From 0 up to `count`, the low ones far more often. */
const skewed = (random, count) => Math.floor(count * random() ** 2.5);
const born = (random, age) => new Date(Date.UTC(2025, 0, 1) - Math.floor((age + random()) * 365.25) * DAY);

/** Ways to draw a record. Text is a category, and text of digits a code. */
export const TABLES = {
  patients(random) {
    const sex = random.pick(["F", "M"]);
    const zip = random.pick(["02138", "02139", "02141", "10001", "94110"]);
    const income = Math.round(50_000 * Math.exp(0.5 * normal(random)));
    return [sex, zip, born(random, random.between(18, 89)), random.between(0, 4), income, random.pick(["N", "S", "E"])];
  },
  workers(random) {
    const age = Math.round(18 + 60 * random() * random() + 10 * random());
    const school = Math.max(1, Math.min(16, Math.round(10 + 2.5 * normal(random))));
    const status =
      age < 26 && random() < 0.8 ? "single" : ["married", "single", "divorced", "widowed"][skewed(random, 4)];
    const job = `trade ${Math.floor(school / 3) + skewed(random, 9)}`;
    const country = random() < 0.88 ? "home" : `abroad ${skewed(random, 30)}`;
    const hours = random() < 0.5 ? 40 : random.between(5, 80);
    return [age, school, status, job, country, random() < 0.6 ? "M" : "F", hours];
  },
  postcodes(random) {
    const zip = `${10 + 7 * skewed(random, 12)}${skewed(random, 5)}${random.between(0, 3)}${skewed(random, 6)}`;
    return [random.pick(["F", "M"]), zip, born(random, random.between(0, 95)), Math.round(170 + 10 * normal(random))];
  },
  branches(random) {
    const spent = Math.round(100 * Math.exp(normal(random)));
    return [
      `branch ${random.between(1, 40)}`,
      random.pick(["card", "cash", "bill"]),
      random.between(18, 80),
      spent,
      random(),
    ];
  },
  survey(random) {
    return [...[2, 3, 4, 5, 7, 10].map((count) => `answer ${skewed(random, count)}`), random.between(18, 90)];
  },
};

export function mixedTable(name, count, seed = 1) {
  const random = seeded(seed);
  return random.list(count, () => TABLES[name](random));
}

const isText = (value) => typeof value === "string";

/** How many distinct categories, or how wide a range. */
function extent(records, column) {
  const values = records.map((record) => record[column]);
  if (isText(values[0])) return new Set(values).size;
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

/**
 * The classes of strict multidimensional Mondrian. It cuts the column that is widest, as a share of the whole table's,
 * at its median, with categories in alphabetical order. If that leaves a side too small it tries the next widest.
 */
export function mondrian(records, k) {
  const whole = records[0].map((_, column) => extent(records, column));
  const split = (part) => {
    const widths = whole.map((width, column) => extent(part, column) / width || 0);
    for (const column of [...widths.keys()].sort((a, b) => widths[b] - widths[a])) {
      const sorted = part.map((record) => record[column]).sort((a, b) => (a < b ? -1 : a > b ? 1 : 0));
      const median = sorted[sorted.length >> 1];
      // Ties go to whichever side leaves the halves more even.
      const cuts = [(record) => record[column] < median, (record) => record[column] <= median]
        .map((isLow) => [part.filter(isLow), part.filter((record) => !isLow(record))])
        .map((halves) => ({ halves, least: Math.min(halves[0].length, halves[1].length) }));
      const { halves, least } = cuts[0].least >= cuts[1].least ? cuts[0] : cuts[1];
      if (least >= k) return halves.flatMap(split);
    }
    return [part];
  };
  return split(records);
}

/**
 * The normalised certainty penalty of each column, in percent. A range costs its share of the column's, one category
 * nothing, and several their share of all. Codes form a hierarchy, and stand for every code with their common prefix.
 */
export function certaintyPenalties(records, classes) {
  return records[0].map((first, column) => {
    const whole = extent(records, column);
    const codes = isText(first) && /^\d+$/.test(first) ? [...new Set(records.map((record) => record[column]))] : [];
    const penalty = (members) => {
      const own = extent(members, column);
      if (own === (isText(first) ? 1 : 0)) return 0;
      let prefix = codes.length > 0 ? members[0][column] : "";
      while (prefix && !members.every((record) => record[column].startsWith(prefix))) prefix = prefix.slice(0, -1);
      return (codes.length > 0 ? codes.filter((code) => code.startsWith(prefix)).length : own) / whole;
    };
    return (100 * classes.reduce((sum, members) => sum + members.length * penalty(members), 0)) / records.length;
  });
}
