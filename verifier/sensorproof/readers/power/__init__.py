"""Power-system formats: a node a bus, an edge of weight 1/x a branch in service."""
