import { join } from 'node:path';
import { weightsBeside } from '../../app/named-files.js';
import { scratch } from '../support/environment.js';

test('an ONNX model names the weights that it keeps beside it, and a table names nothing', () => {
  const folder = scratch({ 'net.onnx': '\x08\x09\x0a\x08location\x12\x05w.bin', 'w.bin': '1', 'table.csv': 'a,b' });
  expect(weightsBeside(join(folder, 'net.onnx'))).toEqual([join(folder, 'w.bin')]);
  expect(weightsBeside(join(folder, 'table.csv'))).toEqual([]);
});
