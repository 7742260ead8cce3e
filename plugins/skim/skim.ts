import {
  TableOutput,
  type Booked,
  type Frame,
  type OutputSink,
  type SideTree,
  type TableFile,
  type TablePart,
} from '../../core/index.js';
import { counted } from '../support/counted.js';
import { NOMINAL_FLAG, type SkimPlan } from './plan-skim.js';
import type { SkimRequest } from './skim-requests.js';

/** One file, from its booking to its last byte. */
export class Skim {
  private readonly output: TableOutput;
  private readonly booked: Booked<TablePart>;
  private file?: TableFile;

  constructor(
    frame: Frame,
    private readonly sink: OutputSink,
    readonly request: SkimRequest,
    private readonly plan: SkimPlan,
    /** The conditions, as the user would recognise them. */
    readonly selectionText: string,
  ) {
    const { shownPath: path, format, tree, compression, maxEvents: maxRows, place } = request;
    const output = new TableOutput({ path, format, tree, compression, maxRows, columns: plan.branches });
    this.output = output;
    this.booked = frame.accumulate<TablePart>({
      inputs: plan.inputs,
      selection: plan.selection,
      variations: false,
      exactTypes: true,
      streams: true,
      place,
      create: () => output.createPart(),
      fill: (part, batch) => output.collect(part, batch),
      seal: (part) => output.seal(part),
      merge: async (total, part) => {
        total.size += part.size;
        (await this.open()).append(part);
      },
    });
  }

  get passed(): number {
    return this.booked.get().size;
  }

  get saved(): number {
    return Math.min(this.passed, this.request.maxEvents ?? Infinity);
  }

  async close(texts: Readonly<Record<string, string>>, trees: readonly SideTree[]): Promise<void> {
    (await this.open()).close(texts, trees);
  }

  summary(): string {
    const { saved, passed, plan } = this;
    const events = saved < passed ? `the first ${saved} of ${passed} events` : counted(saved, 'event');
    const columns = counted(plan.branches.length, 'column');
    const advice = plan.variations.length > 0 ? ` Cut on ${NOMINAL_FLAG} for the nominal selection.` : '';
    return `Saved ${events} with ${columns} to ${this.request.shownPath}.${advice}`;
  }

  discard(): void {
    this.file?.discard();
  }

  private async open(): Promise<TableFile> {
    return (this.file ??= await this.output.open(this.sink.stagingPath(this.request.path)));
  }
}
