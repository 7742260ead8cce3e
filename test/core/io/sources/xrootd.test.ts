import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { BadFileError, ConfigError } from '../../../../core/errors.js';
import { checkUpload, openByteSource, sizeOf, upload } from '../../../../core/io/sources/open-source.js';
import { scratch, sharedData } from '../../../support/environment.js';
import { readTree } from '../../../support/random-tree.js';
import { describeWithXRootD, noise, useEnvironment, useXRootD } from './servers.js';

const FILE = noise(10_000_001);

describeWithXRootD('an XRootD server', () => {
  const server = useXRootD();
  useEnvironment({ EVENTLOOM_REMOTE_RETRIES: '1', EVENTLOOM_REMOTE_TIMEOUT: '30' });
  const sources = [];
  beforeEach(() => writeFileSync(join(server.data, 'noise'), FILE));
  afterEach(() => Promise.all(sources.splice(0).map((source) => source.close())));

  async function open(url) {
    sources.push(await openByteSource(url));
    return sources.at(-1);
  }

  async function expectRead(source, offset, length) {
    expect(FILE.subarray(offset, offset + length).equals(await source.read(offset, length))).toBe(true);
  }

  describe.each(['root', 'http'])('over %s', (protocol) => {
    test('gives any range', async () => {
      const source = await open(server[protocol]('noise'));
      expect(source.size).toBe(FILE.length);
      const ranges = [
        [0, 1],
        [7, 9_000_000],
        [FILE.length - 1, 1],
        [123_456, 70_000],
      ];
      await Promise.all(ranges.map(([offset, length]) => expectRead(source, offset, length)));
    });

    test('gives a part of a file of 5 GB', async () => {
      const path = join(server.data, 'large');
      writeFileSync(path, '');
      truncateSync(path, 5e9);
      appendFileSync(path, 'the end');
      const source = await open(server[protocol]('large'));
      expect(Buffer.from(await source.read(5e9, 7)).toString()).toBe('the end');
    });

    test.each(['uproot-leaflist.root', 'test_index_multicluster_rntuple_v1-0-0-0.root'])('gives %s', async (name) => {
      copyFileSync(sharedData(name), join(server.data, name));
      const table = name.includes('rntuple') ? 'ntuple' : 'tree';
      expect(await readTree(server[protocol](name), table)).toEqual(await readTree(sharedData(name), table));
    });

    test('has no such file, or an empty one', async () => {
      const error = await open(server[protocol]('absent.root?authz=secret')).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(BadFileError);
      expect(error.message).toMatch(/absent.root\?authz=\*\*\*: There is no such file/);
      expect(error.message).not.toContain('secret');
      writeFileSync(join(server.data, 'empty'), '');
      expect(await sizeOf(server[protocol]('empty'))).toBe(0);
    });

    test('stops, comes back, and is noticed to hold another file', async () => {
      process.env.EVENTLOOM_REMOTE_TIMEOUT = '5';
      const [source, other] = [await open(server[protocol]('noise')), await open(server[protocol]('noise'))];
      await expectRead(source, 0, 10);
      await expectRead(other, 0, 10);
      server.stop();
      for (const each of [source, other])
        await expect(each.read(1_000_000, 10)).rejects.toThrow(/noise: .*Tried 2 times/);
      server.start();
      await expectRead(source, 2_000_000, 10);
      writeFileSync(join(server.data, 'noise'), FILE.subarray(1));
      await expect(other.read(3_000_000, 10)).rejects.toThrow('changed on the server');
    });
  });

  test('that hangs is given up', async () => {
    const source = await open(server.root('noise'));
    Object.assign(process.env, { EVENTLOOM_REMOTE_TIMEOUT: '0.5', EVENTLOOM_REMOTE_RETRIES: '0' });
    server.signal('SIGSTOP');
    try {
      await expect(source.read(0, 10)).rejects.toThrow('silent for 0.5 s');
      await expect(sizeOf(server.root('noise'))).rejects.toThrow('silent for 0.5 s');
    } finally {
      server.signal('SIGCONT');
    }
  });

  test('is read through a copy where the client has no POSIX library', async () => {
    const bin = join(scratch(), 'bin');
    mkdirSync(bin);
    copyFileSync('/usr/bin/xrdcp', join(bin, 'xrdcp'));
    symlinkSync('/usr/bin/xrdfs', join(bin, 'xrdfs'));
    process.env.PATH = bin;
    const source = await open(server.root('noise'));
    writeFileSync(join(server.data, 'noise'), '');
    await expectRead(source, 5_000_000, 100);
  });

  test('needs the client, and a path after two slashes', async () => {
    await expect(open(server.root('noise').replace('//noise', '/noise'))).rejects.toThrow('two slashes');
    process.env.PATH = scratch();
    const error = await open(server.root('noise')).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.message).toContain('needs the XRootD client');
  });

  test('stores an output in a new folder, replaces it, and keeps nothing else', async () => {
    const folder = scratch({ first: 'one', second: 'two, longer' });
    const url = server.root('new folder/deep/out.root');
    await checkUpload(url);
    expect(readdirSync(join(server.data, 'new folder/deep'))).toEqual([]);
    await upload(join(folder, 'first'), url);
    await upload(join(folder, 'second'), url);
    expect(readdirSync(join(server.data, 'new folder/deep'))).toEqual(['out.root']);
    expect(readFileSync(join(server.data, 'new folder/deep/out.root'), 'utf8')).toBe('two, longer');
  });

  test('refuses an output that it may not store, or that names a folder', async () => {
    mkdirSync(join(server.data, 'locked'));
    chmodSync(join(server.data, 'locked'), 0o555);
    await expect(checkUpload(server.root('locked/out.root'))).rejects.toThrow(/can't be stored.*refuses access/);
    await expect(checkUpload(server.root('locked'))).rejects.toThrow('This is a folder');
    await expect(upload(__filename, server.root('locked'))).rejects.toThrow('This is a folder');
    expect(readdirSync(server.data).filter((name) => name.startsWith('locked'))).toEqual(['locked']);
    await expect(checkUpload(server.http('out.root'))).rejects.toThrow(ConfigError);
  });
});
