"""Prints, for each ADL task, the seconds that a C library needs to decompress just its baskets in one file.

Only the calls to the library are timed: no start-up, no reading, no byte swapping. Counter branches such as nJet are
left out, since the baskets of an array hold its offsets too.
"""
import json
import lzma
import mmap
import statistics
import struct
import sys
import time

import cramjam
import deflate
import uproot

from branches import BRANCHES

DECOMPRESS = {
    b"ZL": deflate.zlib_decompress,
    b"XZ": lambda block, size: lzma.decompress(block),
    b"ZS": lambda block, size: cramjam.zstd.decompress(block, output_len=size),
}


def blocks_of(branch, contents):
    for seek in branch.member("fBasketSeek")[: branch.num_baskets]:
        stored, _, size, _, key_length = struct.unpack_from(">ihiIh", contents, seek)
        if stored - key_length == size:
            continue
        at = seek + key_length
        while at < seek + stored:
            packed, unpacked = (int.from_bytes(contents[at + i : at + i + 3], "little") for i in (3, 6))
            yield DECOMPRESS[contents[at : at + 2]], contents[at + 9 : at + 9 + packed], unpacked
            at += 9 + packed


def seconds_for(blocks):
    start = time.perf_counter()
    for decompress, block, size in blocks:
        decompress(block, size)
    return time.perf_counter() - start


path, repeats = sys.argv[1], int(sys.argv[2])
tree = uproot.open(path)["Events"]
seconds = {}
with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
    for name in set().union(*BRANCHES.values()):
        blocks = list(blocks_of(tree[name], contents))
        seconds[name] = statistics.median(seconds_for(blocks) for _ in range(repeats))
print(json.dumps({task: sum(seconds[name] for name in names) for task, names in BRANCHES.items()}))
