// A message of a protocol buffer, read without its schema. Fields go by their numbers in onnx.proto.
import { PbfReader, PbfWriter } from 'pbf';

const WITH_LENGTH = 2;

interface Field {
  readonly number: number;
  /** As it is stored, with its tag. */
  readonly whole: Uint8Array;
  /** Without the tag, and without the length of one that has a length. */
  readonly bytes: Uint8Array;
}

export class Message {
  private constructor(private readonly fields: readonly Field[]) {}

  static readonly EMPTY = new Message([]);

  /** The fields are views of `bytes`, so weights are not copied. */
  static read(bytes: Uint8Array): Message {
    const [reader, fields] = [new PbfReader(bytes), [] as Field[]];
    while (reader.pos < bytes.length) {
      const [start, tag, afterTag] = [reader.pos, reader.readVarint(), reader.pos];
      const content = tag % 8 === WITH_LENGTH ? reader.readBytes() : void reader.skip(tag);
      if (!(reader.pos > start && reader.pos <= bytes.length)) throw new Error('The message is cut short');
      const whole = bytes.subarray(start, reader.pos);
      fields.push({ number: tag >>> 3, whole, bytes: content ?? bytes.subarray(afterTag, reader.pos) });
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
      const [reader, values] = [new PbfReader(bytes), [] as number[]];
      while (reader.pos < bytes.length) values.push(reader.readVarint(true));
      return values;
    });
  }

  /** With these as all the values of one field. */
  with(number: number, ...values: (Message | string | number)[]): Message {
    const writer = new PbfWriter();
    for (const value of values) {
      if (typeof value === 'number') writer.writeVarintField(number, value);
      else writer.writeBytesField(number, typeof value === 'string' ? Buffer.from(value) : value.write());
    }
    return new Message([
      ...this.fields.filter((field) => field.number !== number),
      ...Message.read(writer.finish()).fields,
    ]);
  }

  write(): Uint8Array {
    return Buffer.concat(this.fields.map(({ whole }) => whole));
  }
}
