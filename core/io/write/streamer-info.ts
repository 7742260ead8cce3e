import type { ByteWriter } from './byte-writer.js';
import { CLASS_LAYOUTS, TARRAYD, type ClassLayout, type Member } from './class-layouts.js';
import { writeTList, writeTNamed, writeTObjArray } from './write-basics.js';

/** TVirtualStreamerInfo's type code and the size in memory. */
const BASIC_TYPES: Readonly<Record<string, readonly [code: number, size: number]>> = {
  char: [1, 1],
  short: [2, 2],
  int: [3, 4],
  float: [5, 4],
  double: [8, 8],
  'unsigned char': [11, 1],
  'unsigned short': [12, 2],
  'unsigned int': [13, 4],
  Long64_t: [16, 8],
  bool: [18, 1],
  EErrorType: [3, 4],
  'TH1::EBinErrorOpt': [3, 4],
  'TH1::EStatOverflows': [3, 4],
};
const CODE = {
  base: 0,
  counter: 6,
  bits: 15,
  countedArray: 40,
  object: 61,
  any: 62,
  objectInPlace: 63,
  objectPointer: 64,
  TString: 65,
  TObject: 66,
  TNamed: 67,
  anyPointer: 69,
} as const;
const SIZE_IN_MEMORY: Readonly<Record<string, number>> = {
  TString: 24,
  TAxis: 216,
  TObjArray: 64,
  TArrayD: 24,
  TArrayI: 24,
  'ROOT::TIOFeatures': 1,
};
const POINTER_SIZE = 8;
const STREAMER_INFO_VERSION = 9;
const ELEMENT_VERSION = 4;

interface Element {
  readonly kind: string;
  readonly name: string;
  readonly type: string;
  readonly code: number;
  readonly size: number;
  readonly title?: string;
  readonly baseChecksum?: number;
  readonly writeMore?: (out: ByteWriter) => void;
}

function baseElement(name: string): Element {
  const { version, checksum } = name === 'TArrayD' ? TARRAYD : CLASS_LAYOUTS[name];
  const code = name === 'TObject' || name === 'TNamed' ? CODE[name] : CODE.base;
  return {
    kind: 'Base',
    name,
    type: 'BASE',
    code,
    size: 0,
    baseChecksum: checksum,
    writeMore: (o) => o.int32(version),
  };
}

function memberElement({ name, type, count, inPlace }: Member, owner: string): Element {
  const { version, members } = CLASS_LAYOUTS[owner];
  if (count !== undefined) {
    const [code, size] = BASIC_TYPES[type.slice(0, -1)];
    const writeMore = (out: ByteWriter): void => void out.int32(version).string(count).string(owner);
    return { kind: 'BasicPointer', name, type, code: CODE.countedArray + code, size, title: `[${count}]`, writeMore };
  }
  if (type in BASIC_TYPES) {
    const [plain, size] = BASIC_TYPES[type];
    const code = members.some((member) => member.count === name) ? CODE.counter : name === 'fBits' ? CODE.bits : plain;
    return { kind: 'BasicType', name, type, code, size };
  }
  const isTObject = !/^(TArray|ROOT::)/.test(type);
  if (type.endsWith('*')) {
    const pointer = { name, type, size: POINTER_SIZE };
    if (!isTObject) return { ...pointer, kind: 'ObjectAnyPointer', code: CODE.anyPointer };
    if (inPlace) return { ...pointer, kind: 'ObjectPointer', code: CODE.objectInPlace, title: '->' };
    return { ...pointer, kind: 'ObjectPointer', code: CODE.objectPointer };
  }
  const value = { name, type, size: SIZE_IN_MEMORY[type] };
  if (type === 'TString') return { ...value, kind: 'String', code: CODE.TString };
  return isTObject ? { ...value, kind: 'Object', code: CODE.object } : { ...value, kind: 'ObjectAny', code: CODE.any };
}

function writeElement(out: ByteWriter, element: Element): void {
  const version = element.kind === 'Base' ? 3 : element.kind === 'ObjectAnyPointer' ? 1 : 2;
  out.pointee(`TStreamer${element.kind}`, () =>
    out.versioned(version, () => {
      out.versioned(ELEMENT_VERSION, () => {
        writeTNamed(out, element.name, element.title ?? '');
        // No member is a fixed array, and a base keeps its checksum in place of the second of the five dimensions.
        out.int32(element.code).int32(element.size).zeros(12);
        out.int32(element.baseChecksum ?? 0).zeros(12);
        out.string(element.type);
      });
      element.writeMore?.(out);
    }),
  );
}

function withDependencies(classNames: Iterable<string>): Map<string, ClassLayout> {
  const found = new Map<string, ClassLayout>();
  const visit = (name: string): void => {
    if (found.has(name) || !(name in CLASS_LAYOUTS)) return;
    const layout = CLASS_LAYOUTS[name];
    found.set(name, layout);
    layout.bases.forEach(visit);
    for (const { type } of layout.members) visit(type.replace('*', ''));
  };
  for (const name of classNames) visit(name);
  return found;
}

/** The list that tells a reader how these classes, and all that they are made of, are stored. */
export function writeStreamerInfo(out: ByteWriter, classNames: Iterable<string>): void {
  writeTList(out, [...withDependencies(classNames)], ([name, { version, checksum, bases, members }]) => {
    const elements = [...bases.map(baseElement), ...members.map((member) => memberElement(member, name))];
    out.pointee('TStreamerInfo', () =>
      out.versioned(STREAMER_INFO_VERSION, () => {
        writeTNamed(out, name, '');
        out.int32(checksum).int32(version);
        out.pointee('TObjArray', () => writeTObjArray(out, elements, (element) => writeElement(out, element)));
      }),
    );
  });
}
