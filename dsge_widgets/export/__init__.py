"""`dsge-widgets export`: the course as a static site, which needs no kernel and no network."""
