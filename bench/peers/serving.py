"""How a peer talks to `deno task compare`: it measures once for each line that it reads.

Its arguments are WORKLOAD SCALE MILLISECONDS SEED SETTING. To try one by hand:

    echo | python brian2_peer.py coba 1 1000 1 1
"""
import json
import resource
import sys

workload, setting = sys.argv[1], sys.argv[5]
scale, milliseconds, seed = float(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4])


def peak_mebibytes():
    """On Linux, getrusage would count the peak of the parent process too."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def serve(measure):
    """Each call of `measure` starts from time 0."""
    for _ in sys.stdin:
        print("\n" + json.dumps(measure()), flush=True)
