"""Prints, for every column of every TTree in the given files, a digest of what uproot reads."""
import gc, hashlib, json, re, sys, warnings
warnings.simplefilter('ignore')
import awkward as ak, numpy as np, uproot


def columns(layout, name, lengths):
    """The name, array lengths and flat values of each number or string in an awkward layout."""
    if layout.parameter('__array__') == 'string':
        yield name, lengths, 'string', '\0'.join(ak.to_list(layout)).encode('utf8', 'surrogateescape')
    elif layout.is_record:
        for field in layout.fields:
            inner = {'0': 'first', '1': 'second'}.get(field, field)
            if field[0] != '@': yield from columns(layout[field], f'{name}.{inner}', lengths)
    elif layout.is_numpy and layout.data.ndim == 1:
        yield name, lengths, str(layout.data.dtype), (layout.data != 0 if layout.data.dtype == bool else layout.data).tobytes()
    elif layout.is_numpy:
        yield from columns(layout.to_RegularArray(), name, lengths)
    elif layout.is_list:
        packed = layout.to_ListOffsetArray64(True)
        offsets = packed.offsets.data
        yield from columns(packed.content[:offsets[-1]], name, lengths + [offsets.astype('<i4').tobytes()])


def digests(tree):
    found = {}
    for branch in tree.itervalues(recursive=True):
        if branch.branches: continue
        try:
            array = branch.array()
        except Exception:
            continue  # uproot can't read it
        for name, lengths, kind, values in columns(array.layout, re.sub(r'(\[\d*\])+$', '', branch.name), []):
            if not name.startswith(top_name(branch)): name = f'{top_name(branch)}.{name}'
            found[name] = f"{kind} {len(lengths)} {hashlib.md5(b''.join(lengths) + values).hexdigest()}"
    return found


def top_name(branch):
    return branch.name.rstrip('.') if branch.top_level else top_name(branch.parent)


def digests_of_files(paths):
    return {
        path: {name: digests(file[name]) for name in file.keys(filter_classname='TTree', cycle=False)}
        for path in paths for file in [uproot.open(path, array_cache=None, handler=uproot.MemmapSource)]
    }


if __name__ == '__main__':
    gc.disable()
    print(json.dumps(digests_of_files(sys.argv[1:])))
