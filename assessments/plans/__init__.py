"""Floor plans, with sources, points, zones, rings and heat maps drawn on them."""
