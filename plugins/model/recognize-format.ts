import { EventloomError } from '../../core/index.js';

export type Format = 'json' | 'ubjson' | 'xgboost-dump' | 'lightgbm' | 'tmva' | 'onnx';

const KNOWN = 'Known are ONNX, XGBoost (JSON, UBJSON, text dump), LightGBM text, TMVA XML and lwtnn JSON.';
const SAVE_AS_JSON = "In Python, load it into XGBoost and call save_model('model.json').";
const EXPORT = 'Export it as ONNX, or with save_model if it is from XGBoost or LightGBM.';

const BINARY_FORMATS: readonly [RegExp, Format][] = [
  [/^7b(4c00|6c00|4900|69|55)/, 'ubjson'],
  // The first field of the protocol buffer: the version of the format.
  [/^08[01]/, 'onnx'],
];

const TEXT_FORMATS: readonly [RegExp, Format][] = [
  [/^\{/, 'json'],
  [/^tree\s+version=/, 'lightgbm'],
  [/^<(\?xml|MethodSetup|!--)/, 'tmva'],
  [/^\s*(booster\[|base_score\s*=|0\W*(\[.*<|leaf=))/m, 'xgboost-dump'],
];

/** What people hand in by mistake, by its first bytes in hexadecimal. */
const OTHER_BINARIES: readonly [RegExp, string, string][] = [
  [/^800[2-5]/, 'a Python pickle', EXPORT],
  [/^504b/, 'a zip archive', EXPORT],
  [
    /^89484446/,
    'an HDF5 file without a whole Keras model',
    'Build the network, load these weights, and export it as ONNX.',
  ],
  [
    /^.{8}54464c33/,
    'a TensorFlow Lite model',
    'Convert it with: python -m tf2onnx.convert --tflite FILE --output model.onnx',
  ],
  [/^62696e66|^.{6}3[ef].{4}0000/, "XGBoost's old binary format", SAVE_AS_JSON],
];

const OTHER_TEXTS: readonly [RegExp, string, string][] = [
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the file with "git lfs pull".'],
  [/^<(!doctype html|html)/i, 'a web page', 'Download the raw file.'],
  [/^\[\s*\{\s*"nodeid"/, 'a JSON dump, which lacks the objective', "Save the model with save_model('model.json')."],
];

export function recognizeFormat(bytes: Buffer): Format {
  if (bytes.length === 0) throw new EventloomError('the file is empty');
  const hex = bytes.toString('hex', 0, 8);
  // Byte-order marks and the zeros of UTF-16 are left out.
  const start = bytes
    .toString('latin1', 0, 2000)
    .replace(/[^\t\n\r -~]/g, '')
    .trimStart();
  const binary = BINARY_FORMATS.find(([pattern]) => pattern.test(hex));
  const otherBinary = OTHER_BINARIES.find(([pattern]) => pattern.test(hex));
  const known = binary ?? (otherBinary ? undefined : TEXT_FORMATS.find(([pattern]) => pattern.test(start)));
  if (known) return known[1];
  const [, what, hint] = otherBinary ?? OTHER_TEXTS.find(([pattern]) => pattern.test(start)) ?? [];
  throw new EventloomError(`the file is ${what ?? 'in no known format'}`, { hint: hint ?? KNOWN });
}
