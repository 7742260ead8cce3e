import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { decodeText, EventloomError, parseJson, readFileBytes } from '../../core/index.js';
import { forestModel } from '../bdt/forest-model.js';
import { readLightgbm } from '../bdt/formats/lightgbm.js';
import { parseUbjson } from '../bdt/formats/ubjson.js';
import { readXgboostDump } from '../bdt/formats/xgboost-dump.js';
import { readXgboost } from '../bdt/formats/xgboost.js';
import { readGraph } from '../lwtnn/graph.js';
import { readNetwork } from '../lwtnn/network.js';
import { externalDataFiles } from '../onnx/external-data.js';
import { openOnnxModel } from '../onnx/onnx-model.js';
import { versionOf } from '../support/file-cache.js';
import { JsonNode } from '../support/json-node.js';
import { foreignError, refuseForeign, refuseSavedModel } from './foreign-formats.js';
import type { OnnxOptions } from './model-rows.js';
import type { Model } from './model.js';
import { recognizeFormat, type Format } from './recognize-format.js';
import { lwtnnGraphModel, lwtnnModel } from './row-models.js';

export interface LoadedModel {
  readonly model: Model;
  readonly format: Format;
  /** Of the file as it is on disk, followed by any files of weights that it names. */
  readonly sha256: string;
  /** False if one of those was written to while it was loaded. */
  readonly isAsHashed: boolean;
}

/** Models that hold nothing to release are kept for the thread's next sample, while their files stay the same. */
const kept = new Map<string, { readonly version: string; readonly loaded: LoadedModel }>();

/** `given` are the names of the row's features, which a text dump has no list of. */
export async function loadModel(
  path: string,
  given: readonly string[],
  options: OnnxOptions = {},
): Promise<LoadedModel> {
  const key = JSON.stringify([path, given, options.output]);
  const version = versionOf(path);
  const earlier = kept.get(key);
  if (earlier?.version === version) return earlier.loaded;

  const file = { path, featureCount: given.length };
  refuseSavedModel(file);
  const bytes = readFileBytes(path);
  refuseForeign(bytes, file);
  const format = recognizeFormat(bytes);
  const hash = createHash('sha256').update(readFileSync(path));
  if (format === 'onnx') {
    const weightFiles = externalDataFiles(bytes, path);
    const ofWeights = weightFiles.map(versionOf).join();
    for (const file of weightFiles) hash.update(readFileSync(file));
    const model = await openOnnxModel(bytes, options, weightFiles.length > 0 ? path : undefined);
    const isAsHashed = versionOf(path) === version && weightFiles.map(versionOf).join() === ofWeights;
    return { model, format, sha256: hash.digest('hex'), isAsHashed };
  }
  const loaded = {
    model: await readModel(format, bytes, path, given, options.output),
    format,
    sha256: hash.digest('hex'),
    isAsHashed: versionOf(path) === version,
  };
  kept.set(key, { version, loaded });
  return loaded;
}

async function readModel(
  format: Exclude<Format, 'onnx'>,
  bytes: Buffer,
  path: string,
  given: readonly string[],
  output: string | undefined,
): Promise<Model> {
  if (format === 'ubjson') return readJsonModel(new JsonNode(parseUbjson(bytes), path), path, output);
  const text = decodeText(bytes, path);
  switch (format) {
    case 'json':
      return readJsonModel(new JsonNode(parseJson(text, path), path), path, output);
    case 'xgboost-dump':
      return forestModel(readXgboostDump(text, given));
    case 'lightgbm':
      return forestModel(readLightgbm(text));
    case 'tmva':
      return (await import('../tmva/tmva-model.js')).readTmva(text);
  }
}

function readJsonModel(document: JsonNode, path: string, output: string | undefined): Model {
  if (document.get('learner').isPresent) return forestModel(readXgboost(document));
  if (document.get('nodes').isPresent) return lwtnnGraphModel(readGraph(document, output));
  if (document.get('layers').isPresent) return lwtnnModel(readNetwork(document));
  if (document.get('features_info').isPresent) throw foreignError('catBoostJson', { path, featureCount: 0 });
  const hint = document.get('corrections').isPresent
    ? 'This is a correctionlib file; it belongs in correctionConfig.'
    : 'Save a model from XGBoost or LightGBM with save_model.';
  throw new EventloomError("its JSON is neither XGBoost's nor lwtnn's", { hint });
}
