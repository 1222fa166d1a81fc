"""The Django side of `limits`: the limit explorer, its routes, and the tags that show results."""
