import { type ChildProcess, spawn } from 'node:child_process';
import { silence, timeoutSeconds, TransferError } from './patience.js';
import { clientEnvironment, CREDENTIALS_HINT } from './xrootd-client.js';

/**
 * The client's commands can only copy whole files, but with its POSIX library preloaded any program can read a range.
 * This is that program. It gets the URL in a message, which other users of the machine can't see as they can arguments.
 */
const PROGRAM = `
const fs = require('node:fs');
let file;
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', async ({ id, url, offset, length }) => {
  const call = (name, ...args) => new Promise((ok, fail) => fs[name](...args, (e, value) => (e ? fail(e) : ok(value))));
  try {
    const descriptor = await (file ??= call('open', url, 'r'));
    const bytes = Buffer.allocUnsafeSlow(length);
    let [done, count] = [0, 1];
    while (done < length && count > 0) done += count = await call('read', descriptor, bytes, done, length - done, offset + done);
    process.send({ id, bytes: bytes.subarray(0, done) });
  } catch (error) {
    process.send({ id, code: error.code });
  }
});`;

interface Reply {
  readonly id: number;
  readonly bytes?: Uint8Array;
  readonly code?: string;
}

function explainCode(code: string | undefined): TransferError {
  if (code === 'ENOENT') return new TransferError('There is no such file.', 'lasting');
  if (code === 'EACCES' || code === 'EPERM') {
    return new TransferError(`The server refuses access (${code}).`, 'lasting', CREDENTIALS_HINT);
  }
  return new TransferError(`XRootD failed to read from the server (${code}).`, 'passing');
}

/** A process that reads ranges of one file. Its first failure ends it, since a call that hangs can't be cancelled. */
export class XRootDReader {
  failure: TransferError | undefined;
  private readonly child: ChildProcess;
  private readonly pending = new Map<number, { resolve(bytes: Uint8Array): void; reject(error: Error): void }>();
  private readonly timeout = timeoutSeconds() * 1000;
  private timer: NodeJS.Timeout | undefined;
  private requests = 0;

  constructor(
    private readonly url: string,
    library: string,
  ) {
    const env = {
      ...clientEnvironment(),
      LD_PRELOAD: [library, process.env.LD_PRELOAD].filter(Boolean).join(':'),
      NODE_OPTIONS: '',
      UV_THREADPOOL_SIZE: '16',
      // Reads through io_uring would pass the library by.
      UV_USE_IO_URING: '0',
    };
    const stdio = ['ignore', 'ignore', 'ignore', 'ipc'] as const;
    this.child = spawn(process.execPath, ['-e', PROGRAM], { env, stdio: [...stdio], serialization: 'advanced' });
    const died = (): void => this.end(new TransferError('The XRootD client ended unexpectedly.', 'passing'));
    this.child.on('error', died).on('exit', died);
    this.child.on('message', ({ id, bytes, code }: Reply) => {
      if (!bytes) return this.end(explainCode(code));
      this.pending.get(id)?.resolve(bytes);
      this.pending.delete(id);
      this.watch();
    });
    // Only the timer keeps the program alive, so a file that was left open does not.
    this.child.unref();
    this.child.channel?.unref();
  }

  read(offset: number, length: number): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const id = this.requests++;
      this.pending.set(id, { resolve, reject });
      if (this.pending.size === 1) this.watch();
      this.child.send({ id, url: this.url, offset, length });
    });
  }

  end(failure: TransferError): void {
    this.failure ??= failure;
    this.child.kill('SIGKILL');
    for (const { reject } of this.pending.values()) reject(this.failure);
    this.pending.clear();
    this.watch();
  }

  private watch(): void {
    clearTimeout(this.timer);
    if (this.pending.size > 0) this.timer = setTimeout(() => this.end(silence()), this.timeout);
  }
}
