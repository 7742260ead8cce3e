import { BadFileError, ConfigError } from '../../../../core/errors.js';
import { openByteSource, sizeOf, withoutCredentials } from '../../../../core/io/sources/open-source.js';
import { noise, rangeOf, sendRange, serve, useEnvironment } from './servers.js';

const MIB = 1 << 20;
const FILE = noise(70 * MIB);
const SMALL = FILE.subarray(0, 200_000);
const correctly = (request, response) => sendRange(SMALL, request, response);

useEnvironment({ EVENTLOOM_REMOTE_RETRIES: '1', EVENTLOOM_REMOTE_TIMEOUT: '30' });

async function withSource(url, use) {
  const source = await openByteSource(url);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}

async function expectRead(source, offset, length) {
  expect(FILE.subarray(offset, offset + length).equals(await source.read(offset, length))).toBe(true);
}

const readSome = (url) => withSource(url, (source) => expectRead(source, 1000, 50_000));

describe('requests', () => {
  test('join neighbouring ranges, and leave out wide gaps', async () => {
    const { url, requests } = await serve((request, response) => sendRange(FILE, request, response));
    const ranges = [0, 2000, 4000, MIB, MIB + 1000].map((offset) => ({ offset, length: 1000 }));
    await withSource(url, async (source) => {
      source.prefetch(ranges);
      for (const { offset, length } of [...ranges, ranges[0]]) await expectRead(source, offset, length);
    });
    expect(requests.map(rangeOf).sort((a, b) => a[1] - b[1])).toEqual([
      [0, 0],
      [0, 4999],
      [MIB, MIB + 1999],
    ]);
  });

  test('are bounded, stay within the file, and fetch each byte once', async () => {
    const { url, requests } = await serve((request, response) => sendRange(FILE, request, response));
    const ranges = Array.from({ length: 70 }, (_, i) => ({ offset: i * MIB, length: MIB }));
    const asked = () =>
      requests
        .slice(1)
        .map(rangeOf)
        .map(([first, last]) => last + 1 - first);
    const total = () => asked().reduce((sum, length) => sum + length, 0);
    await withSource(url, async (source) => {
      source.prefetch(ranges);
      await expectRead(source, 0, MIB);
      expect(total()).toBeLessThanOrEqual(48 * MIB);
      for (const { offset, length } of ranges.slice(1)) await expectRead(source, offset, length);
      expect(total()).toBe(FILE.length);
      await expectRead(source, 5, 20 * MIB);
      await expectRead(source, FILE.length - 3, 3);
      await expect(source.read(FILE.length - 3, 4)).rejects.toThrow('truncated');
    });
    expect(Math.max(...asked())).toBe(8 * MIB);
    expect(Math.max(...requests.map((request) => rangeOf(request)[1]))).toBe(FILE.length - 1);
  });

  test('give way to one download where the server knows no ranges', async () => {
    const { url, requests } = await serve((_, response) => response.end(SMALL));
    await readSome(url);
    expect(requests).toHaveLength(1);
  });

  test('find a size that only HEAD tells', async () => {
    const { url } = await serve(({ method }, response) => {
      if (method === 'HEAD') response.writeHead(200, { 'content-length': 77 }).end();
      else response.writeHead(206, { 'content-range': 'bytes 0-0/*' }).end('r');
    });
    expect(await sizeOf(url)).toBe(77);
  });

  test('follow a redirection, without taking the password to another server', async () => {
    const storage = await serve(correctly);
    const door = await serve((_, response) => response.writeHead(307, { location: storage.url }).end());
    await readSome(door.url.replace('//', '//me:secret@'));
    expect(door.requests.map(({ headers }) => headers.authorization)).toEqual([`Basic ${btoa('me:secret')}`]);
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });
});

const partial = (request, response, body, shift = 0) => {
  const [first, last] = rangeOf(request).map((position) => position + shift);
  response.writeHead(206, { 'content-range': `bytes ${first}-${last}/${SMALL.length}` }).write(body);
  return response;
};

describe.each([
  ['is too short', (request, response) => partial(request, response, 'abc').end(), 'sent 3 of 50000 bytes'],
  ['is too long', (request, response) => partial(request, response, SMALL).end(), 'more than the 50000 bytes'],
  ['is another part', (request, response) => partial(request, response, noise(50_000), 1).end(), 'another part'],
  ['is the whole file', (_, response) => response.end(SMALL), 'another part'],
  [
    'breaks off',
    (request, response) => partial(request, response, 'abc').socket.end(),
    'connection to the server failed',
  ],
  ['is "busy"', (_, response) => response.writeHead(503).end(), 'HTTP 503'],
])('a reply that %s', (_, wrongly, complaint) => {
  test('is asked for again, and is an error if it stays so', async () => {
    const once = await serve((request, response, count) => (count === 1 ? wrongly : correctly)(request, response));
    const always = await serve((request, response, count) => (count > 0 ? wrongly : correctly)(request, response));
    const failure = expect(readSome(always.url)).rejects.toThrow(new RegExp(`${complaint}.* Tried 2 times`));
    await Promise.all([readSome(once.url), failure]);
    expect(once.requests).toHaveLength(3);
  });
});

describe('failures', () => {
  test.each([
    [404, 'There is no such file'],
    [403, 'refuses access'],
  ])('HTTP %i is not retried, and names the file without its secrets', async (status, complaint) => {
    const { url, requests } = await serve((_, response) => response.writeHead(status).end());
    const error = await readSome(`${url.replace('//', '//me:secret@')}?authz=secret`).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BadFileError);
    expect(error.message).toContain(`${url}?authz=***: `);
    expect(error.message).toContain(complaint);
    expect(error.message).not.toContain('secret');
    expect(requests).toHaveLength(1);
  });

  test('a file that is replaced while it is read', async () => {
    const retagged = await serve((request, response, count) => sendRange(SMALL, request, response, { etag: count }));
    const grown = await serve((request, response, count) => sendRange(count ? FILE : SMALL, request, response));
    for (const { url } of [retagged, grown]) await expect(readSome(url)).rejects.toThrow('changed on the server');
  });

  test('a server that falls silent, before or within its reply', async () => {
    Object.assign(process.env, { EVENTLOOM_REMOTE_TIMEOUT: '0.2', EVENTLOOM_REMOTE_RETRIES: '0' });
    const before = await serve(() => {});
    const within = await serve((request, response) => partial(request, response, ''));
    for (const { url } of [before, within]) await expect(readSome(url)).rejects.toThrow('silent for 0.2 s');
  });

  test('a server that stops', async () => {
    const { url, stop } = await serve(correctly);
    await withSource(url, async (source) => {
      stop();
      source.prefetch([{ offset: 100_000, length: 10 }]);
      await expect(source.read(0, 10)).rejects.toThrow(/file.root: The connection .*ECONNREFUSED/);
    });
  });

  test('endless redirections', async () => {
    const { url } = await serve((_, response) => response.writeHead(302, { location: '/again' }).end());
    await expect(readSome(url)).rejects.toThrow('redirects more than 10 times');
  });

  test('a URL or a setting that makes no sense is a wrong configuration', async () => {
    const { url } = await serve(correctly);
    await expect(readSome(url.replace('http', 'gsiftp'))).rejects.toThrow(ConfigError);
    process.env.EVENTLOOM_REMOTE_RETRIES = 'many';
    await expect(readSome(url)).rejects.toThrow('EVENTLOOM_REMOTE_RETRIES can\'t be "many"');
  });
});

test.each([
  ['data/a@b.root?x=1', 'data/a@b.root?x=1'],
  ['root://me@host//a.root?authz=Bearer%20abc&token', 'root://host//a.root?authz=***&***'],
  ['https://me:pass/word@host/a.root', 'https://host/a.root'],
  ['https://host/a@b.root', 'https://host/a@b.root'],
])('%s is shown as %s', (location, shown) => expect(withoutCredentials(location)).toBe(shown));
