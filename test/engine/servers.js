// Redis servers and workers of the tests' own, on loopback. Each ends with its test.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { onTestFinished } from "vitest";

export function isInstalled(program, purpose) {
  const isThere = !spawnSync(program, ["--version"]).error;
  if (!isThere) process.stderr.write(`Skipping the tests of ${purpose}: ${program} is not installed.\n`);
  return isThere;
}

/** A loopback port that was just opened and closed. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Resolves once a child has printed this, and rejects if it ends first. */
export function printed(child, stream, pattern) {
  return new Promise((resolve, reject) => {
    let text = "";
    child[stream].on("data", (chunk) => {
      text += chunk;
      if (pattern.test(text)) resolve();
    });
    child.on("close", () => reject(new Error(`It ended before printing ${pattern}: ${text}`)));
  });
}

/** It saves nothing, so `stop` loses all that it holds. */
export async function startRedis(files, { settings = () => [] } = {}) {
  const port = await freePort();
  let child;
  const redis = {
    port,
    flags: `--engine redis://127.0.0.1:${port} --work-dir work`,
    start() {
      const own = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", files.path("."), ...settings(port)];
      child = spawn("redis-server", own.map(String));
      return printed(child, "stdout", /Ready to accept/);
    },
    stop() {
      child.kill("SIGKILL");
      return once(child, "close");
    },
  };
  onTestFinished(() => void child.kill("SIGKILL"));
  await redis.start();
  return redis;
}

/** A Redis Cluster of this many masters. Returns them. */
export async function startCluster(files, count) {
  const nodes = [];
  for (let i = 0; i < count; i++) {
    const bus = await freePort();
    const settings = (port) => [
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      bus,
      "--cluster-config-file",
      `${port}.conf`,
    ];
    nodes.push({ ...(await startRedis(files, { settings })), bus });
  }
  const slot = (i) => Math.floor((16_384 * i) / count);
  for (const [i, node] of nodes.entries()) {
    await ask(node, "CLUSTER", "ADDSLOTSRANGE", slot(i), slot(i + 1) - 1);
    if (i > 0) await ask(node, "CLUSTER", "MEET", "127.0.0.1", nodes[0].port, nodes[0].bus);
  }
  for (const node of nodes) while (!/cluster_state:ok/.test(await ask(node, "CLUSTER", "INFO"))) await sleep(100);
  return nodes;
}

export async function ask({ port }, ...command) {
  const client = new Redis({ host: "127.0.0.1", port });
  return client.call(...command).finally(() => client.disconnect());
}

export async function startWorker(files, flags, { threads = 1, nodeFlags } = {}) {
  const worker = files.start(`worker ${flags} --threads ${threads}`, nodeFlags);
  await printed(worker.child, "stderr", /Ready/);
  return worker;
}

export async function until(isTrue) {
  for (let tries = 0; !isTrue(); tries++) {
    if (tries > 30_000) throw new Error(`This never came true: ${isTrue}`);
    await sleep(2);
  }
}
