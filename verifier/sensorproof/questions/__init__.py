"""Turn what a user wrote (names, options, a TOML file, a file's columns) into a `Question`."""
