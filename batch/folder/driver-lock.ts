import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { EventloomError } from '../../core/errors.js';
import { writeFault } from '../../core/io/write/output-file.js';

const HEARTBEAT_MS = 15_000;
/** A process on another login node can be judged only by its heartbeat. */
const SILENCE_MS = 120_000;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Lets one process at a time drive a run. One that was killed does not stand in the way of the next. */
export class DriverLock {
  private heartbeat?: NodeJS.Timeout;

  constructor(private readonly path: string) {}

  /** The process that drives the run now, in words. */
  holder(): string | undefined {
    try {
      const [pid, host] = readFileSync(this.path, 'utf8').trim().split(' ');
      const isFresh = host !== undefined && Date.now() - statSync(this.path).mtimeMs < SILENCE_MS;
      return isFresh && (host !== hostname() || isAlive(Number(pid))) ? `process ${pid} on ${host}` : undefined;
    } catch {
      return undefined;
    }
  }

  take(): void {
    const holder = this.holder();
    if (holder !== undefined) {
      const hint = 'Wait for it, or end it. If it has died on another machine, try again in two minutes.';
      throw new EventloomError(`This run is already being driven by ${holder}.`, { hint });
    }
    try {
      rmSync(this.path, { force: true });
      writeFileSync(this.path, `${process.pid} ${hostname()}\n`, { flag: 'wx' });
    } catch (error) {
      throw writeFault(error, this.path);
    }
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  release(): void {
    if (!this.heartbeat) return;
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
    rmSync(this.path, { force: true });
  }

  private beat(): void {
    try {
      utimesSync(this.path, new Date(), new Date());
    } catch {
      // A file system that is away for a moment is no reason to end the run.
    }
  }
}
