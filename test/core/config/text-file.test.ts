import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseJson, readTextFile } from '../../../core/config/text-file.js';
import { scratch } from '../../support/environment.js';

const TEXT = 'label = µ “é”\nb = 2\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const read = (bytes) => readTextFile(join(scratch({ file: bytes }), 'file'));

test.each([
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16 without a mark', utf16(TEXT)],
  ['Windows-1252', Buffer.from('label = \xb5 \x93\xe9\x94\nb = 2\n', 'latin1')],
  ['two encodings', Buffer.concat([Buffer.from('label = \xb5', 'latin1'), Buffer.from(TEXT.slice(9))])],
  ['gzip', gzipSync(TEXT)],
])('%s gives the clean text', (_, bytes) => expect(read(bytes)).toBe(TEXT));

test('what is not text is named', () => {
  expect(() => read('root\0\0\xf4')).toThrow('is a ROOT file');
  expect(() => read(gzipSync(TEXT).subarray(0, 20))).toThrow('cut short');
  expect(() => readTextFile(scratch())).toThrow('it is a folder');
});

test("JSON may hold Python's NaN and Infinity", () => {
  expect(parseJson('["NaN", NaN, -Infinity]', 'f')).toEqual(['NaN', NaN, -Infinity]);
});

test.each([
  ['{\n "a": 1,\n}', /f:3:1: [^]*Remove the last comma/],
  ["{\n 'a': 1}", /f:2:2: [^]*straight double quotes/],
  ['{"a": [1, 2', /cut short/],
  ['<html>', /web page/],
])('the mistake in %j is explained', (text, message) => expect(() => parseJson(text, 'f')).toThrow(message));
