"""The cell of the simplest page that has a slider and a chart."""

TRIVIAL_CHART = """
import bqplot
import ipywidgets
import numpy as np

periods = np.arange(40.0)
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
line = bqplot.Lines(x=periods, y=0.5**periods, scales=scales)
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
slider = ipywidgets.FloatSlider(0.5, min=0, max=1, step=0.01)
slider.observe(lambda change: setattr(line, "y", change.new**periods), "value")
figure = bqplot.Figure(marks=[line], axes=axes, layout={"width": "auto", "height": "300px"})
ipywidgets.VBox([slider, figure])
"""

# A page that loads until the file named by its query exists.
HELD_PAGE = """
import os, time
while not os.path.exists(os.environ["QUERY_STRING"]): time.sleep(0.05)
"""
