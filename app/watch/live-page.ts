// Serves the report to this machine alone, and tells open pages when it has changed.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { EventloomError, messageOf } from '../../core/errors.js';
import { pageHtml, type PageContent, type Status } from '../../report/html/frame.js';

const LOOPBACK = '127.0.0.1';
/** The same each time if it is free, so that a page that was left open finds the next `watch`. */
const USUAL_PORT = 4180;
/** Another site could point a name of its own at this machine, and read the page under that. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const HEADERS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff', 'X-Frame-Options': 'DENY' };

export class LivePage {
  private readonly server = createServer((request, reply) => this.answer(request, reply));
  private readonly listeners = new Set<ServerResponse>();
  private complete?: PageContent;
  private preview?: PageContent;
  private status: Status = { kind: 'running', text: '', version: '' };

  constructor(private readonly title: string) {}

  /** Gives the page's address. */
  async listen(port?: number): Promise<string> {
    const bind = (wanted: number): Promise<unknown> => once(this.server.listen(wanted, LOOPBACK), 'listening');
    try {
      await (port === undefined ? bind(USUAL_PORT).catch(() => bind(0)) : bind(port));
    } catch (cause) {
      const isTaken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
      throw new EventloomError(`The port ${port} can't be used: ${isTaken ? 'it is taken' : messageOf(cause)}.`, {
        hint: 'Choose another with --port, or leave that out.',
        cause,
      });
    }
    return `http://${LOOPBACK}:${(this.server.address() as AddressInfo).port}/`;
  }

  showComplete(content: PageContent): void {
    [this.complete, this.preview] = [content, undefined];
    this.say('running', 'All events have been read. Writing the outputs.');
  }

  showPreview(content: PageContent, words: string): void {
    this.preview = content;
    this.say('preview', words);
  }

  showError(error: string): void {
    if (this.complete) this.preview = undefined;
    this.say(
      'failed',
      `error: ${error}${(this.complete ?? this.preview) ? '\n\nThe plots are from before this.' : ''}`,
    );
  }

  say(kind: Status['kind'], text: string): void {
    this.status = { kind, text, version: randomUUID() };
    for (const listener of this.listeners) this.notify(listener);
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private content(): PageContent {
    const { complete = { title: this.title, notices: [], sections: [] }, preview } = this;
    if (!preview) return complete;
    const rest = complete.sections.filter(({ heading }) => !preview.sections.some((own) => own.heading === heading));
    const sections = [...preview.sections, ...rest.map((section) => ({ ...section, isOutdated: true }))];
    return { ...complete, title: preview.title, sections };
  }

  private notify(listener: ServerResponse): void {
    listener.write(`retry: 1000\ndata: ${this.status.version}\n\n`);
  }

  private answer({ headers, url = '' }: IncomingMessage, reply: ServerResponse): void {
    const begin = (status: number, type: string): ServerResponse =>
      reply.writeHead(status, { ...HEADERS, 'Content-Type': `text/${type}; charset=utf-8` });
    const [path] = url.split('?');
    if (!OWN_HOST.test(headers.host ?? '')) begin(403, 'plain').end('Open this page as localhost.\n');
    else if (path === '/') begin(200, 'html').end(pageHtml(this.content(), this.status));
    else if (path !== '/changes') begin(404, 'plain').end('There is only /.\n');
    else {
      this.listeners.add(begin(200, 'event-stream').on('close', () => this.listeners.delete(reply)));
      this.notify(reply);
    }
  }
}
