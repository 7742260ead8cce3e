// An analysis is set up on its sample's first file. This finds the branches of later files that would have changed it.
import { listSome } from '../wording.js';

/** Gives the consequence of their absence, and the remedy, as sentences. */
type Watch = readonly [isWanted: (branch: string) => boolean, consequence: string];

export class LaterBranches {
  private readonly watches: Watch[] = [];
  private readonly lacked = new Set<string>();

  constructor(
    private readonly sample: string,
    /** Whether the first file, a default or a definition gives this name a meaning. */
    private readonly isKnown: (name: string) => boolean,
  ) {
    const isLacked = (branch: string): boolean =>
      [...this.lacked].some(
        (name) => `${branch.replaceAll('.', '_')}_`.startsWith(`${name.replaceAll('.', '_')}_`) && !isKnown(name),
      );
    this.watch(
      isLacked,
      'The analysis asks whether it is there, as with has(), and takes it to be absent from all. Give it a default in optionalBranchesConfig.',
    );
  }

  /** Passes on the answer to whether a column or collection exists. */
  note(name: string, exists: boolean): boolean {
    if (!exists) this.lacked.add(name);
    return exists;
  }

  watch(...watch: Watch): void {
    this.watches.push(watch);
  }

  /** They do not name the file, so that a thousand alike give one warning. */
  warningsAbout(branches: readonly string[]): string[] {
    const further = branches.filter((branch) => !this.isKnown(branch));
    return this.watches.flatMap(([isWanted, consequence]) => {
      const missed = further.filter(isWanted);
      if (missed.length === 0) return [];
      return `The first file of ${this.sample} lacks ${listSome(missed)}, which a later one has. ${consequence}`;
    });
  }
}
