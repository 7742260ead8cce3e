import { messageOf } from '../../errors.js';
import type { Term } from '../ir/term.js';
import type { Site } from '../site.js';
import { KernelWriter } from './kernel-writer.js';
import { ListTooLong, MOST_LIST_VALUES, Problem, RUNTIME } from './runtime.js';
import type { Storage } from './runtime.js';
import { shapeOf, type Shape } from './shape.js';
import type { Values } from '../../column.js';

/**
 * Why a term has no value for an event. It is kept in place of the value, and stops the run only if a result uses it:
 * so a condition protects what it guards, although that is computed ahead for the whole batch.
 */
export class Failure {
  constructor(
    readonly reason: string,
    readonly site?: Site,
    readonly cause?: unknown,
  ) {}
}

/** A term's values for a batch, by event. The list of event `e` is from `starts[e]` up to `ends[e]`. */
export interface Slot {
  values: Values | Storage;
  starts: Int32Array;
  ends: Int32Array;
  /** How much of `values` the lists take. */
  size: number;
  failures: Map<number, Failure> | undefined;
}

type Compiled = (
  inputs: readonly Slot[],
  parameters: readonly unknown[],
  output: Slot,
  events: Int32Array,
  from: number,
  count: number,
  failed: (event: number, site: number, error: unknown) => void,
) => number;

/** Code for all terms of one shape, with the positions among a term's parts of what the code is given. */
interface Template {
  readonly compiled: Compiled;
  readonly inputs: readonly number[];
  readonly parameters: readonly number[];
  readonly sites: readonly number[];
  hasRun: boolean;
}

const FIRST_EVENTS = 32;
const MOST_KEPT = 4096;
const templates = new Map<string, Template>();

function templateFor(term: Term, careful: boolean, { key, parts }: Shape): Template {
  const name = careful ? `careful ${key}` : key;
  let template = templates.get(name);
  if (!template) {
    const { source, functions, inputs, parameters, sites } = new KernelWriter(term, careful);
    const make = new Function(...Object.keys(RUNTIME), 'functions', `'use strict';\n${source}`);
    const compiled = (make as (...scope: unknown[]) => Compiled)(...Object.values(RUNTIME), functions);
    const positions = (terms: readonly Term[]): number[] => terms.map((each) => parts.indexOf(each));
    template = {
      compiled,
      inputs: positions(inputs),
      parameters: positions(parameters),
      sites: positions(sites),
      hasRun: false,
    };
    if (templates.size >= MOST_KEPT) templates.clear();
    templates.set(name, template);
  }
  return template;
}

const valueOf = ({ form }: Term): unknown => (form.op === 'table' ? form.table : form.op === 'constant' && form.value);

function failureOf(error: unknown, thrower: Term | undefined): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof ListTooLong) {
    return new Failure(`An array expression has more than ${MOST_LIST_VALUES} values in one batch of events`);
  }
  const form = thrower?.form;
  if (form?.op === 'fail' && error instanceof Problem) return new Failure(form.explain(...error.values), form.site);
  if (form?.op === 'call') return new Failure(messageOf(error), form.site, error);
  throw error;
}

/** The compiled loop of one closed term. */
export class Kernel {
  /** The stored terms that it reads. */
  readonly inputs: readonly Term[];
  private readonly parameters: readonly unknown[];
  private readonly sites: readonly Term[];
  private readonly template: Template;
  private carefulTwin?: Kernel;

  constructor(
    private readonly term: Term,
    private readonly careful = false,
  ) {
    const shape = shapeOf(term);
    const { inputs, parameters, sites } = (this.template = templateFor(term, careful, shape));
    this.inputs = inputs.map((at) => shape.parts[at]);
    this.parameters = parameters.map((at) => valueOf(shape.parts[at]));
    this.sites = sites.map((at) => shape.parts[at]);
  }

  run(inputs: readonly Slot[], output: Slot, events: Int32Array, count: number): void {
    if (!this.careful && inputs.some(({ failures }) => failures)) {
      const twin = (this.carefulTwin ??= new Kernel(this.term, true));
      const reordered = twin.inputs.map((term) => inputs[this.inputs.indexOf(term)]);
      return twin.run(reordered, output, events, count);
    }
    const failed = (event: number, site: number, error: unknown): void => {
      (output.failures ??= new Map<number, Failure>()).set(event, failureOf(error, this.sites[site]));
    };
    for (let next = 0; next < count;) {
      // V8 optimises a long loop while it runs, and has to start over if it has not yet seen the code after the loop.
      const stop = this.template.hasRun ? count : Math.min(count, FIRST_EVENTS);
      this.template.hasRun = true;
      next = this.template.compiled(inputs, this.parameters, output, events, next, stop, failed);
    }
  }
}
