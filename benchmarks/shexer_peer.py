"""Runs sheXer on every class of an N-Triples file, and prints its shapes: `python FILE DATA`."""

import sys

from shexer.shaper import Shaper

if __name__ == "__main__":
    shaper = Shaper(
        graph_file_input=sys.argv[1], all_classes_mode=True, instances_report_mode="mixed"
    )
    print(shaper.shex_graph(string_output=True))
