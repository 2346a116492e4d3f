"""The short class expressions that separate some nodes from the others."""
