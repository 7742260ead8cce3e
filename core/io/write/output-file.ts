import { closeSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { EventloomError, messageOf } from '../../errors.js';

const BUFFER_SIZE = 1 << 20;

const FAULTS: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  ENOSPC: ['the disk is full', 'Free some space, or write to another disk.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or write to another disk.'],
  EFBIG: ['it is larger than a file may be here', 'Raise the limit (ulimit -f), or write to another disk.'],
  EACCES: ['permission is denied', 'Choose a folder that you may write to.'],
  EROFS: ['the file system is read-only', 'Choose a folder that you may write to.'],
  ENOENT: ['its folder does not exist', 'Make the folder, or choose another.'],
  EISDIR: ['it is a folder', 'Give the name of a file.'],
};

export function writeFault(error: unknown, file: string): EventloomError {
  const [cause, hint] = FAULTS[(error as NodeJS.ErrnoException).code ?? ''] ?? [messageOf(error)];
  return new EventloomError(`Can't write this file: ${cause}.`, { place: { file }, hint, cause: error });
}

/** A new local file that is mostly written from front to back. Every failure is an error that names it. */
export class OutputFile {
  /** The number of bytes so far. */
  size = 0;
  private descriptor: number | undefined;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_SIZE);
  private buffered = 0;

  /** `shownPath` is for messages, where `path` is a temporary name. */
  constructor(
    private readonly path: string,
    readonly shownPath = path,
  ) {
    this.descriptor = this.attempt(() => openSync(path, 'w'));
  }

  append(bytes: Uint8Array): void {
    if (this.buffered + bytes.length > BUFFER_SIZE) this.flush();
    if (bytes.length > BUFFER_SIZE) {
      this.write(bytes, this.size);
    } else {
      this.buffer.set(bytes, this.buffered);
      this.buffered += bytes.length;
    }
    this.size += bytes.length;
  }

  overwrite(position: number, bytes: Uint8Array): void {
    this.flush();
    this.write(bytes, position);
  }

  close(): void {
    this.flush();
    const descriptor = this.openDescriptor();
    this.descriptor = undefined;
    // A network file system may report a full disk only now.
    this.attempt(() => closeSync(descriptor));
  }

  /** Removes the file, unless it has been closed. */
  discard(): void {
    if (this.descriptor === undefined) return;
    closeSync(this.descriptor);
    this.descriptor = undefined;
    if (statSync(this.path, { throwIfNoEntry: false })?.isFile()) rmSync(this.path);
  }

  private flush(): void {
    this.write(this.buffer.subarray(0, this.buffered), this.size - this.buffered);
    this.buffered = 0;
  }

  private write(bytes: Uint8Array, position: number): void {
    const descriptor = this.openDescriptor();
    for (let done = 0; done < bytes.length;) {
      done += this.attempt(() => writeSync(descriptor, bytes, done, bytes.length - done, position + done));
    }
  }

  private openDescriptor(): number {
    if (this.descriptor === undefined) throw new Error(`${this.shownPath} has been closed.`);
    return this.descriptor;
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw writeFault(error, this.shownPath);
    }
  }
}
