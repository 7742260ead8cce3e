// Reads what `v8.serialize` wrote.
import { DefaultDeserializer } from 'node:v8';

const HostReading = DefaultDeserializer as new (bytes: Uint8Array) => DefaultDeserializer & {
  _readHostObject(): NodeJS.ArrayBufferView;
};

/** Gives each typed array a buffer of its own, as it had before. Node's would be views of all the bytes. */
class CopyingDeserializer extends HostReading {
  override _readHostObject(): NodeJS.ArrayBufferView {
    const view = super._readHostObject();
    const own = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
    return Buffer.isBuffer(view) ? Buffer.from(own) : new (view.constructor as DataViewConstructor)(own);
  }
}

export function deserialize<T>(bytes: Uint8Array): T {
  const deserializer = new CopyingDeserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue() as T;
}
