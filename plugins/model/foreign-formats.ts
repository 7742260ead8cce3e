// Files that people hand in as models and that we can't read: what they are, and the lines that convert them.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { EventloomError } from '../../core/index.js';

export interface ModelFile {
  readonly path: string;
  /** How many the row gives, if any. */
  readonly featureCount: number;
}

const torchExport = (count: number | string, options: string): string =>
  `torch.onnx.export(model, (torch.zeros(2, ${count}),), "model.onnx", ${options})`;
const EAGER = 'dynamic_shapes=({0: "batch"},), external_data=False';

interface Foreign {
  readonly what: string;
  /** Beside onnx. */
  readonly needs?: string;
  /** Python, given the path as a literal and the number of features. */
  lines(path: string, count: number | string): string[];
}

const FOREIGN = {
  torchScript: {
    what: 'a TorchScript model',
    lines: (path, count) => [
      'import torch',
      'from torch.jit._serialization import load  # torch.jit.load, which PyTorch 2.16 lacks',
      `model = load(${path}, map_location="cpu").eval()`,
      torchExport(count, 'input_names=["x"], dynamic_axes={"x": {0: "batch"}}, dynamo=False'),
    ],
  },
  torchProgram: {
    what: 'a program from torch.export',
    needs: 'onnxscript',
    lines: (path) => [
      'import torch',
      `torch.onnx.export(torch.export.load(${path}), (), "model.onnx", external_data=False)`,
    ],
  },
  torchCheckpoint: {
    what: 'from torch.save, and needs the code of its network',
    needs: 'onnxscript',
    lines: (path, count) => [
      'import torch',
      'model = Network().eval()  # your own class',
      `model.load_state_dict(torch.load(${path}, map_location="cpu"))`,
      torchExport(count, EAGER),
    ],
  },
  keras: {
    what: 'a Keras model',
    needs: 'tf2onnx',
    lines: (path) => [
      'import keras',
      `model = keras.saving.load_model(${path}, compile=False)`,
      'inputs = [keras.ops.ones((1, *x.shape[1:]), x.dtype) for x in model.inputs]',
      'model(inputs if len(inputs) > 1 else inputs[0])',
      'model.export("model.onnx", format="onnx")',
    ],
  },
  savedModel: {
    what: "TensorFlow's SavedModel",
    needs: 'tf2onnx',
    lines: (path) => [
      'import subprocess, sys',
      `subprocess.run([sys.executable, "-m", "tf2onnx.convert", "--saved-model", ${path}, "--output", "model.onnx"], check=True)`,
    ],
  },
  catBoost: { what: "in CatBoost's own format", lines: (path) => catBoostLines(path) },
  catBoostJson: { what: "CatBoost's JSON", lines: (path) => catBoostLines(`${path}, format="json"`) },
} satisfies Record<string, Foreign>;

const catBoostLines = (loaded: string): string[] => [
  'import catboost',
  `catboost.CatBoost().load_model(${loaded}).save_model("model.onnx", format="onnx")`,
];

export function foreignError(kind: keyof typeof FOREIGN, { path, featureCount }: ModelFile): EventloomError {
  const { what, needs, lines }: Foreign = FOREIGN[kind];
  const code = lines(JSON.stringify(path), featureCount || 'NUMBER_OF_FEATURES').map((line) => `\n    ${line}`);
  return new EventloomError(`the file is ${what}`, {
    hint: `Export it as ONNX in Python${needs ? `, with ${needs} installed` : ''}:${code.join('')}`,
  });
}

/** A SavedModel is a folder, and may be named by the file in it. */
export function refuseSavedModel(file: ModelFile): void {
  const folder = basename(file.path) === 'saved_model.pb' ? dirname(file.path) : file.path;
  if (existsSync(join(folder, 'saved_model.pb'))) throw foreignError('savedModel', { ...file, path: folder });
}

/** By how the file begins, in hexadecimal, and a text in it, such as the name of an archive's member. */
const SIGNATURES: readonly [string, string, keyof typeof FOREIGN][] = [
  ['504b', '/constants.pkl', 'torchScript'],
  ['504b', '/archive_format', 'torchProgram'],
  ['504b', 'serialized_exported_program.json', 'torchProgram'],
  ['504b', '/data.pkl', 'torchCheckpoint'],
  ['504b', 'model.weights.', 'keras'],
  ['89484446', 'model_config', 'keras'],
  ['43424d31', '', 'catBoost'],
];

export function refuseForeign(bytes: Buffer, file: ModelFile): void {
  const start = bytes.toString('hex', 0, 4);
  const found = SIGNATURES.find(([magic, text]) => start.startsWith(magic) && bytes.includes(text));
  if (found) throw foreignError(found[2], file);
}
