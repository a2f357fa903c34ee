import { Random } from "../random.js";

/** The sample is shown with this minimum until a limit is given. It never reaches the controls, or another file. */
export const SAMPLE_MINIMUM = 20;

/** Invented homes in towns of many sizes, so that the page has something to show before a file is dropped. */
export function sampleFile(): File {
  const random = new Random(3);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const lines = ["home,x,y"];
  for (let town = 1; town <= 40; town++) {
    const [x, y] = [200 + 1400 * random.fraction(), 200 + 1000 * random.fraction()];
    const [homes, spread] = [Math.round(700 / town), 25 + 50 * random.fraction()];
    for (let i = 0; i < homes; i++) {
      lines.push(`H${lines.length},${(x + spread * normal()).toFixed(1)},${(y + spread * normal()).toFixed(1)}`);
    }
  }
  return new File([lines.join("\n")], "invented-homes.csv");
}
