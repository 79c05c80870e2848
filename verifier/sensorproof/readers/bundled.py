"""Where the bundled cases are."""

from pathlib import Path


def bundled_cases() -> dict[str, Path]:
    """Each bundled case's file, by name.

    A checkout's `cases/` wins, since an editable install keeps a stale copy beside the packages.
    """
    root = Path(__file__).resolve().parents[2]
    in_checkout = root.name == "verifier" and (root.parent / "cases").is_dir()
    folder = root.parent / "cases" if in_checkout else root / "sensorproof_cases"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
