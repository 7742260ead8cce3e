import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { describeIf, scratch, SHARED } from '../../../support/environment.js';

/** Bytes that differ from place to place, so that a wrong range shows. */
export function noise(length) {
  const words = new Int32Array(Math.ceil(length / 4));
  for (let i = 0; i < words.length; i++) words[i] = (i + 1) * 40503;
  return Buffer.from(words.buffer, 0, length);
}

export function rangeOf(request) {
  return /^bytes=(\d+)-(\d+)$/.exec(request.headers.range).slice(1).map(Number);
}

/** The correct answer to a range request. */
export function sendRange(bytes, request, response, headers = {}) {
  const [first, last] = rangeOf(request);
  response.writeHead(206, { 'content-range': `bytes ${first}-${last}/${bytes.length}`, ...headers });
  response.end(bytes.subarray(first, last + 1));
}

const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.stop()));

/** An HTTP server on loopback that lasts for one test. `answer` also gets the number of earlier requests. */
export async function serve(answer, create = http.createServer) {
  const requests = [];
  const server = create((request, response) => answer(request, response, requests.push(request) - 1));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  const stop = () => (server.close(), server.closeAllConnections());
  servers.push({ stop });
  return { port, url: `http://127.0.0.1:${port}/file.root`, requests, stop };
}

/** Sets variables of the environment for one test. */
export function useEnvironment(variables) {
  const before = { ...process.env };
  beforeEach(() => void Object.assign(process.env, variables));
  afterEach(() => {
    for (const name of Object.keys(variables)) delete process.env[name];
    Object.assign(process.env, before);
  });
}

const XROOTD_LOCAL = join(SHARED, 'services/xrootd-local');

export const describeWithXRootD = describeIf(
  existsSync(XROOTD_LOCAL) && existsSync('/usr/bin/xrootd') && process.getuid() === 0,
  'it needs ../shared, the package xrootd-server and root',
);

/** A real server on a free port, which runs at the start of each test. */
export function useXRootD() {
  const folder = scratch();
  chmodSync(folder, 0o755);
  const control = (verb) =>
    void execFileSync(XROOTD_LOCAL, [verb, folder], { env: { ...env, XROOTD_LOCAL_PORT: String(server.port) } });
  const env = { ...process.env };
  const server = {
    port: 0,
    data: join(folder, 'data'),
    root: (path) => `root://127.0.0.1:${server.port}//${path}`,
    http: (path) => `http://127.0.0.1:${server.port}/${path}`,
    start: () => control('start'),
    stop: () => control('stop'),
    signal: (name) => process.kill(Number(readFileSync(join(folder, 'xrootd.pid'), 'utf8')), name),
  };
  beforeAll(async () => {
    const placeholder = await serve();
    server.port = placeholder.port;
    placeholder.stop();
    server.start();
  });
  beforeEach(server.start);
  // Before the folder goes, which holds the server's process number.
  afterAll(server.stop);
  return server;
}
