"""The time to open the explorer on a large model, in first-order solves and in small explorers.

The model has 320 variables, auxiliary ones included, 81 shocks and 9 parameters with no ranges, so
its sliders are chosen by trial solves. Times are the processor's, up to the first charts.
"""

import argparse
import os
from statistics import median
from time import process_time

os.environ.setdefault("OMP_NUM_THREADS", "1")  # as for served kernels

import dsge_widgets as dw

TARGET_SOLVES = 10
MODEL = """
@#define sectors = {sectors}
@#for i in 1:sectors
var x@{{i}} y@{{i}}; varexo u@{{i}};
@#endfor
varexo u;
parameters level gross keep echo pass spill a b c;
level = 0.5; gross = 1.01; keep = 0.5; echo = 0.1; pass = 1; spill = 0.05; a = 1; b = 1; c = 1;
model(linear);
@#for i in 1:sectors
x@{{i}} = keep*x@{{i}}(-1) + echo*x@{{i}}(-2) + spill*x1(-1) + a*b*c*u + u@{{i}};
y@{{i}} = y@{{i}}(+2)/gross + pass*x@{{i}} + level;
@#endfor
end;
shocks; var u; stderr 1;
@#for i in 1:sectors
var u@{{i}}; stderr 1;
@#endfor
end;
stoch_simul(order=1) x1 y1;
"""


def seconds(action, sectors, repeats):
    """The median time of an action on a model that has just been read."""
    times = []
    for _ in range(repeats):
        model = dw.parse(MODEL.format(sectors=sectors))
        start = process_time()
        action(model)
        times.append(process_time() - start)
    return median(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sectors", type=int, default=80, help="each has four variables")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    dw.explore("growth")  # imports
    solve = seconds(lambda model: model.solve(order=1), options.sectors, options.repeats)
    small, large = (seconds(dw.explore, size, options.repeats) for size in (1, options.sectors))
    rows = {"First-order solve": solve, "Explorer, small model": small, "Explorer": large}
    for name, value in rows.items():
        print(f"{name:24}{1000 * value:8.0f} ms")
    is_over = large > max(TARGET_SOLVES * solve, small)
    print(f"{large / solve:.1f} solves (target: at most {TARGET_SOLVES}){'   over' * is_over}")


if __name__ == "__main__":
    main()
