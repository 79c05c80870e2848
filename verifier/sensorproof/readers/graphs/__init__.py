"""Graph formats, networkx graphs, case files and families."""
