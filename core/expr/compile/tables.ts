// Constant lists in the heap. Equal ones are one term, so each is put there once, and stays.
import { heap } from '../../wasm/heap.js';
import type { Term } from '../ir/term.js';

const addresses = new Map<Term, number>();

export function addressOfTable(term: Term): number {
  let address = addresses.get(term);
  if (address === undefined) {
    const { table } = term.form as { table: Float64Array };
    addresses.set(term, (address = heap().allocate(table.byteLength).address));
    heap().doubles.set(table, address / 8);
  }
  return address;
}
