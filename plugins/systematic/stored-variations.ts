// ATLAS's ntuples, which hold a column once for each variation: jet_pt_NOSYS, jet_pt_JET_JER__1up and so on.

export interface StoredColumn {
  readonly name: string;
  readonly nominal: string;
  /** The branch of each. */
  readonly variations: Record<string, string>;
}

const variationNamed = (ending: string): string => ending.replace(/__1up$/, 'Up').replace(/__1down$/, 'Down');

/**
 * The column that a branch varies, and how. Of several that fit it is the longest, so that `jet_pt_raw_JER` is none of
 * `jet_pt`'s. An ending in lower case, as in `jet_pt_truth`, makes a column of its own.
 */
export function variationIn(branch: string, names: ReadonlySet<string>): [name: string, variation: string] | undefined {
  for (let end = branch.lastIndexOf('_'); end > 0; end = branch.lastIndexOf('_', end - 1)) {
    if (!names.has(branch.slice(0, end))) continue;
    const ending = branch.slice(end + 1);
    return /^[A-Z]\w*$|^\w+__\d+(up|down)$/.test(ending) ? [branch.slice(0, end), variationNamed(ending)] : undefined;
  }
  return undefined;
}

/** `suffix` ends the name of each nominal branch. */
export function storedColumns(branches: readonly string[], suffix: string): StoredColumn[] {
  const isNominal = (branch: string): boolean => branch.endsWith(`_${suffix}`);
  const columns = new Map<string, StoredColumn>();
  for (const nominal of branches.filter(isNominal)) {
    const name = nominal.slice(0, -suffix.length - 1);
    columns.set(name, { name, nominal, variations: {} });
  }
  const names = new Set(columns.keys());
  for (const branch of branches) {
    const [name, variation] = (!isNominal(branch) && !names.has(branch) && variationIn(branch, names)) || [];
    if (name !== undefined) columns.get(name)!.variations[variation!] = branch;
  }
  return [...columns.values()];
}
