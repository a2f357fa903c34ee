// The entry point of the proof thread.
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { now } from "../clock.js";
import type { Solution } from "../model/problem.js";
import type { Solve } from "./decide.js";
import { solveProgram } from "./highs.js";
import { type Judge, patientJudge } from "./judge.js";
import { type PackedProblem, unpack } from "./packing.js";
import type { Limits, Program } from "./program.js";
import { type Exchange, type News, runTask, type Task } from "./task.js";

type Job = { program: Program; limits: Limits } | { task: Task<PackedProblem>; isTimed: boolean };

const NEWS_MILLISECONDS = 100;
/** From this level on, a subproblem may take long. */
const SLOW_LEVEL = 4;

const port = parentPort as MessagePort;

/** News that waits, since a copy of a large clustering after each small repair would swamp the other thread. */
const unsent = new Map<number, News>();
let sentAt = 0;

function isNewsDue(): boolean {
  return now() > sentAt + NEWS_MILLISECONDS;
}

function sendNews(): void {
  for (const news of unsent.values()) port.postMessage({ news });
  if (unsent.size > 0) sentAt = now();
  unsent.clear();
}

/** A task never returns to the event loop, so it fetches its own messages. */
function exchangeThrough(inbox: MessagePort): Exchange {
  const offers = new Map<number, Solution>();
  return {
    tell(news) {
      unsent.set(news.index, news);
      if (isNewsDue()) sendNews();
    },
    ask(index) {
      for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) {
        offers.set(next.message.index, next.message.solution);
      }
      const offer = offers.get(index);
      offers.delete(index);
      return offer;
    },
  };
}

async function handle(message: Job & { inbox: MessagePort }): Promise<void> {
  if ("program" in message) port.postMessage({ answer: await solveProgram(message.program, message.limits) });
  else {
    const cases = message.task.cases.map(({ problem, solution }) => ({
      problem: unpack(problem),
      solution,
    }));
    const solve: Solve = (program, limits) => {
      sendNews();
      return solveProgram(program, limits);
    };
    const patient = patientJudge(solve, message.isTimed);
    const decide: Judge["decide"] = (subproblem, level) => {
      if (level >= SLOW_LEVEL || isNewsDue()) sendNews();
      return patient.decide(subproblem, level);
    };
    const answer = await runTask({ ...message.task, cases }, { ...patient, decide }, exchangeThrough(message.inbox));
    sendNews();
    port.postMessage({ answer });
  }
}

port.on("message", handle);
