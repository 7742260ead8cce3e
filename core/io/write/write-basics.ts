import type { ByteWriter } from './byte-writer.js';
import { CLASS_LAYOUTS } from './class-layouts.js';

/** kIsOnHeap and kNotDeleted. */
const OBJECT_BITS = 0x03000000;
const ROOT_BLUE = 602;
const SOLID_FILL = 1001;

export function writeClass(out: ByteWriter, className: string, writeMembers: () => void): void {
  out.versioned(CLASS_LAYOUTS[className].version, writeMembers);
}

/** The same for an object that is held by pointer. Gives its reference. */
export function writePointee(out: ByteWriter, className: string, writeMembers: () => void): number {
  return out.pointee(className, () => writeClass(out, className, writeMembers));
}

export function writeTObject(out: ByteWriter, uniqueId = 0, bits = 0): void {
  out.int16(CLASS_LAYOUTS.TObject.version);
  out.int32(uniqueId).int32(OBJECT_BITS | bits);
}

export function writeTNamed(out: ByteWriter, name: string, title: string, bits = 0): void {
  writeClass(out, 'TNamed', () => {
    writeTObject(out, 0, bits);
    out.string(name).string(title);
  });
}

export function writeTList<T>(out: ByteWriter, items: readonly T[], writeItem: (item: T) => void): void {
  writeClass(out, 'TList', () => {
    writeTObject(out);
    out.string('').int32(items.length);
    for (const item of items) {
      writeItem(item);
      out.string(''); // Its drawing option.
    }
  });
}

export function writeTObjArray<T>(
  out: ByteWriter,
  items: readonly T[] = [],
  writeItem: (item: T, index: number) => void = () => {},
): void {
  writeClass(out, 'TObjArray', () => {
    writeTObject(out);
    out.string('').int32(items.length).int32(0);
    items.forEach(writeItem);
  });
}

export function writeTArrayD(out: ByteWriter, values: Float64Array | readonly number[] = []): void {
  out.int32(values.length);
  if (values.length > 0) out.values(ArrayBuffer.isView(values) ? values : Float64Array.from(values));
}

export function writeTAttFill(out: ByteWriter): void {
  writeClass(out, 'TAttFill', () => out.int16(0).int16(SOLID_FILL));
}

/** ROOT's default line, fill and marker. */
export function writeStyle(out: ByteWriter): void {
  writeClass(out, 'TAttLine', () => out.int16(ROOT_BLUE).int16(1).int16(1));
  writeTAttFill(out);
  writeClass(out, 'TAttMarker', () => out.int16(1).int16(1).float32(1));
}
