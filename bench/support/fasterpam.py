"""Reads coordinates as doubles, and prints FasterPAM's median seconds and mean distance over three seeds."""

import json
import statistics
import sys
import time

import kmedoids
import numpy
from scipy.spatial.distance import cdist

dims, clusters = map(int, sys.argv[1:])
points = numpy.frombuffer(sys.stdin.buffer.read()).reshape(-1, dims)
seconds, means = [], []
for seed in range(3):
    start = time.perf_counter()
    result = kmedoids.fasterpam(cdist(points, points), clusters, random_state=seed)
    seconds.append(time.perf_counter() - start)
    means.append(result.loss / len(points))
print(json.dumps({"seconds": statistics.median(seconds), "mean": statistics.median(means)}))
