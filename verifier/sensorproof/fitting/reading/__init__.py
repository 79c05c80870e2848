"""From a logger's files, a data frame or arrays to `Record`s."""
