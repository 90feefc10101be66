"""One life or two, and one contract on them, as the Python interface offers them."""
