// A row's score must not depend on the rows that are scored with it, or else a cache could change a number.
import { join } from 'node:path';
import { readMetaFile } from '../../../core/output/meta-file.js';
import { succeed } from '../../support/cli.js';
import { describeWithPeers, python, scratch } from '../../support/environment.js';
import { writeRootFile } from '../../support/write-trees.js';

const MODELS = `
import onnx, sys
for name, rows in {"any": "N", "one": 1, "seven": 7}.items():
    graph = f"(float[{rows}, 1] x) => (float[{rows}, 1] y) {{ a = Softplus(x) b = Sin(a) y = Selu(b) }}"
    onnx.save(onnx.parser.parse_model(f'<ir_version: 8, opset_import: ["": 17]> graph {graph}'), f"{sys.argv[1]}/{name}.onnx")
print(0)`;

const ANALYSIS = `
fileList: a.root
taskSize: 0.001
cache: cache
onnxConfig:
  - { name: all, file: any.onnx, inputVariables: x }
  - { name: some, file: any.onnx, inputVariables: x, runVar: x > 0 }
  - { name: one, file: one.onnx, inputVariables: x }
  - { name: seven, file: seven.onnx, inputVariables: x }
histogramConfig:
  - { name: agree, variable: all == some || x <= 0, bins: 2, lowerBound: 0, upperBound: 2 }
  - { name: ofOne, variable: one, bins: 2, lowerBound: 0, upperBound: 2 }
  - { name: ofSeven, variable: seven, bins: 2, lowerBound: 0, upperBound: 2 }
`;

describeWithPeers('a network', () => {
  test('gives a row the same bits in any company, and is not cached where that is not sure', async () => {
    const folder = scratch({ 'a.yaml': ANALYSIS });
    python(MODELS, folder);
    const x = Array.from({ length: 6000 }, (_, i) => 5 * Math.sin(i * i));
    const Events = [{ name: 'x', type: 'float64', depth: 0, data: x }];
    writeRootFile(join(folder, 'a.root'), { Events }, { clusterSize: 15, algorithm: 'none' });
    succeed(folder, 'run', 'a.yaml');
    expect([...(await readMetaFile(join(folder, 'a_meta.root'))).get('agree').sumw]).toEqual([0, 0, 6000, 0]);
    expect(succeed(folder, 'run', 'a.yaml').stdout).toContain('Reused all but ofSeven for 6000 events');
  });
});
