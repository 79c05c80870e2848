"""Worker processes, deadlines and atomic files."""
