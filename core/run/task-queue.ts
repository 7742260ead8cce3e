const [NEXT, TAKEN] = [0, 1];
const STOPPED = 0x7fffffff;

export class Stopped extends Error {}

/** Hands out task numbers to threads through shared memory, so that none waits for another to answer. */
export class TaskQueue {
  private readonly counters: Int32Array;

  /** Outcomes are taken in order. Threads stay within `window` tasks of that, which bounds their memory. */
  constructor(
    private readonly length: number,
    readonly window: number,
    readonly memory = new SharedArrayBuffer(8),
  ) {
    this.counters = new Int32Array(memory);
  }

  /** The task that is next in line, if any is left. */
  peek(): number | undefined {
    return this.valid(Atomics.load(this.counters, NEXT));
  }

  claim(): number | undefined {
    return this.valid(Atomics.add(this.counters, NEXT, 1));
  }

  mayStart(task: number): boolean {
    return task - this.window < Atomics.load(this.counters, TAKEN);
  }

  /** Blocks this thread, which must be a worker. */
  waitToStart(task: number): void {
    for (let taken; task - this.window >= (taken = Atomics.load(this.counters, TAKEN));) {
      Atomics.wait(this.counters, TAKEN, taken);
    }
  }

  noteTaken(count: number): void {
    Atomics.store(this.counters, TAKEN, count);
    Atomics.notify(this.counters, TAKEN);
  }

  stop(): void {
    this.noteTaken(STOPPED);
  }

  throwIfAborted(): void {
    if (Atomics.load(this.counters, TAKEN) === STOPPED) throw new Stopped();
  }

  private valid(task: number): number | undefined {
    return task < this.length && Atomics.load(this.counters, TAKEN) !== STOPPED ? task : undefined;
  }
}
