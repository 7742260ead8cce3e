import type * as Ort from 'onnxruntime-node';
import { EventloomError, messageOf } from '../../core/index.js';
import type { OnnxOptions } from '../model/model-rows.js';

export type Runtime = typeof Ort;

/** Its errors reach the user as ours, and not also through its own log. */
export const FATAL_ONLY = 4;

/** Packing so few weights anew in each call takes no time worth saving. */
const SMALL_FILE = 2 ** 17;

export async function loadRuntime(): Promise<Runtime> {
  // The runtime reports its use to its maker unless told not to. Workers inherit this from the main thread.
  process.env.ORT_DISABLE_TELEMETRY ??= '1';
  try {
    const runtime = await import('onnxruntime-node');
    runtime.env.logLevel = 'fatal';
    return runtime;
  } catch (cause) {
    throw new EventloomError(`it needs the package onnxruntime-node, which did not load (${firstLine(cause)})`, {
      hint:
        'Where Eventloom is installed, run: ONNXRUNTIME_NODE_INSTALL=skip npm install onnxruntime-node\n  ' +
        'Without that variable the package downloads CUDA, and npm drops it in silence when that fails.',
      cause,
    });
  }
}

function firstLine(error: unknown): string {
  return messageOf(error).split('\n')[0];
}

/** The runtime's message on one line, without the places in its own source code. */
export function reasonOf(error: unknown): string {
  return messageOf(error)
    .replace(/\S+\.(cc|h):\d+ .*?\)( const)? (\[with .*?\] )?/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** `source` is a path or the file's content. */
export async function createSession(
  runtime: Runtime,
  source: string | Uint8Array,
  { useCuda, cudaDeviceId }: OnnxOptions,
): Promise<Ort.InferenceSession> {
  const options: Ort.InferenceSession.SessionOptions = {
    // Each worker has a session of its own, and the workers fill the cores.
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
    logSeverityLevel: FATAL_ONLY,
    executionProviders: useCuda ? [{ name: 'cuda', deviceId: cudaDeviceId }] : ['cpu'],
    // Packed weights are padded to 16 columns, so a last layer of one neuron costs as much as one of 16.
    extra: { session: { disable_prepacking: typeof source !== 'string' && source.length < SMALL_FILE ? '1' : '0' } },
  };
  try {
    return await runtime.InferenceSession.create(source as string, options);
  } catch (cause) {
    const hint = useCuda
      ? 'useCuda needs a GPU, and onnxruntime-node installed with its CUDA libraries.'
      : `The file is damaged, or newer than onnxruntime-node ${runtime.env.versions.node}. Export it again.`;
    throw new EventloomError(`ONNX Runtime cannot load it: ${reasonOf(cause)}`, { hint, cause });
  }
}
