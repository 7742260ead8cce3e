import { TensorFiller } from '../../../plugins/onnx/fill-tensor.js';
import { layOutInputs } from '../../../plugins/onnx/input-layout.js';
import { inputTensors } from '../../../plugins/onnx/tensors.js';

const EVENTS = {
  pt: [[1, 2, 3, 4], [5], []],
  eta: [[-1, -2, -3, -4], [-5], []],
  'pt > 0': [[1, 1, 1, 1], [1], []],
  muons: [[7], [8], [9]],
  met: [10, 20, 30],
  ht: [0.5, NaN, 300],
  event: [2n ** 60n + 1n, 2n, 3n],
};

function columnOf(text) {
  const rows = EVENTS[text];
  const values = typeof rows[0] === 'bigint' ? BigInt64Array.from(rows) : Float64Array.from(rows.flat());
  if (!Array.isArray(rows[0])) return { values };
  return { values, offsets: Int32Array.from([0, 1, 2, 3], (end) => rows.slice(0, end).flat().length) };
}

/** The rows of each tensor, as text. */
function fill(shapes, texts, options = {}, type = 'float32') {
  const tensors = shapes.map((shape, index) => ({ name: `in${index}`, type, shape, isOpen: [], firstAxis: 1 }));
  const features = texts.map((text) => ({
    text,
    isArray: Array.isArray(EVENTS[text][0]),
    isBoolean: text.includes('>'),
  }));
  return layOutInputs(tensors, features, options).map((layout, index) => {
    const data = new TensorFiller(tensors[index], layout, texts).prepare(texts.map(columnOf))(0, 3, 3);
    return [0, 1, 2].map((row) => data.subarray((row * data.length) / 3, ((row + 1) * data.length) / 3).join(' '));
  });
}

test.each([
  ['single values', [[2]], ['met', 'ht'], {}, [['10 0.5', '20 NaN', '30 300']]],
  ['an array is cut or padded', [[3]], ['pt'], {}, [['1 2 3', '5 0 0', '0 0 0']]],
  ['objects, then fields', [[3, 2]], ['pt', 'eta'], {}, [['1 -1 2 -2 3 -3', '5 -5 0 0 0 0', '0 0 0 0 0 0']]],
  ['fields, then objects', [[2, 3]], ['pt', 'met'], {}, [['1 2 3 10 10 10', '5 0 0 20 0 0', '0 0 0 0 0 0']]],
  ['a square', [[2, 2]], ['pt', 'eta'], { objectAxis: 2 }, [['1 2 -1 -2', '5 0 -5 0', '0 0 0 0']]],
  [
    'a mask pads with 0',
    [[2], [1, 2]],
    ['pt', 'pt > 0'],
    { paddingValue: [-9] },
    [
      ['1 2', '5 -9', '-9 -9'],
      ['1 1', '1 0', '0 0'],
    ],
  ],
  [
    'unless told otherwise',
    [[2], [2]],
    ['pt', 'pt > 0'],
    { paddingValue: [0, 3] },
    [
      ['1 2', '5 0', '0 0'],
      ['1 1', '1 3', '3 3'],
    ],
  ],
  [
    'arrays of one length in a row',
    [[5]],
    ['pt', 'met', 'muons'],
    { paddingSize: 2 },
    [['1 2 10 7 0', '5 0 20 8 0', '0 0 30 9 0']],
  ],
  ['padding at the end', [[3]], ['met'], { paddingSize: 3 }, [['10 0 0', '20 0 0', '30 0 0']]],
  [
    'a short array takes nothing from the next',
    [[2], [2]],
    ['pt', 'met', 'ht'],
    {},
    [
      ['1 2', '5 0', '0 0'],
      ['10 0.5', '20 NaN', '30 300'],
    ],
  ],
])('%s', (_, shapes, texts, options, expected) => {
  expect(fill(shapes, texts, options)).toEqual(expected);
});

test.each([4, 5, 11])('%i single values are rounded to floats, in calls of any length', (size) => {
  const tensor = { name: 'x', type: 'float32', shape: [size], isOpen: [], firstAxis: 1 };
  const features = Array.from({ length: size }, () => ({ text: 'x', isArray: false, isBoolean: false }));
  const valueAt = (row, column) => (row === 5 ? [NaN, 1e300, -1e-300][column % 3] : row + column / 7);
  const columns = features.map((_, column) => ({
    values: Float64Array.from({ length: 99 }, (_, row) => valueAt(row, column)),
  }));
  const fill = new TensorFiller(tensor, layOutInputs([tensor], features, {})[0], []).prepare(columns);
  // The last call is for a fixed batch of seven, which is filled up with its first row.
  for (const [first, end, length] of [
    [0, 1, 1],
    [1, 98, 97],
    [2, 4, 2],
    [96, 99, 7],
  ]) {
    const rows = Array.from({ length }, (_, row) => (first + row < end ? first + row : first));
    const expected = rows.flatMap((row) => features.map((_, column) => Math.fround(valueAt(row, column))));
    expect([...fill(first, end, length)]).toEqual(expected);
  }
});

test('64-bit integers stay exact', () => {
  expect(fill([[2]], ['event', 'met'], {}, 'int64')).toEqual([['1152921504606846977 10', '2 20', '3 30']]);
});

test.each([
  [/"in0" \[3\] takes 3 values for a row, but was given 2 \(met, ht\)/, [[3]], ['met', 'ht']],
  [/takes 1 values for a row, but was given 2/, [[1]], ['met', 'ht']],
  [/perObject/, [[2]], ['pt', 'eta']],
  [/an array for each field/, [[5, 3]], ['pt', 'eta']],
  [/objectAxis to 1 or 2/, [[2, 2]], ['pt', 'eta']],
  [/"in0" \[2\], "in1" \[2\] for a row, but was given 3/, [[2], [2]], ['met', 'ht', 'met']],
  [/pt has 4 elements and muons has 1/, [[3, 2]], ['pt', 'muons']],
  [/takes 5 values, but an event has 2/, [[5]], ['pt', 'muons']],
  [/takes int32, but ht is 0.5/, [[1]], ['ht'], 'int32'],
  [/takes uint8, but eta is -1/, [[2]], ['eta'], 'uint8'],
  [/takes int32, but event is/, [[1]], ['event'], 'int32'],
  [/takes bool, but met is 10/, [[1]], ['met'], 'bool'],
])('refuses with %s', (message, shapes, texts, type = 'float32') => {
  expect(() => fill(shapes, texts, {}, type)).toThrow(message);
});

test('open lengths come from inputShapes or paddingSize, within a limit', () => {
  const shapeWith = (options) =>
    inputTensors([{ name: 'x', isTensor: true, type: 'float32', shape: ['n', 'p', 4] }], options)[0].shape;
  expect(shapeWith({ paddingSize: 7 })).toEqual([1, 7, 4]);
  expect(shapeWith({ inputShapes: [[1, 10, 4]] })).toEqual([1, 10, 4]);
  expect(() => shapeWith({})).toThrow(/\[n, p, 4\].*\n.*paddingSize/);
  expect(() => shapeWith({ inputShapes: [[1, 10, 5]] })).toThrow('but inputShapes has 1x10x5');
  expect(() => shapeWith({ paddingSize: 1e9 })).toThrow('from 1 to 16777216');
});
