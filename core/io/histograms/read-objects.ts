import { EventloomError, suggestName } from '../../errors.js';
import type { Histogram } from '../../hist/histogram.js';
import type { MetaObject } from '../../results/entry.js';
import { locateDamage } from '../damage.js';
import type { Key } from '../root/key.js';
import { isFolder, RootFile } from '../root/root-file.js';
import { openByteSource } from '../sources/open-source.js';
import { isHistogramClass, isProfileClass, parameterParser, parseHistogram, parseTNamed } from './parse-histogram.js';
import { RecordReader } from './record-reader.js';

async function withKeys<T>(location: string, use: (file: RootFile, keys: [string, Key][]) => Promise<T>): Promise<T> {
  const source = await openByteSource(location);
  try {
    const file = await RootFile.open(source);
    const keys = [...(await file.allKeys())].filter(([, key]) => !isFolder(key));
    return await use(file, keys);
  } catch (error) {
    throw locateDamage(error, location, 'The list of contents');
  } finally {
    await source.close();
  }
}

async function parse<T>(file: RootFile, path: string, key: Key, read: (reader: RecordReader) => T): Promise<T> {
  try {
    return read(new RecordReader(await file.read(key)));
  } catch (error) {
    throw locateDamage(error, file.source.location, `The object "${path}"`);
  }
}

export function isMetaClass(className: string): boolean {
  return className === 'TNamed' || isHistogramClass(className) || isProfileClass(className);
}

function readMetaObject(file: RootFile, path: string, key: Key): Promise<MetaObject> {
  const read = (reader: RecordReader): MetaObject =>
    key.className === 'TNamed'
      ? { kind: 'text', text: parseTNamed(reader).title }
      : parseHistogram(reader, key.className);
  return parse(file, path, key, read);
}

/** A histogram, a TNamed, or the number of a TParameter. Nothing for any other class. */
export async function readStored(file: RootFile, path: string, key: Key): Promise<MetaObject | number | undefined> {
  if (isMetaClass(key.className) && !isProfileClass(key.className)) return readMetaObject(file, path, key);
  const readParameter = parameterParser(key.className);
  return readParameter && parse(file, path, key, readParameter);
}

/** Every histogram and TNamed in a ROOT file, by path. */
export function readObjects(location: string): Promise<Map<string, MetaObject>> {
  return withKeys(location, async (file, all) => {
    const keys = all.filter(([, key]) => isMetaClass(key.className));
    file.source.prefetch?.(keys.map(([, key]) => ({ offset: key.position, length: key.totalBytes })));
    const objects = new Map<string, MetaObject>();
    for (const [path, key] of keys) objects.set(path, await readMetaObject(file, path, key));
    return objects;
  });
}

/** A TH1, TH2, TH3 or THnSparse of any number type, from a path or URL. Only a THnSparse comes back sparse. */
export function readHistogram(location: string, path: string): Promise<Histogram> {
  return withKeys(location, async (file, keys) => {
    const key = await file.findKey(path);
    if (key && isHistogramClass(key.className)) {
      return parse(file, path, key, (reader) => parseHistogram(reader, key.className));
    }
    const histograms = keys.filter(([, { className }]) => isHistogramClass(className)).map(([name]) => name);
    const reason = key
      ? `"${path}" is a ${key.className}, not a TH1, TH2, TH3 or THnSparse.`
      : `There is no histogram "${path}".`;
    throw new EventloomError(reason, { place: { file: location }, hint: suggestName(path, histograms) });
  });
}
