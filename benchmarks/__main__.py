"""Print the tables of speed in docs/results.md. This takes about half an hour, and needs Linux.

PLANNER_DATA=../shared python -m benchmarks
"""

import subprocess
import sys

for name in ("plans", "starting", "stopping", "interface", "cores", "sizing", "reading", "peers"):
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
