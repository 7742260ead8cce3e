// The elements of a TMVA weight file, which say where they are when they don't hold what they should.
import sax from 'sax';
import { EventloomError, messageOf } from '../../core/index.js';
import { parseNumber } from '../bdt/formats/text-numbers.js';

export class Element {
  readonly children: Element[] = [];
  text = '';

  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    private readonly line: number,
  ) {}

  fail(problem: string, hint?: string): never {
    throw new EventloomError(`<${this.name}> on line ${this.line} ${problem}`, { hint });
  }

  /** The elements at the end of a path of names. */
  all(...[name, ...further]: string[]): Element[] {
    const found = this.children.filter((child) => child.name === name);
    return further.length === 0 ? found : found.flatMap((child) => child.all(...further));
  }

  one(name: string): Element {
    const found = this.all(name);
    return found.length === 1 ? found[0] : this.fail(`should hold one <${name}>`);
  }

  last(name: string): Element {
    return this.all(name).at(-1) ?? this.fail(`should hold a <${name}>`);
  }

  /** TMVA reads all of them into floats. */
  number(attribute: string): number {
    const value = parseNumber(this.attributes[attribute]?.trim() ?? '');
    return Number.isNaN(value) ? this.fail(`lacks a number for ${attribute}`) : Math.fround(value);
  }

  /** Those of its text. */
  numbers(count: number): number[] {
    const values = this.text.split(/\s+/).filter(Boolean).map(parseNumber);
    return values.length === count && values.every(Number.isFinite)
      ? values
      : this.fail(`should hold ${count} numbers`);
  }
}

export function parseXml(text: string): Element {
  const open = [new Element('document', {}, 1)];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => {
    const element = new Element(name, attributes as Record<string, string>, parser.line + 1);
    open[open.length - 1].children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = (content) => (open[open.length - 1].text += content);
  parser.onerror = (error) => {
    throw new EventloomError(`its XML is broken on line ${parser.line + 1}: ${messageOf(error).split('\n')[0]}`);
  };
  parser.write(text).close();
  return open[0];
}
