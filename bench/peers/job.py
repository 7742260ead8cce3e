"""The command line that every peer takes, TASK THREADS OUTPUT CALIBRATIONS INPUT..., and the JSON that it writes."""
import json
import sys

import boost_histogram as bh
import uproot

# Not the default, but much quicker than Python's zlib.
uproot.ZLIB.library = "deflate"

task, threads, output, calibrations, *inputs = sys.argv[1:]
threads = int(threads)


def filled(values, upper=256):
    return bh.Histogram(bh.axis.Regular(128, 0, upper)).fill(values)


def contents_of(histogram):
    bins = histogram.view(flow=True)
    values, variances = (bins.value, bins.variance) if bins.dtype.names else (bins, bins)
    return {"values": values.tolist(), "variances": variances.tolist()}


def write(histograms):
    with open(output, "w") as file:
        file.write(json.dumps({name: contents_of(histogram) for name, histogram in histograms.items()}))
