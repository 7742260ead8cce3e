"""Plain uproot and awkward: chunks of just the branches that a task needs, spread over processes."""
import multiprocessing
from functools import cache

import awkward as ak
import uproot

import array_tasks
import job
from branches import BRANCHES

CHUNK_EVENTS = 200_000


@cache
def table_of(path):
    return uproot.open(path, array_cache=None)["Events"]


def chunks_of(path):
    return [(path, start, start + CHUNK_EVENTS) for start in range(0, table_of(path).num_entries, CHUNK_EVENTS)]


def fill(path, start, stop):
    names = BRANCHES[job.task]
    arrays = table_of(path).arrays(filter_name=names, entry_start=start, entry_stop=stop)
    collections = {}
    for name in names:
        collection, field = name.split("_")
        collections.setdefault(collection, {})[field] = arrays[name]
    events = ak.zip({name: ak.zip(fields) for name, fields in collections.items()}, depth_limit=1)
    return getattr(array_tasks, job.task)(events)


def fill_files(share):
    """Worker number `share` takes whole files where there are many, and its part of the chunks otherwise."""
    many = len(job.inputs) > 1
    parts = []
    for path in job.inputs[share::job.threads] if many else job.inputs:
        parts += [fill(*chunk) for chunk in chunks_of(path)[slice(None) if many else slice(share, None, job.threads)]]
        table_of.cache_clear()
    return parts


def skim():
    with uproot.recreate(job.output, compression=uproot.ZLIB(1)) as output:
        names = ["run", "event", "genWeight", "MET_*", "Jet_*", "Muon_*"]
        for events in table_of(job.inputs[0]).iterate(filter_name=names, step_size=CHUNK_EVENTS, how="zip"):
            kept = events[ak.any(events.Muon.pt > 25, axis=1) & (ak.sum(events.Jet.pt > 30, axis=1) >= 2)]
            branches = {name: ak.to_packed(kept[name]) for name in kept.fields}
            if "Events" not in output:
                output.mktree("Events", {name: values.type.content for name, values in branches.items()})
            output["Events"].extend(branches)


def histogram():
    if job.threads == 1:
        parts = fill_files(0)
    else:
        with multiprocessing.Pool(job.threads) as pool:
            parts = sum(pool.map(fill_files, range(job.threads)), [])
    job.write({name: sum(part[name] for part in parts) for name in parts[0]})


if __name__ == "__main__":
    skim() if job.task == "skim" else histogram()
