import { ConfigError, suggestName, text, type Field, type Frame, type TypeName } from '../../core/index.js';

/** In the order of RDFAnalyzerCore's numbers for them, to which 10 is added for an array. */
const NUMBERED = ['uint32', 'int32', 'uint16', 'int16', 'uint8', 'int8', 'float32', 'float64', 'bool'] as const;
const TYPES = [...NUMBERED, 'int64', 'uint64'] as const;
const OTHER_NAMES = new Map<string, string>(
  Object.entries({ float: 'float32', double: 'float64', int: 'int32', boolean: 'bool' }),
);

/** The branch's own type. If the first file lacks it, its name has to tell. */
export function likelyType(frame: Frame, branch: string): TypeName {
  const own = frame.typeOfBranch(branch);
  if (own) return own;
  if (/^(HLT|L1|Flag)_/.test(branch)) return 'bool';
  return frame.typeOfBranch(`${branch.split('_')[0]}_pt`)?.endsWith('[]') ? 'float64[]' : 'float64';
}

export function branchType(): Field<TypeName> {
  return text().map((written, place): TypeName => {
    const isNumbered = /^1?\d$/.test(written);
    const name = written.replace(/\[\]$/, '').toLowerCase();
    const type = isNumbered
      ? NUMBERED[Number(written) % 10]
      : TYPES.find((each) => each === (OTHER_NAMES.get(name) ?? name));
    if (!type) throw new ConfigError(`There is no type "${written}".`, { place, hint: suggestName(name, TYPES) });
    return (isNumbered ? Number(written) >= 10 : written.endsWith('[]')) ? `${type}[]` : type;
  });
}
