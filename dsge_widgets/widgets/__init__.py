"""Live views: pictures beside the controls that move them."""
