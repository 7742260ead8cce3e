// A message of a protocol buffer, read without its schema. Fields go by their numbers in onnx.proto.
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';

interface Field {
  readonly number: number;
  readonly wireType: WireType;
  /** Without the tag, and without the length of one that has a length. */
  readonly bytes: Uint8Array;
}

export class Message {
  private constructor(private readonly fields: readonly Field[]) {}

  static readonly EMPTY = new Message([]);

  /** The fields are views of `bytes`, so weights are not copied. */
  static read(bytes: Uint8Array): Message {
    const [reader, fields] = [new BinaryReader(bytes), [] as Field[]];
    while (reader.pos < reader.len) {
      const [number, wireType] = reader.tag();
      fields.push({
        number,
        wireType,
        bytes: wireType === WireType.LengthDelimited ? reader.bytes() : reader.skip(wireType, number),
      });
    }
    return new Message(fields);
  }

  blobs(number: number): Uint8Array[] {
    return this.fields.filter((field) => field.number === number).map(({ bytes }) => bytes);
  }

  messages(number: number): Message[] {
    return this.blobs(number).map((bytes) => Message.read(bytes));
  }

  texts(number: number): string[] {
    return this.blobs(number).map((bytes) => Buffer.from(bytes).toString());
  }

  text(number: number): string {
    return this.texts(number)[0] ?? '';
  }

  /** Packed or not. */
  integers(number: number): number[] {
    return this.blobs(number).flatMap((bytes) => {
      const [reader, values] = [new BinaryReader(bytes), [] as number[]];
      while (reader.pos < reader.len) values.push(Number(reader.int64()));
      return values;
    });
  }

  /** With these as all the values of one field. */
  with(number: number, ...values: (Message | string | number)[]): Message {
    const added = values.map((value): Field => {
      if (typeof value === 'number')
        return { number, wireType: WireType.Varint, bytes: new BinaryWriter().int64(value).finish() };
      const bytes = typeof value === 'string' ? Buffer.from(value) : value.write();
      return { number, wireType: WireType.LengthDelimited, bytes };
    });
    return new Message([...this.fields.filter((field) => field.number !== number), ...added]);
  }

  write(): Uint8Array {
    const writer = new BinaryWriter();
    for (const { number, wireType, bytes } of this.fields) {
      writer.tag(number, wireType);
      if (wireType === WireType.LengthDelimited) writer.bytes(bytes);
      else writer.raw(bytes);
    }
    return writer.finish();
  }
}
