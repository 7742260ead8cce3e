// jsroot ships no types. These are the parts of it that we use.
declare module 'jsroot/io' {
  export interface TFile {
    readonly fStreamerInfos: { readonly arr: unknown[] } | null;
    extractStreamerInfos(buffer: TBuffer): void;
  }

  export class TBuffer {
    constructor(bytes: DataView, position: number, file: TFile);
    readonly fFile: TFile;
    fTagOffset: number;
    mapObject(tag: number, object: object): void;
    classStreamer(object: object, className: string): object;
    checkByteCount(header: { bytecnt?: number; off: number }, className?: string): boolean;
    readFastArray(length: number, type: number): unknown;
    remain(): number;
    o: number;
  }

  export function addUserStreamer(className: string, read: (buffer: TBuffer, object: object) => void): void;
  export function reconstructObject(className: string, object: DataView, streamerInfos: DataView): object;
}
