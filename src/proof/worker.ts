// The entry point of the proof thread.
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import type { Solution } from "../solver/problem.js";
import { solveProgram } from "./highs.js";
import { patientJudge } from "./judge.js";
import { type PackedProblem, unpack } from "./packing.js";
import type { Limits, Program } from "./program.js";
import { type Exchange, type News, runTask, type Task } from "./task.js";

type Message = { program: Program; limits: Limits } | { task: Task<PackedProblem>; isTimed: boolean } | { news: News };

const port = parentPort as MessagePort;
const offers = new Map<number, Solution>();

/** A task never returns to the event loop, so it fetches its own messages. */
const exchange: Exchange = {
  tell: (news) => port.postMessage({ news }),
  ask(index) {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) void handle(next.message);
    const offer = offers.get(index);
    offers.delete(index);
    return offer;
  },
};

async function handle(message: Message): Promise<void> {
  if ("news" in message) offers.set(message.news.index, message.news.solution);
  else if ("program" in message) port.postMessage({ answer: await solveProgram(message.program, message.limits) });
  else {
    const cases = message.task.cases.map(({ problem, solution }) => ({
      problem: unpack(problem),
      solution,
    }));
    offers.clear();
    const judge = patientJudge(solveProgram, message.isTimed);
    port.postMessage({ answer: await runTask({ ...message.task, cases }, judge, exchange) });
  }
}

port.on("message", handle);
