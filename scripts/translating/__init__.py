"""Keeps the gettext catalogues in step with the product, without GNU gettext."""
