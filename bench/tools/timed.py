"""timed.py CORES COMMAND...: runs a command on that many cores, and prints what it cost as JSON."""
import json
import os
import sys
import time

cores, *command = sys.argv[1:]
# Pinning keeps helper threads (a garbage collector, a compiler, read-ahead) from borrowing another core.
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-int(cores):])
# With this set, Node spends 50 ms on certificates before it runs any program.
os.environ.pop("NODE_EXTRA_CA_CERTS", None)
start = time.perf_counter()
child = os.posix_spawnp(command[0], command, os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)])
_, status, usage = os.wait4(child, 0)
seconds = time.perf_counter() - start
print(json.dumps({"seconds": round(seconds, 3), "cpuSeconds": round(usage.ru_utime + usage.ru_stime, 3),
                  "megabytes": round(usage.ru_maxrss * 1024 / 1e6)}))
sys.exit(os.waitstatus_to_exitcode(status))
