// Runs an analysis again whenever one of its files is saved. Each run is in another process, which a save can end at once.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { expandPath } from '../../core/config/paths.js';
import { ConfigError } from '../../core/errors.js';
import { packagePath } from '../../core/package-root.js';
import { listSome } from '../../core/wording.js';
import { shownPath } from '../terminal.js';
import { LivePage } from './live-page.js';
import type { RunnerMessage } from './messages.js';
import { SavedFiles } from './saved-files.js';

/** For clearing away unfinished outputs. Code that never returns does not hear the signal. */
const GRACE_MS = 1000;

class Watch {
  private readonly saved = new SavedFiles((paths) => this.restart(paths));
  private runner?: ChildProcess;
  private isRunning = false;
  private began = 0;
  /** Those of the run at hand. */
  private files = new Set<string>();
  private readonly code = new Set<string>();
  private turn = Promise.resolve();

  constructor(
    private readonly config: string,
    private readonly runnerArguments: readonly string[],
    private readonly page: LivePage,
    private readonly address: string,
  ) {
    this.saved.add([config]);
    this.start('Running.');
  }

  async close(): Promise<void> {
    this.saved.close();
    await this.turn;
    await this.dismissRunner();
    this.page.close();
  }

  private restart(paths: readonly string[]): void {
    const words = `${listSome(paths.map(shownPath))} changed.`;
    this.turn = this.turn.then(async () => {
      const wasRunning = this.isRunning;
      // Node keeps the libraries that it has loaded.
      if (wasRunning || paths.some((path) => this.code.has(path))) await this.dismissRunner();
      console.error(`${wasRunning && process.stderr.isTTY ? '\r\x1b[K' : ''}\n${words} Running again.`);
      this.start(`${words} Running again; what is shown is from before.`);
    });
  }

  private start(words: string): void {
    [this.isRunning, this.began, this.files] = [true, Date.now(), new Set([this.config])];
    this.page.say('running', words);
    // A process that has died says so by its exit.
    (this.runner ??= this.newRunner()).send('run', () => undefined);
  }

  private newRunner(): ChildProcess {
    const runner = fork(packagePath('dist', 'eventloom.js'), this.runnerArguments, {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      serialization: 'advanced',
    });
    const die = (how: string): void => {
      if (this.runner !== runner) return;
      this.runner = undefined;
      if (this.isRunning) this.end(`The run died: ${how}.`);
    };
    runner.on('message', (message: RunnerMessage) => this.runner === runner && this.hear(message));
    runner.on('error', ({ message }) => die(message));
    return runner.on('exit', (status, signal) => die(signal ?? `it exited with status ${status}`));
  }

  private async dismissRunner(): Promise<void> {
    const { runner } = this;
    this.runner = undefined;
    if (!runner?.kill()) return;
    const timer = setTimeout(() => runner.kill('SIGKILL'), GRACE_MS);
    await once(runner, 'exit');
    clearTimeout(timer);
  }

  private hear(message: RunnerMessage): void {
    if ('files' in message) {
      for (const path of message.files) this.files.add(path);
      for (const path of message.code) this.code.add(path);
      this.saved.add(message.files, this.began);
    } else if ('content' in message) {
      if (message.preview === undefined) this.page.showComplete(message.content);
      else this.page.showPreview(message.content, message.preview);
    } else {
      if (message.isSpent) void this.dismissRunner();
      this.end(message.error);
    }
  }

  private end(error?: string): void {
    this.isRunning = false;
    if (error === undefined) {
      // After a failure, the files that it did not get to may still be part of the analysis.
      this.saved.keepOnly(this.files);
      this.page.say('done', `Up to date, as of ${new Date().toTimeString().slice(0, 8)}.`);
    } else {
      console.error(`error: ${error}`);
      this.page.showError(error);
    }
    console.error(`Waiting for changes. The report is at ${this.address}`);
  }
}

/** Returns on Ctrl-C. `runnerArguments` are those of the command that calls `serveRuns`. */
export async function watch(path: string, runnerArguments: readonly string[], port?: number): Promise<void> {
  const config = resolve(expandPath(path));
  if (!existsSync(config)) throw new ConfigError('There is no such file.', { place: { file: path } });
  const page = new LivePage(basename(config));
  const address = await page.listen(port);
  console.log(`Watching ${shownPath(config)}. Open ${address} for the report; Ctrl-C ends this.`);
  const watching = new Watch(config, runnerArguments, page, address);
  await new Promise((end) => ['SIGHUP', 'SIGINT', 'SIGTERM'].forEach((signal) => process.on(signal, end)));
  await watching.close();
}
