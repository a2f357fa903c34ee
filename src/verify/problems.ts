import { inWords, type Phrase, type Wording } from "../wording/phrase.js";

/** A wrong clustering of a million points should not give a million messages. */
const MOST_OF_A_KIND = 5;

/** Collects what is wrong, keeping the first few of each kind. */
export class Problems {
  private readonly kinds = new Map<string, { messages: string[]; count: number }>();

  constructor(private readonly wording?: Wording) {}

  add(problem: string | Phrase): void {
    const message = inWords(problem, this.wording);
    const key = message.replace(/"[^"]*"|-?(\d[\d.e+-]*|NaN|Infinity)/g, "");
    const kind = this.kinds.get(key) ?? { messages: [], count: 0 };
    this.kinds.set(key, kind);
    if (kind.count++ < MOST_OF_A_KIND) kind.messages.push(message);
  }

  get isEmpty(): boolean {
    return this.kinds.size === 0;
  }

  list(): string[] {
    return [...this.kinds.values()].flatMap(({ messages, count }) =>
      count > messages.length ? [...messages, `There are ${count - messages.length} more like that.`] : messages,
    );
  }
}
