"""The general solver: all positive solutions of the polynomial equations that the data give."""
