from .shared import Sliders as Sliders
