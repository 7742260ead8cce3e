import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { changedOnServer, closed, silence, timeoutSeconds, TransferError } from './patience.js';
import type { RemoteFile } from './remote-source.js';
import { stampOf, type Stamp } from './stamp.js';

const MOST_REDIRECTS = 10;
const MOST_CONNECTIONS = 16;
/** From a server that knows no ranges, a file up to this size is fetched whole. */
const LARGEST_WHOLE_FILE = 128 << 20;
const PASSING_STATUSES = new Set([408, 425, 429, 500, 502, 503, 504]);
const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);

/** Only the code is passed on: a message could quote the URL. */
function explainConnection(error: unknown): TransferError {
  if (error instanceof TransferError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? 'no reason given';
  if (code === 'ENOTFOUND') return new TransferError('There is no server of that name.', 'lasting');
  if (/CERT|SIGNATURE|ISSUER/.test(code)) {
    const hint = "If the grid's or your site's authority issued it, name that authority's file in NODE_EXTRA_CA_CERTS.";
    return new TransferError(`The server's certificate is not trusted (${code}).`, 'lasting', hint);
  }
  return new TransferError(`The connection to the server failed (${code}).`, 'passing');
}

function explainStatus(status: number): TransferError {
  const answer = `HTTP ${status} ${http.STATUS_CODES[status] ?? ''}`.trim();
  if (status === 404 || status === 410) return new TransferError(`There is no such file (${answer}).`, 'lasting');
  if (status === 401 || status === 403) {
    const hint = 'Put a password or a token in the URL, or use root:// for grid credentials.';
    return new TransferError(`The server refuses access (${answer}).`, 'lasting', hint);
  }
  return new TransferError(`The server answered ${answer}.`, PASSING_STATUSES.has(status) ? 'passing' : 'lasting');
}

async function readBody(reply: IncomingMessage, length: number): Promise<Uint8Array> {
  const bytes = Buffer.allocUnsafeSlow(length);
  let received = 0;
  try {
    for await (const chunk of reply as AsyncIterable<Buffer>) {
      if (received + chunk.length > length) {
        throw new TransferError(`The server sent more than the ${length} bytes that were asked for.`, 'passing');
      }
      received += chunk.copy(bytes, received);
    }
  } catch (error) {
    throw explainConnection(error);
  }
  if (received < length) throw new TransferError(`The server sent ${received} of ${length} bytes.`, 'passing');
  return bytes;
}

function contentRangeOf(reply: IncomingMessage): { first: number; last: number; total: number } {
  const [, first, last, total] = /^bytes[ =](\d+)-(\d+)\/(\d+|\*)$/i.exec(reply.headers['content-range'] ?? '') ?? [];
  return { first: Number(first), last: Number(last), total: Number(total) };
}

/** Asks for one closed range within the file at a time, which is all that every server gets right. */
export class HttpFile implements RemoteFile {
  size = 0;
  stamp?: Stamp;
  private readonly agents = {
    'http:': new http.Agent({ keepAlive: true, maxSockets: MOST_CONNECTIONS }),
    'https:': new https.Agent({ keepAlive: true, maxSockets: MOST_CONNECTIONS }),
  };
  /** Where the last redirection led. Forgotten after a failure, so that a redirector can choose another server. */
  private target: URL;
  /** By server, since replicas have tags of their own. */
  private readonly versions = new Map<string, string>();
  private whole: Uint8Array | undefined;
  private isClosed = false;

  private constructor(private readonly url: URL) {
    this.target = url;
  }

  static async open(url: URL): Promise<HttpFile> {
    const file = new HttpFile(url);
    try {
      await file.findSize();
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  async fetch(offset: number, length: number): Promise<Uint8Array> {
    if (this.whole) return this.whole.subarray(offset, offset + length);
    const wasRedirected = this.target !== this.url;
    let reply: IncomingMessage | undefined;
    try {
      reply = await this.request('GET', `bytes=${offset}-${offset + length - 1}`);
      this.checkReply(reply, offset, length);
      return await readBody(reply, length);
    } catch (error) {
      reply?.destroy();
      this.target = this.url;
      // The signed address that a redirection gave may simply have expired.
      if (wasRedirected && error instanceof TransferError)
        throw new TransferError(error.message, 'passing', error.hint);
      throw error;
    }
  }

  close(): void {
    this.isClosed = true;
    for (const agent of Object.values(this.agents)) agent.destroy();
  }

  /** By a GET, since a signed URL is good for one method only. */
  private async findSize(): Promise<void> {
    const reply = await this.request('GET', 'bytes=0-0');
    const { etag, 'last-modified': modified = '', date = '' } = reply.headers;
    if (etag ?? modified) this.stamp = stampOf([etag, modified], Date.parse(modified), Date.parse(date) || undefined);
    if (reply.statusCode === 416) return;
    if (reply.statusCode === 200) {
      this.size = Number(reply.headers['content-length']);
      if (!(this.size <= LARGEST_WHOLE_FILE)) {
        throw new TransferError('The server does not send parts of files.', 'lasting', 'Download the file first.');
      }
      this.whole = await readBody(reply, this.size);
      return;
    }
    if (reply.statusCode !== 206) throw explainStatus(reply.statusCode ?? 0);
    this.size = contentRangeOf(reply).total;
    if (this.size === 0) return;
    await readBody(reply, 1);
    if (Number.isSafeInteger(this.size)) return;
    const head = (await this.request('HEAD')).resume();
    this.size = head.statusCode === 200 ? Number(head.headers['content-length']) : NaN;
    if (!Number.isSafeInteger(this.size)) throw new TransferError("The server won't tell the file's size.", 'lasting');
  }

  private checkReply(reply: IncomingMessage, offset: number, length: number): void {
    const status = reply.statusCode ?? 0;
    if (status === 200 && length === this.size) return;
    if (status !== 200 && status !== 206) throw explainStatus(status);
    const { first, last, total } = contentRangeOf(reply);
    if (!Number.isNaN(total) && total !== this.size) throw changedOnServer();
    if (first !== offset || last !== offset + length - 1) {
      throw new TransferError('The server sent another part of the file than was asked for.', 'passing');
    }
  }

  private async request(method: string, range?: string): Promise<IncomingMessage> {
    let url = this.target;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const reply = await this.send(url, method, range);
      const { location } = reply.headers;
      if (!REDIRECT_STATUSES.has(reply.statusCode ?? 0) || location === undefined) {
        this.target = url;
        if (reply.statusCode === 200 || reply.statusCode === 206) this.checkContent(reply, url);
        return reply;
      }
      reply.destroy();
      if (!URL.canParse(location, url.href) || !Object.hasOwn(this.agents, new URL(location, url).protocol)) {
        throw new TransferError('The server redirects to something that is not an HTTP address.', 'lasting');
      }
      url = new URL(location, url);
      if (url.origin === this.url.origin) [url.username, url.password] = [this.url.username, this.url.password];
    }
    throw new TransferError(`The server redirects more than ${MOST_REDIRECTS} times.`, 'lasting');
  }

  private checkContent(reply: IncomingMessage, url: URL): void {
    const { etag, 'last-modified': modified, 'content-encoding': encoding = 'identity' } = reply.headers;
    const version = etag ?? modified ?? '';
    if (!this.versions.has(url.origin)) this.versions.set(url.origin, version);
    if (this.versions.get(url.origin) === version && encoding === 'identity') return;
    reply.destroy();
    throw encoding === 'identity' ? changedOnServer() : new TransferError('The server re-encodes the file.', 'lasting');
  }

  private send(url: URL, method: string, range?: string): Promise<IncomingMessage> {
    const timeout = timeoutSeconds() * 1000;
    const isSecure = url.protocol === 'https:';
    // XRootD knows these names only with their capitals, and would send the whole file.
    const headers = { 'User-Agent': 'eventloom', 'Accept-Encoding': 'identity', ...(range && { Range: range }) };
    return new Promise<IncomingMessage>((resolve, reject) => {
      if (this.isClosed) throw closed();
      let reply: IncomingMessage | undefined;
      const agent = this.agents[isSecure ? 'https:' : 'http:'];
      const request = (isSecure ? https : http).request(url, { method, headers, agent, timeout });
      request.on('response', (message) => resolve((reply = message)));
      request.on('timeout', () => (reply ?? request).destroy(silence()));
      request.on('error', reject).end();
    }).catch((error: unknown) => {
      throw explainConnection(error);
    });
  }
}
