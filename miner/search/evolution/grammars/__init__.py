"""From a grammar's text to its phenotypes, and from those to statements."""
