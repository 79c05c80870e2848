"""Files that can hold a table, a graph or a power network, and the choice between those."""
