/** The private members of ROOT's four-vector classes, and the names under which expressions know a four-vector. */
const LAYOUTS: readonly Readonly<Record<string, string>>[] = [
  { 'fP.fX': 'px', 'fP.fY': 'py', 'fP.fZ': 'pz', fE: 'E' },
  { 'fCoordinates.fX': 'px', 'fCoordinates.fY': 'py', 'fCoordinates.fZ': 'pz', 'fCoordinates.fT': 'E' },
  { 'fCoordinates.fX': 'px', 'fCoordinates.fY': 'py', 'fCoordinates.fZ': 'pz', 'fCoordinates.fM': 'mass' },
  { 'fCoordinates.fPt': 'pt', 'fCoordinates.fEta': 'eta', 'fCoordinates.fPhi': 'phi', 'fCoordinates.fM': 'mass' },
  { 'fCoordinates.fPt': 'pt', 'fCoordinates.fEta': 'eta', 'fCoordinates.fPhi': 'phi', 'fCoordinates.fE': 'E' },
];

const FIRST_MEMBER = /\.(fP\.fX|fCoordinates\.f(X|Pt))$/;

/** Renames the members of TLorentzVector and ROOT::Math::LorentzVector, whether or not they were split. */
export function renameFourVectors<T extends { name: string }>(columns: Map<string, T>): Map<string, T> {
  let renamed = false;
  for (const name of columns.keys()) {
    const found = FIRST_MEMBER.exec(name);
    if (!found) continue;
    const prefix = name.slice(0, found.index + 1);
    const layout = LAYOUTS.map((names) => Object.entries(names)).find((names) =>
      names.every(([member, field]) => columns.has(prefix + member) && !columns.has(prefix + field)),
    );
    for (const [member, field] of layout ?? []) (columns.get(prefix + member) as T).name = prefix + field;
    renamed = true;
  }
  return renamed ? new Map(Array.from(columns.values(), (column) => [column.name, column])) : columns;
}
