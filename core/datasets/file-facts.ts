// What is known of an event file without reading an event: which file it is, and what it stands for.
import { ConfigError } from '../errors.js';
import type { InputFile } from '../io/open-input.js';
import type { Stamp } from '../io/sources/stamp.js';
import { readGenerated, type Generated } from './generated.js';
import type { SampleDescription } from './sample.js';
import { decodeSkimRecord, RECORD_PATH, SELECTION_PATH, type Origin } from './skim-record.js';

/** All but the location is unknown of a file that was not opened. */
export interface FileFacts {
  readonly location: string;
  /** ROOT's, which a copy keeps. */
  readonly uuid?: string;
  readonly stamp?: Stamp;
  readonly tree?: string;
  readonly bytes?: number;
  readonly entries?: number;
  readonly generated?: Generated;
  readonly isSkim?: boolean;
  /** Of a skim. */
  readonly origins?: readonly Origin[];
}

async function generatedFor(
  file: InputFile,
  sample: SampleDescription,
  isSkim: boolean,
): Promise<Generated | undefined> {
  const { dtype, fields, dataset } = sample;
  const source = dataset && fields.sum_weights_branch?.toString();
  // With sum_weights a stored sum is needed only if part of the sample goes unread, so it need not be there.
  const isNeeded = dataset?.isNormalized === true && fields.sum_weights === undefined;
  if (dtype === 'data' || !(dataset || isSkim)) return undefined;
  return readGenerated(file, source, dataset?.place).catch((error: unknown) => {
    if (isNeeded || !(error instanceof ConfigError)) throw error;
    return undefined;
  });
}

/** The tree itself is not opened, which would cost far more. */
export async function factsOf(
  file: InputFile,
  location: string,
  sample: SampleDescription,
  tree: string | undefined,
): Promise<FileFacts> {
  const [record, selection] = [await file.readStored(RECORD_PATH), await file.readStored(SELECTION_PATH)];
  const textOf = (stored: typeof record): string | undefined =>
    typeof stored === 'object' && stored.kind === 'text' ? stored.text : undefined;
  const [recorded, isSkim] = [textOf(record), textOf(selection) !== undefined];
  return {
    location,
    uuid: file.uuid,
    stamp: file.stamp,
    tree: tree ?? (await file.defaultTable()),
    bytes: file.bytes,
    generated: await generatedFor(file, sample, isSkim),
    ...(isSkim && { isSkim }),
    ...(recorded !== undefined && { origins: decodeSkimRecord(recorded, file.location) }),
  };
}
