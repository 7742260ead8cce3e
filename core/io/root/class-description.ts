// What jsroot makes of a file's objects, under ROOT's own member names.

export interface RootObject {
  readonly _typename: string;
  readonly [member: string]: unknown;
}

/** A TStreamerElement: one data member or base class. */
export interface MemberDescription {
  readonly _typename: string;
  readonly fName: string;
  readonly fTitle: string;
  readonly fType: number;
  readonly fTypeName: string;
  readonly fArrayLength: number;
  readonly fArrayDim: number;
  readonly fMaxIndex: ArrayLike<number>;
  readonly fCountName?: string;
}

/** A TStreamerInfo: one version of one class. */
export interface ClassDescription {
  readonly fName: string;
  readonly fClassVersion: number;
  readonly fCheckSum: number;
  readonly fElements: { readonly arr: readonly MemberDescription[] };
}
