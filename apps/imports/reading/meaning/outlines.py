"""One column that lists several axes, as in 全国 / 男 / 女 / 北海道 / 男 / 女, made into a column for each."""

from collections import Counter

from apps.imports.reading.layout.strips import Strip


def split_outline(strip: Strip, axes: dict[str, str]) -> list[Strip]:
    """`axes` gives the axis of each label, and "" for a total. An outer label holds until the next of its axis."""
    counts = Counter(axes[cell] for cell in strip.cells if axes.get(cell))
    order = sorted(counts, key=counts.__getitem__)
    distinct = Counter(axes.values())
    # A list of separate margins (男, 女, 0-14歳, 15-64歳) has no nesting: there, no label comes twice.
    nested = {axis for axis in order if counts[axis] > distinct[axis]}
    sectioned = {axes[label] for label in strip.sections if axes.get(label)}
    columns: dict[str, list[str]] = {axis: [] for axis in order}
    current: dict[str, str] = {}
    for index, cell in enumerate(strip.cells):
        if cell in axes:
            opened = order[len(current) :] if index - 1 in strip.lone else order
            axis = axes[cell] or _axis_of_total(index in strip.lone, order, sectioned, opened)
            outer = order[: order.index(axis)]
            current = {
                name: current[name] for name in outer if name in current and (axis in nested or name in sectioned)
            }
            current[axis] = cell
        for axis, cells in columns.items():
            cells.append(current.get(axis, ""))
    return [strip.with_cells(cells, axis) for axis, cells in columns.items()]


def _axis_of_total(is_section: bool, order: list[str], sectioned: set[str], opened: list[str]) -> str:
    """Under a section's name a total is that section's. Elsewhere it is the total of the outermost axis."""
    if is_section:  # Right below another section's name, it is of the axes that this has left open.
        return next((axis for axis in opened if axis in sectioned), order[0])
    return next((axis for axis in order if axis not in sectioned), order[-1])
