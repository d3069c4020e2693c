"""The maps that the benchmarks scan: tables read from a folder, and a made-up lattice."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import Delaunay

Columns = dict[str, list[Any]]


def read_table(path: Path) -> Columns:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        name: [row[name] if name.startswith("id") else float(row[name]) for row in rows]
        for name in rows[0]
        if rows[0][name]
    }


def read_map(folder: Path) -> dict[str, Columns]:
    """Whichever of regions.csv, adjacency.csv and counts.csv the folder holds."""
    paths = (folder / f"{name}.csv" for name in ("regions", "adjacency", "counts"))
    return {path.stem: read_table(path) for path in paths if path.exists()}


def lattice(rows: int, columns: int, seed: int = 1) -> dict[str, Columns]:
    """Regions on a shaken grid, numbered row by row. Most have about six neighbours, as on a real map."""
    grid = np.array([(column, row) for row in range(rows) for column in range(columns)], dtype=float)
    points = grid + np.random.default_rng(seed).uniform(-0.2, 0.2, grid.shape)
    triangles = Delaunay(points).simplices
    sides = np.concatenate([triangles[:, [0, 1]], triangles[:, [1, 2]], triangles[:, [0, 2]]])
    sides = sides[np.hypot(*(points[sides[:, 0]] - points[sides[:, 1]]).T) < 2]
    x, y = points.T.tolist()
    id_a, id_b = sides.T.astype(str).tolist()
    regions = {"id": [str(number) for number in range(len(points))], "x": x, "y": y}
    return {"regions": regions, "adjacency": {"id_a": id_a, "id_b": id_b}}


def as_counts(**tables: np.ndarray) -> Columns:
    """[period, region] tables of a lattice as the columns of `counts`."""
    periods, regions = np.indices(tables["cases"].shape).reshape(2, -1)
    cells = {name: table.ravel().tolist() for name, table in tables.items()}
    return {"id": regions.astype(str).tolist(), "period": periods.tolist(), **cells}
