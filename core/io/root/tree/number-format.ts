import { ARRAY_OF_TYPE, type NumericType, type Values } from '../../../column.js';
import { heap } from '../../../wasm/heap.js';
import { copyInto, workspaceFor } from '../../codecs/kernels/kernels.js';

type NumericValues = Exclude<Values, string[]>;

/** How one number is stored. */
export interface NumberFormat {
  readonly type: NumericType;
  readonly bytes: number;
  /** For a number that is not simply stored big-endian. */
  readonly unpack?: (view: DataView, at: number) => number;
}

export function plainFormat(type: NumericType): NumberFormat {
  return { type, bytes: ARRAY_OF_TYPE[type].BYTES_PER_ELEMENT };
}

function parseBound(text: string): number {
  const bound = text.toLowerCase().replaceAll(' ', '');
  if (!bound.includes('pi')) return parseFloat(bound) || 0;
  const multiple = /2\*?pi|twopi/.test(bound) ? 2 : bound.includes('pi/2') ? 0.5 : bound.includes('pi/4') ? 0.25 : 1;
  return (bound.includes('-') ? -multiple : multiple) * Math.PI;
}

const reinterpreted = new DataView(new ArrayBuffer(4));

/** One byte of exponent, and two of sign and mantissa. */
function truncatedFormat(type: NumericType, bits: number): NumberFormat {
  const signBit = 1 << (bits + 1);
  const unpack = (view: DataView, at: number): number => {
    const mantissa = view.getUint16(at + 1);
    reinterpreted.setInt32(0, (view.getUint8(at) << 23) | ((mantissa & (signBit - 1)) << (23 - bits)));
    return mantissa & signBit ? -reinterpreted.getFloat32(0) : reinterpreted.getFloat32(0);
  };
  return { type, bytes: 3, unpack };
}

const FLOAT16_DEFAULT_BITS = 12;
const MOST_TRUNCATED_BITS = 14;

/** Float16_t (`float32`) or Double32_t (`float64`), whose packing is declared as `[min,max,bits]` in a title. */
export function packedFormat(type: 'float32' | 'float64', title: string): NumberFormat {
  const [, minText = '', maxText = '', bitsText = ''] = /\[([^[\],]*),([^[\],]*)(?:,([^[\]]*))?\]/.exec(title) ?? [];
  const [min, max, declaredBits] = [parseBound(minText), parseBound(maxText), parseInt(bitsText, 10)];
  const bits = declaredBits >= 2 && declaredBits <= 32 ? declaredBits : 32;
  if (min < max) {
    const steps = (bits < 32 ? 2 ** bits : 2 ** 32 - 1) / (max - min);
    return { type, bytes: 4, unpack: (view, at) => view.getUint32(at) / steps + min };
  }
  if (bits <= MOST_TRUNCATED_BITS) return truncatedFormat(type, bits);
  if (type === 'float32') return truncatedFormat(type, FLOAT16_DEFAULT_BITS);
  return { type, bytes: 4, unpack: (view, at) => view.getFloat32(at) };
}

/** C++ takes any byte but zero as true, and some programs store others than one. */
function normaliseBooleans(bytes: Uint8Array): void {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let bits = 0;
  for (let word = 0; word < words.length; word++) bits |= words[word];
  const firstInDoubt = bits & ~0x01010101 ? 0 : 4 * words.length;
  for (let index = firstInDoubt; index < bytes.length; index++) if (bytes[index] > 1) bytes[index] = 1;
}

export function viewAs(type: NumericType, { buffer, byteOffset, length }: Uint8Array): NumericValues {
  const Type = ARRAY_OF_TYPE[type];
  return new Type(buffer as ArrayBuffer, byteOffset, Math.floor(length / Type.BYTES_PER_ELEMENT));
}

/** The numbers in `bytes`, which must be aligned, and are overwritten. */
export function decodeNumbers({ type, bytes: size, unpack }: NumberFormat, bytes: Uint8Array): NumericValues {
  const length = bytes.length / size;
  if (unpack) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const values = type === 'float32' ? new Float32Array(length) : new Float64Array(length);
    for (let index = 0; index < length; index++) values[index] = unpack(view, index * size);
    return values;
  }
  if (type === 'bool') normaliseBooleans(bytes);
  if (size > 1) {
    const { kernels, input } = workspaceFor(bytes, 0);
    kernels.swapBytes(input, bytes.length, size);
    copyInto(bytes, heap().view(Uint8Array, input, bytes.length));
  }
  return viewAs(type, bytes);
}
