"""Tables in text, workbooks and arrays, and the edge lists and matrices in them."""
