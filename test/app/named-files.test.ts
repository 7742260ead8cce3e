import { join } from 'node:path';
import { namedFiles } from '../../app/named-files.js';
import { Config } from '../../core/config/config.js';
import { inputPath, list } from '../../core/config/schema.js';
import { scratch } from '../support/environment.js';

test('the files to freeze include the weights that an ONNX model keeps beside it', () => {
  const folder = scratch({ 'net.onnx': '\x08\x09\x0a\x08location\x12\x05w.bin', 'w.bin': '1', 'table.csv': 'a,b' });
  const config = Config.fromObject({ files: ['net.onnx', 'table.csv'] }, folder);
  config.get('files', list(inputPath()));
  expect(namedFiles(config)).toEqual(['net.onnx', 'w.bin', 'table.csv'].map((name) => join(folder, name)));
});
