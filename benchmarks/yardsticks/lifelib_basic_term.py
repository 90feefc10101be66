"""lifelib's vectorised BasicTerm_M, on its own model points over and over. Run as: python lifelib_basic_term.py ROWS

It prints its time for one scenario, in memory.
"""

import sys
import time
from pathlib import Path

import lifelib
import modelx
import numpy as np
import pandas as pd

model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "basiclife" / "BasicTerm_M").Projection
points, rows = model.model_point_table, int(sys.argv[1])
model.model_point_table = points.iloc[np.arange(rows) % len(points)].set_axis(pd.RangeIndex(1, rows + 1))

began = time.perf_counter()
model.pv_net_cf()
print(time.perf_counter() - began)
