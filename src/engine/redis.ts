// The way to Redis and BullMQ. Messages name the server by its host and port alone, since its URL may hold a password.
import { createRequire } from "node:module";
import { isIP } from "node:net";
import type { Cluster, Redis, RedisOptions } from "ioredis";
import { InputError } from "../errors.js";
import { Outage } from "./outage.js";

/** The braces are a hash tag, which keeps all of the queue's keys on one node of a cluster. */
export const QUEUE = "{quorate}";
export const VERSION: string = createRequire(import.meta.url)("../../package.json").version;

/** All that Redis carries. What the job is to do lies in the run's folder. */
export interface Ticket {
  version: string;
  run: string;
  key: string;
}

/** What a job answers if another attempt would end the same way. */
export interface Refusal {
  kind: "outage" | "input" | "infeasible" | "not-found";
  message: string;
}

export interface Server {
  /** Safe to print. */
  name: string;
  options: RedisOptions;
}

/** What BullMQ's classes take. */
export interface Link {
  connection: Redis | Cluster;
  skipVersionCheck: boolean;
}

const CONNECT_SECONDS = 10;
const RECONNECT_MILLISECONDS = 500;

export function parseServer(text: string): Server {
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname !== "" && /^(\/\d*)?$/.test(pathname) && search + hash === "") {
      const host = hostname.replace(/^\[|\]$/g, "");
      const options = {
        ...{ host, port: Number(port || 6379), db: Number(pathname.slice(1)) },
        ...{ username: decodeURIComponent(username) || undefined, password: decodeURIComponent(password) || undefined },
        tls: protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
      };
      return { name: `${hostname}:${options.port}`, options };
    }
  } catch {
    // The reason would quote the URL.
  }
  throw new InputError(
    "--engine takes redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS. " +
      "In a password, write any of / ? # % as %2F %3F %23 %25.",
  );
}

export async function loadPeers(): Promise<
  Pick<typeof import("bullmq"), "Queue" | "QueueEvents" | "Worker"> &
    Pick<typeof import("ioredis"), "Redis" | "Cluster">
> {
  try {
    const [bullmq, { Redis, Cluster }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { ...bullmq, Redis, Cluster };
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).endsWith("MODULE_NOT_FOUND")) throw error;
    throw new InputError("--engine needs two more packages. Install them beside quorate: npm install bullmq ioredis");
  }
}

/** Fails at once if the server cannot be reached. A connection that is lost later is retried without end. */
export async function connect(server: Server): Promise<Link> {
  const { Redis, Cluster } = await loadPeers();
  const { host, port, ...access } = server.options;
  const retryStrategy = () => RECONNECT_MILLISECONDS;
  const probe = new Redis({ ...server.options, enableReadyCheck: false });
  // An ACL may withhold INFO, which only serves checks that can be skipped. A plain server refuses CLUSTER.
  const ask = () => Promise.allSettled([probe.info("server"), probe.cluster("SLOTS")]);
  const [info, slots] = await whenReady(server, probe, ask).finally(() => probe.disconnect());
  const enableReadyCheck = info.status === "fulfilled";
  const options = { ...access, enableReadyCheck, maxRetriesPerRequest: null };
  // A cluster's only node may not know its own address, and serves every key anyway.
  const isSpread = slots.status === "fulfilled" && slots.value.some(([, , ...nodes]) => nodes.some((node) => node[0]));
  const connection = isSpread
    ? new Cluster([{ host, port }], { redisOptions: options, clusterRetryStrategy: retryStrategy })
    : new Redis({ ...options, host, port, retryStrategy });
  return whenReady(server, connection, async () => ({ connection, skipVersionCheck: !enableReadyCheck }));
}

async function whenReady<T>(server: Server, client: Link["connection"], use: () => Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<T>((resolve, reject) => {
      client.once("ready", () => use().then(resolve, reject));
      client.on("error", reject);
      timer = setTimeout(() => reject(new Error(`no answer in ${CONNECT_SECONDS} seconds`)), 1000 * CONNECT_SECONDS);
    });
  } catch (error) {
    client.disconnect();
    throw new Outage(
      `Cannot use Redis at ${server.name} (${reasonFrom(server, error)}). Check --engine, and that it runs.`,
    );
  } finally {
    clearTimeout(timer);
  }
}

/** Whether the server would refuse the same request however often it is repeated, until someone changes its set-up. */
export function isLasting(error: unknown): boolean {
  return /\b(?:NOPERM|NOAUTH|WRONGPASS|CROSSSLOT|MOVED|WRONGTYPE|READONLY)\b|unknown command|ACL failure|can't (?:run|access)|version needs/.test(
    String((error as Error).message),
  );
}

/** A server may quote the command that it refuses. */
export function reasonFrom({ options: { password } }: Server, error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  const reason = String(message || code).replace(/,? with args beginning.*|\.$/s, "");
  return password ? reason.replaceAll(password, "***") : reason;
}
