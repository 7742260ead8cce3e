import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import https from 'node:https';
import { join } from 'node:path';
import { readObjects } from '../../../../core/io/histograms/read-objects.js';
import { PROGRAM } from '../../../support/cli.js';
import { scratch } from '../../../support/environment.js';
import { readTree } from '../../../support/random-tree.js';
import { scalars, writeTree } from '../friends/trees.js';
import { describeWithXRootD, rangeOf, sendRange, serve, useXRootD } from './servers.js';

const SIZE = 120_000;
const folder = scratch({
  'analysis.yaml': `
metaFile: meta.root
threads: 1
taskSize: 0.2
counterWeightBranch: genWeight
histogramConfig:
  - { name: x, variable: x, bins: 3, lowerBound: 0, upperBound: 3 }
`,
});
const pathOf = (name) => join(folder, name);
let good;

beforeAll(() => {
  const column = (name, type, valueOf) =>
    scalars(
      name,
      type,
      Array.from({ length: SIZE }, (_, i) => valueOf(i)),
    );
  const branches = [
    column('x', 'float32', (i) => (i % 3) + 0.9 * Math.sin(i) ** 2),
    column('genWeight', 'float32', () => 2),
    column('unused', 'float64', Math.sin),
  ];
  good = readFileSync(writeTree(folder, 'good.root', branches, { clusterSize: 8000 }));
  writeFileSync(pathOf('truncated.root'), good.subarray(0, good.length / 2));
  // Longer than a cluster, and late in the file, so that many of its events have been filled by then.
  writeFileSync(
    pathOf('corrupt.root'),
    Buffer.from(good).fill(7, Math.floor(0.8 * good.length), Math.floor(0.9 * good.length)),
  );
});

/** Does not block, since the servers are in this process. */
function run(args, variables = {}) {
  const env = { ...process.env, EVENTLOOM_REMOTE_RETRIES: '0', ...variables };
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [PROGRAM, 'run', 'analysis.yaml', ...args],
      { cwd: folder, env },
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, printed: stdout + stderr }),
    ),
  );
}

/** Checks that the results are those of so many good files, and returns all the texts in them. */
async function expectFiles(count, path = pathOf('meta.root')) {
  const objects = await readObjects(path);
  expect([...objects.get('x').sumw]).toEqual([0, ...Array(3).fill((count * SIZE) / 3), 0]);
  expect(objects.get('cutflow_weighted').sumw[1]).toBe(2 * count * SIZE);
  return new Map([...objects].map(([name, { text }]) => [name, text]));
}

describe('bad files', () => {
  test('stop the run, and earlier results stay', async () => {
    writeFileSync(pathOf('meta.root'), 'earlier');
    const before = readdirSync(folder);
    const { status, printed } = await run(['fileList=good.root,corrupt.root', 'saveFile=none.root']);
    expect(printed).toMatch(/corrupt.root: .* is corrupt/);
    expect(status).toBe(1);
    expect(readFileSync(pathOf('meta.root'), 'utf8')).toBe('earlier');
    expect(readdirSync(folder)).toEqual(before);
  });

  test('are dropped whole and listed with skipBadFiles', async () => {
    const bad = ['absent.root', 'truncated.root', 'corrupt.root'];
    const { status, printed } = await run([
      `fileList=${bad},good.root`,
      'skipBadFiles=true',
      'threads=2',
      'saveFile=skim.root',
      'saveConfig=[genWeight]',
    ]);
    expect({ status, printed }).toMatchObject({ status: 0 });
    const [, skipped] = [...(await expectFiles(1))].find(([name]) => name.startsWith('provenance/skipped_files'));
    for (const name of bad) for (const text of [printed, skipped]) expect(text).toContain(name);
    expect((await readTree(pathOf('skim.root'))).genWeight).toHaveLength(SIZE);
  });

  test('are an error if no other is left', async () => {
    expect((await run(['fileList=corrupt.root', 'skipBadFiles=true'])).status).toBe(1);
  });
});

describe('a run over HTTP', () => {
  test('fetches only what it needs, and neither shows nor stores a secret', async () => {
    const { url, requests } = await serve((request, response) => sendRange(good, request, response));
    const { status, printed } = await run([`fileList=${url.replace('//', '//me:secret@')}?token=secret`, 'threads=1']);
    expect({ status, printed }).toMatchObject({ status: 0 });
    expect(printed + [...(await expectFiles(1))]).not.toContain('secret');
    expect(requests.map(rangeOf).reduce((sum, [first, last]) => sum + last - first, 0)).toBeLessThan(good.length / 2);
  });

  test('fails, or drops the file, if the server stops in mid-run', async () => {
    for (const skip of [false, true]) {
      const server = await serve((request, response) => {
        const isLate = Math.abs(rangeOf(request)[0] / good.length - 0.8) < 0.1;
        return isLate ? server.stop() : sendRange(good, request, response);
      });
      const { status, printed } = await run([`fileList=${server.url},good.root`, `skipBadFiles=${skip}`]);
      expect(printed).toContain(`${server.url}: The connection to the server failed`);
      expect(status).toBe(skip ? 0 : 1);
    }
    await expectFiles(1);
  });

  test('leaves a dropped file out of the sum of weights in the Runs trees, whatever its query', async () => {
    const withRuns = (name, sum) => {
      const runs = [scalars('genEventSumw', 'float64', [sum])];
      const events = [scalars('x', 'float32', [0.5]), scalars('genWeight', 'float32', [2])];
      return readFileSync(writeTree(folder, name, events, { runs }));
    };
    const files = { a: withRuns('a.root', 8), b: withRuns('b.root', 100), c: withRuns('c.root', 2) };
    // The key of the first basket of Events.
    files.b.fill(0, files.b.indexOf('TBasket') - 34, files.b.indexOf('TBasket'));
    const { url } = await serve((request, response) => sendRange(files[request.url.at(-1)], request, response));
    const dataset = { name: 'mc', xsec: 5, files: Object.keys(files).map((id) => `${url}?id=${id}`) };
    writeFileSync(pathOf('manifest.yaml'), JSON.stringify({ lumi: 1, datasets: [dataset] }));
    const args = ['datasetManifest=manifest.yaml', 'sumWeightsBranch=genEventSumw', 'skipBadFiles=true'];
    expect(await run(args)).toMatchObject({ status: 0, printed: expect.stringContaining('Skipped') });
    const { sumw } = (await readObjects(pathOf('meta.root'))).get('mc/cutflow_weighted');
    expect(sumw[1]).toBe((5 * (2 + 2)) / (8 + 2));
  });

  test('trusts a certificate only if its authority is known', async () => {
    const request =
      'req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
    const keys = { key: readFileSync(pathOf('key.pem')), cert: readFileSync(pathOf('cert.pem')) };
    const { url } = await serve(
      (...exchange) => sendRange(good, exchange[0], exchange[1]),
      (answer) => https.createServer(keys, answer),
    );
    const args = [`fileList=${url.replace('http', 'https')}`];
    expect((await run(args)).printed).toContain('NODE_EXTRA_CA_CERTS');
    expect((await run(args, { NODE_EXTRA_CA_CERTS: pathOf('cert.pem') })).status).toBe(0);
    await expectFiles(1);
  });
});

describeWithXRootD('a run over XRootD', () => {
  const server = useXRootD();

  test('reads by both protocols, and stores its outputs', async () => {
    copyFileSync(pathOf('good.root'), join(server.data, 'good.root'));
    const outputs = [
      `metaFile=${server.root('out/meta.root')}`,
      `saveFile=${server.root('out/skim.root')}`,
      'saveConfig=[genWeight]',
    ];
    expect(
      await run([`fileList=${server.root('good.root')},${server.http('good.root')}`, 'threads=2', ...outputs]),
    ).toMatchObject({ status: 0 });
    await expectFiles(2, join(server.data, 'out/meta.root'));
    expect((await readTree(join(server.data, 'out/skim.root'))).genWeight).toHaveLength(2 * SIZE);
    expect(readdirSync(join(server.data, 'out'))).toEqual(['meta.root', 'skim.root']);
  });

  test('refuses an output that is also an input', async () => {
    const { status } = await run([`fileList=${server.root('good.root')}`, `saveFile=${server.root('good.root')}`]);
    expect(status).toBe(2);
  });

  test('finds that an output has no server before it reads any event', async () => {
    server.stop();
    const { status, printed } = await run(['fileList=corrupt.root', `metaFile=${server.root('meta.root')}`], {
      EVENTLOOM_REMOTE_TIMEOUT: '2',
    });
    expect(printed).toContain("The output can't be stored");
    expect(status).toBe(1);
  });
});
