"""Files that list sites or causes, and files of boundaries."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from apps.areas import actions as areas
from apps.areas.models import AreaKind
from apps.common.errors import InputError
from apps.common.japanese import fold, parse_number
from apps.common.sheets import FileProblem, UnreadableError, read_sheets
from apps.common.sheets.problems import some
from apps.common.text import N_
from apps.imports.models import ImportFile
from apps.imports.reading.boundaries import read_boundaries
from apps.imports.reading.lists import Listing, find_listing
from apps.imports.reading.vocabulary.categories import category_of
from apps.imports.storing import snapshots
from apps.imports.storing.plans import SAMPLES, Plan, Progress, Setting, Undo
from apps.registry.actions import save_categories
from apps.registry.cause_lists import cause_problems
from apps.registry.models import Category

UNKNOWN_AREA = N_("“%(text)s” is not an area that we know, or is the name of several. Give its code.")


def listing_of(plan: Plan, file: ImportFile) -> Listing:
    """The file's list, with its first rows put into the plan's preview."""
    listing = find_listing(read_sheets(file.content()))
    if listing is None or not listing.rows:
        raise UnreadableError(FileProblem(N_("The list has headings but no rows.")))
    plan.preview.columns = [listing.sheet.rows[listing.heading][column] for column in listing.columns.values()]
    plan.preview.samples = [[row[name] for name in listing.columns] for row in listing.rows.values()][:SAMPLES]
    return listing


class RowsPlan(Plan):
    """Changes areas or code lists through their own actions. What changed is told by comparing their rows."""

    counted = "areas"  # the rows that stand for the file's entries

    @abstractmethod
    def apply(self) -> None: ...

    def compare(self, progress: Progress) -> None:
        self.store(progress)

    def store(self, progress: Progress) -> Undo:
        with snapshots.watching() as difference:
            self.apply()
        touched = [(before, after) for before, after in difference[self.counted] if after]
        self.preview.new = min(self.size, sum(before is None for before, _after in touched))
        self.preview.changed = min(self.size, len(touched)) - self.preview.new
        self.preview.unchanged = self.size - self.preview.new - self.preview.changed
        return {"rows": difference}

    def left_out(self, message: str, names: list[str]) -> None:
        if names:
            self.preview.warnings.append(FileProblem(message, {"names": some(names)}))


class BoundariesPlan(RowsPlan):
    def __init__(self, setting: Setting, file: ImportFile) -> None:
        super().__init__(setting)
        shapes = read_boundaries(file.content(), setting.directory)
        wanted = {code: shape for code, shape in shapes.items() if setting.is_wanted(code)}
        self.shapes = {code: shape for code, shape in wanted.items() if code in setting.hierarchy}
        self.left_out(
            N_("These areas are not known, and their boundaries are left out: %(names)s."),
            sorted(wanted.keys() - self.shapes.keys()),
        )
        if not self.shapes:
            raise UnreadableError(FileProblem(N_("Every row of the file is left out, so there is nothing to store.")))
        self.size = len(self.shapes)
        self.preview.samples = [[code, setting.hierarchy.name(code)] for code in list(self.shapes)[:SAMPLES]]

    def apply(self) -> None:
        areas.replace_boundaries(actor=self.actor, boundaries=self.shapes)


class ListPlan(RowsPlan):
    def __init__(self, setting: Setting, file: ImportFile) -> None:
        super().__init__(setting)
        self.listing = listing_of(self, file)
        self.size = len(self.listing.rows)

    @contextmanager
    def at(self, row: int, name: str) -> Iterator[None]:
        """An action's refusal is reported at this cell."""
        try:
            yield
        except UnreadableError:
            raise
        except InputError as error:
            raise UnreadableError(self.listing.problem(row, name, "%(text)s", text=str(error))) from None

    def known_areas(self, *names: str, optional: bool = False) -> dict[int, str]:
        found = self.listing.areas(self.setting.directory, *names, level="municipality", within=self.setting.home)
        unknown = {
            row: code for row, code in found.items() if code not in self.setting.hierarchy and (code or not optional)
        }
        if unknown:
            name = next(name for name in names if name in self.listing.columns)
            raise UnreadableError(
                *(self.listing.problem(row, name, UNKNOWN_AREA, text=code[:40]) for row, code in unknown.items())
            )
        return found


class SitesPlan(ListPlan):
    def apply(self) -> None:
        listing, parents = self.listing, self.known_areas("municipality", optional=True)
        sites = [
            areas.NewArea(
                code=cells["site_code"],
                kind=AreaKind.SITE,
                name=cells["site_name"],
                parent=parents[row] or None,
                lat=_degrees(cells["lat"]),
                lon=_degrees(cells["lon"]),
                valid_from=listing.day(row, "valid_from"),
                valid_to=listing.day(row, "valid_to"),
            )
            for row, cells in listing.rows.items()
        ]
        try:
            areas.save_areas(actor=self.actor, areas=sites)
        except InputError as error:
            # The action checks all the sites in one go, and names the faulty one by its code.
            named = (row for row, site in zip(listing.rows, sites, strict=True) if site.code in str(error))
            column = {"code": "site_code", "name": "site_name"}.get(error.field or "", error.field or "")
            row = max(named, key=lambda row: len(listing.rows[row]["site_code"]), default=listing.heading)
            raise UnreadableError(listing.problem(row, column, "%(text)s", text=str(error))) from None


def _degrees(cell: str) -> float | None:
    number = parse_number(cell)
    return None if number is None else float(number)


class CausesPlan(ListPlan):
    counted = "categories"

    def apply(self) -> None:
        known = {cause.code: cause for cause in Category.objects.filter(kind="deaths")}
        causes = {}
        for row, cells in self.listing.rows.items():
            code, parent = (category_of(cells[name], "deaths", self.setting.directory) for name in ("code", "parent"))
            earlier = known.get(code) or Category()
            name_en, parent = cells["name_en"] or earlier.name_en, parent or earlier.parent
            cause = Category(kind="deaths", code=code, name=cells["name"], name_en=name_en, parent=parent)
            # A list may repeat causes of the bundled one, as long as it leaves them as they are.
            if not earlier.code or _wording(cause) != _wording(earlier):
                causes[row] = cause
        for row, problem in zip(causes, cause_problems(list(causes.values())), strict=True):
            if problem:
                raise UnreadableError(self.listing.problem(row, "code", "%(text)s", text=problem))
        save_categories(actor=self.actor, categories=list(causes.values()))


def _wording(cause: Category) -> tuple[str, str, str]:
    return fold(cause.name), fold(cause.name_en), cause.parent
