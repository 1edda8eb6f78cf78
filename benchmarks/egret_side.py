"""Egret's side of commitment.py, in its own environment: INSTANCE GAP SECONDS. Prints one line of JSON.

The formulation is Egret's default, the tight one. Its own solve call does not know HiGHS's options, so Pyomo's is used.
"""

import gzip
import json
import sys
import tempfile
import time
from pathlib import Path

from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from pyomo.contrib.appsi.solvers import Highs


def main(instance: str, gap: str, seconds: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (plain := Path(folder, "instance.json")).write_bytes(gzip.decompress(Path(instance).read_bytes()))
        data = create_ModelData(str(plain))
    began = time.process_time()
    model = create_tight_unit_commitment_model(data, network_constraints="copperplate_power_flow")
    solver = Highs()
    solver.config.load_solution = False
    solver.config.mip_gap = float(gap)
    solver.highs_options = {"threads": 1}
    solver.set_instance(model)
    # HiGHS's own limit is on elapsed time, which would cut Egret short on a busy machine.
    highs = solver._solver_model
    highs.cbMipInterrupt += lambda event: event.interrupt(time.process_time() - began > float(seconds))
    solver.solve(model)
    info, stopped = highs.getInfo(), highs.getModelStatus().name != "kOptimal"
    outcome = {"cost": info.objective_function_value, "bound": info.mip_dual_bound}
    print(json.dumps({**outcome, "stopped": stopped, "seconds": time.process_time() - began}))


if __name__ == "__main__":
    main(*sys.argv[1:])
