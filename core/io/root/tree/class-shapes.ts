// The shapes of C++ types, from their names and the file's descriptions of its classes.
import type { NumericType } from '../../../column.js';
import type { ClassDescription, MemberDescription } from '../class-description.js';
import { packedFormat } from './number-format.js';
import { Role, type ElementRecord } from './records.js';
import { fixedArray, numberShape, opaque, plainRecord, STRING, type Member, type Shape } from './shape.js';

/** ROOT's code for each type of number, and its names in C++. */
const NUMBERS: readonly (readonly [NumericType, number[], string])[] = [
  ['bool', [18], 'bool,Bool_t'],
  ['int8', [1, 10], 'char,signed char,Char_t,int8_t'],
  ['uint8', [11], 'unsigned char,UChar_t,uint8_t'],
  ['int16', [2], 'short,Short_t,int16_t'],
  ['uint16', [12], 'unsigned short,UShort_t,uint16_t'],
  ['int32', [3, 6], 'int,Int_t,int32_t'],
  ['uint32', [13], 'unsigned int,unsigned,UInt_t,uint32_t'],
  ['int64', [4, 16], 'long,long long,Long_t,Long64_t,int64_t'],
  ['uint64', [14, 17], 'unsigned long,unsigned long long,ULong_t,ULong64_t,uint64_t,size_t'],
  ['float32', [5], 'float,Float_t'],
  ['float64', [8], 'double,Double_t'],
];
const TYPE_OF_CODE = new Map(NUMBERS.flatMap(([type, codes]) => codes.map((code) => [code, type] as const)));
const TYPE_OF_NAME = new Map(
  NUMBERS.flatMap(([type, , names]) => names.split(',').map((name) => [name, type] as const)),
);

/** TStreamerInfo's other codes. */
const Code = {
  cString: 7,
  double32: 9,
  bits: 15,
  float16: 19,
  /** Added to a number's code for an array of fixed size, and twice for one of counted size. */
  array: 20,
  object: 61,
  anyObject: 62,
  tString: 65,
  tObject: 66,
  tNamed: 67,
} as const;
const INLINE_OBJECT_CODES = new Set<number>([Code.object, Code.anyObject, Code.tString, Code.tObject, Code.tNamed]);

const T_OBJECT = plainRecord({ shape: fixedArray([6], numberShape('uint8')) }, { shape: { kind: 'bits' } });
const tArray = (type: NumericType): Shape => ({ kind: 'list', item: numberShape(type) });

/** Classes that stream themselves otherwise than their description says. */
const HANDWRITTEN = new Map<string, Shape>([
  ['string', STRING],
  ['TString', STRING],
  ['TObject', T_OBJECT],
  ['TRef', plainRecord({ shape: T_OBJECT }, { shape: numberShape('uint16') })],
  ['TDatime', numberShape('uint32')],
  ['TArrayC', tArray('int8')],
  ['TArrayS', tArray('int16')],
  ['TArrayI', tArray('int32')],
  ['TArrayL', tArray('int64')],
  ['TArrayL64', tArray('int64')],
  ['TArrayF', tArray('float32')],
  ['TArrayD', tArray('float64')],
  ...['TClonesArray', 'TObjArray', 'TRefArray', 'TList', 'THashList', 'TMap'].map(
    (name) => [name, opaque(`it is a ${name} that was not split into branches`)] as const,
  ),
]);

const SEQUENCE = /^(vector|list|deque|forward_list|(unordered_)?(multi)?set|ROOT::VecOps::RVec|ROOT::RVec)$/;
const MAP = /^(unordered_)?(multi)?map$/;
const DEEPEST_TYPE = 20;
const MOST_MEMBERS = 100_000;

/** `map<int,vector<int> >` gives `map`, `int` and `vector<int>`. */
function splitTemplate(typeName: string): [name: string, ...parameters: string[]] {
  const open = typeName.indexOf('<');
  if (open < 0 || !typeName.endsWith('>')) return [typeName];
  const parameters = [''];
  let depth = 0;
  for (const character of typeName.slice(open + 1, -1)) {
    depth += character === '<' ? 1 : character === '>' ? -1 : 0;
    if (character === ',' && depth === 0) parameters.push('');
    else parameters[parameters.length - 1] += character;
  }
  return [typeName.slice(0, open), ...parameters];
}

const tidy = (typeName: string): string => typeName.replace(/\bstd::|\bconst /g, '').trim();

/** Numbers, strings and vectors of them, for which the file's descriptions need not be loaded. */
export function isBuiltIn(typeName: string): boolean {
  const innermost = typeName.replace(/vector<|\s*>/g, '');
  return TYPE_OF_NAME.has(innermost) || HANDWRITTEN.get(innermost) === STRING;
}

function numberOfCode(code: number, title: string): Shape | undefined {
  if (code === Code.float16) return { kind: 'number', format: packedFormat('float32', title) };
  if (code === Code.double32) return { kind: 'number', format: packedFormat('float64', title) };
  if (code === Code.bits) return { kind: 'bits' };
  const type = TYPE_OF_CODE.get(code);
  return type && numberShape(type);
}

export class ClassShapes {
  private depth = 0;
  /** Classes that hold each other several times over would unfold without bound. */
  private membersLeft = MOST_MEMBERS;

  constructor(private readonly classes: readonly ClassDescription[]) {}

  /** Whether a branch holds a base class of its object, and not a member. */
  isBaseClass(branch: ElementRecord): boolean {
    return this.memberOf(branch)?.fTypeName === 'BASE';
  }

  /** The shape of an entry of a branch that has no branches of its own. */
  ofBranch(branch: ElementRecord): Shape {
    const { className, member, role } = branch;
    if (member < 0) return this.ofWhole(className, role, this.descriptionOf(branch));

    const element = this.memberOf(branch);
    if (!element) return opaque(`the file does not describe its class, ${className}`);
    const inCollection = role === Role.clonesMember || role === Role.collectionMember;
    const shape = this.ofMember(element, []);
    if (shape.kind !== 'counted') return inCollection ? { kind: 'rest', item: shape } : shape;
    if (inCollection) return opaque('it is a counted array inside each object of a collection');
    return plainRecord({ shape: numberShape('uint8') }, { name: '', shape: { kind: 'rest', item: shape.item } });
  }

  private descriptionOf({ className, classVersion, checksum }: ElementRecord): ClassDescription | undefined {
    const versions = this.versionsOf(className);
    return (
      versions.find(({ fCheckSum }) => fCheckSum === checksum) ??
      versions.find(({ fClassVersion }) => fClassVersion === classVersion) ??
      // Among several versions a guess could give one member's numbers under another's name.
      (versions.length === 1 ? versions[0] : undefined)
    );
  }

  private memberOf(branch: ElementRecord): MemberDescription | undefined {
    return branch.member < 0 ? undefined : this.descriptionOf(branch)?.fElements.arr[branch.member];
  }

  private versionsOf(className: string): ClassDescription[] {
    return this.classes.filter(({ fName }) => fName === className);
  }

  private ofWhole(className: string, role: number, description?: ClassDescription): Shape {
    const shape = this.ofType(className, description);
    if (role === Role.namedObject) {
      // The length of the name, the name, and a zero.
      return plainRecord({ shape: STRING }, { shape: numberShape('uint8') }, { name: '', shape });
    }
    if (shape.kind === 'list' && !HANDWRITTEN.has(className)) return { kind: 'headed', item: shape };
    // The branch itself records the version, unless the class insists on streaming itself.
    return shape.kind === 'record' && role !== Role.customStreamer ? { ...shape, headed: false } : shape;
  }

  /** As an element of a container. */
  private ofType(typeName: string, description?: ClassDescription): Shape {
    if (this.depth >= DEEPEST_TYPE || this.membersLeft <= 0) return opaque('its class is nested too deeply');
    this.depth++;
    const shape = this.ofTidyType(tidy(typeName), description);
    this.depth--;
    return shape;
  }

  private ofTidyType(typeName: string, description?: ClassDescription): Shape {
    const type = TYPE_OF_NAME.get(typeName);
    if (type) return numberShape(type);
    const code = typeName === 'Float16_t' ? Code.float16 : typeName === 'Double32_t' ? Code.double32 : 0;
    const known = numberOfCode(code, '') ?? HANDWRITTEN.get(typeName);
    if (known) return known;
    if (typeName.endsWith('*')) return opaque('it holds pointers');

    const [template, first, second] = splitTemplate(typeName);
    if (first && SEQUENCE.test(template)) return { kind: 'list', item: this.ofType(first) };
    if (second && MAP.test(template)) return { kind: 'list', item: this.ofPair(first, second, false) };
    if (second && template === 'pair') return this.ofPair(first, second, true);
    const found = description ?? this.versionsOf(typeName).at(-1);
    return found ? this.ofClass(found) : opaque(`the file does not describe its class, ${typeName}`);
  }

  private ofPair(first: string, second: string, headed: boolean): Shape {
    const members = Object.entries({ first, second }).map(([name, type]) => ({ name, shape: this.asMember(type) }));
    return { kind: 'record', headed, members };
  }

  private ofClass({ fName, fClassVersion, fCheckSum, fElements }: ClassDescription): Shape {
    // ROOT describes such a class, as ATLAS's DataVector, by one member that stands for the whole.
    if (fElements.arr[0]?.fName === 'This') return opaque(`it is a container of its own kind, ${fName}`);
    this.membersLeft -= fElements.arr.length;
    const members = fElements.arr.map((element): Member => {
      const isBase = element.fTypeName === 'BASE';
      return { name: isBase ? '' : element.fName, isBase, shape: this.ofMember(element, fElements.arr) };
    });
    if (
      members.some(({ shape }, index) => shape.kind === 'counted' && !(shape.counter >= 0 && shape.counter < index))
    ) {
      return opaque(`an array of ${fName} takes its length from another class`);
    }
    return {
      kind: 'record',
      headed: true,
      members,
      version: { className: fName, number: fClassVersion, checksum: fCheckSum },
    };
  }

  /** The standard library's classes have a header as members, and none as elements. */
  private asMember(typeName: string): Shape {
    const shape = this.ofType(typeName);
    const isStandard = tidy(typeName) === 'string' || (shape.kind === 'list' && !HANDWRITTEN.has(typeName));
    return isStandard ? { kind: 'headed', item: shape } : shape;
  }

  private ofMember(element: MemberDescription, siblings: readonly MemberDescription[]): Shape {
    const { fType: code, fTypeName: typeName, fArrayLength, fArrayDim, fMaxIndex } = element;
    const dimensions = fArrayLength > 0 ? Array.from(fMaxIndex).slice(0, fArrayDim) : [];
    if (dimensions.includes(0)) return opaque('it is an array of no size');
    if (typeName === 'BASE') return this.asMember(element.fName);
    if (code === Code.cString) return plainRecord({ shape: tArray('int8') });

    const number = code < 3 * Code.array ? numberOfCode(code % Code.array, element.fTitle) : undefined;
    if (number && code < 2 * Code.array) return fixedArray(dimensions, number);
    if (number) {
      return {
        kind: 'counted',
        counter: siblings.findIndex(({ fName }) => fName === element.fCountName),
        item: number,
      };
    }

    const isContainer = element._typename.startsWith('TStreamerSTL');
    if (dimensions.length === 0 && (isContainer || INLINE_OBJECT_CODES.has(code))) return this.asMember(typeName);
    const itemCode = code > Code.array + Code.object - 1 ? code - Code.array : code;
    if (itemCode === Code.object || itemCode === Code.anyObject) return fixedArray(dimensions, this.ofType(typeName));
    return opaque(typeName.endsWith('*') ? 'it is a pointer' : `we can't read a member of type ${typeName}`);
  }
}
