/** Gives each path a spelling that is safe as a file name, and unlike all before it even where case is ignored. */
export function fileNamer(): (path: string) => string {
  const taken = new Set<string>();
  return (path) => {
    const safe = path.replace(/[^\p{L}\p{N}_+\-./]|(?<=^|\/)\./gu, '_');
    let name = safe;
    for (let i = 2; taken.has(name.toLowerCase()); i++) name = `${safe}_${i}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
