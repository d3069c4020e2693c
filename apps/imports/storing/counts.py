"""A file of counts."""

from apps.areas.actions import NewArea, keep_historical_area, save_areas
from apps.areas.models import AreaKind
from apps.areas.scope import forget_scope
from apps.common.periods import parse_period
from apps.common.records import Kind
from apps.common.sheets import FileProblem
from apps.common.text import N_
from apps.imports.models import ImportFile
from apps.imports.reading.answers import Answers
from apps.imports.reading.checks import check_totals
from apps.imports.reading.directory import without_district
from apps.imports.reading.files import read_file
from apps.imports.storing import snapshots
from apps.imports.storing.matching import Matcher
from apps.imports.storing.plans import Progress, Setting, Undo
from apps.imports.storing.records import RecordsPlan
from apps.registry.actions import save_categories
from apps.registry.models import Category


class CountsPlan(RecordsPlan):
    def __init__(self, setting: Setting, file: ImportFile) -> None:
        super().__init__(setting, file)
        reading = read_file(file.content(), Answers(**file.answers), setting.directory)
        mismatches = check_totals(reading, setting.home, home_only=setting.batch.home_only)
        self.matcher = Matcher(setting, reading)
        for part in reading.parts:
            self.matcher.match(part)
        self.take(reading.parts)
        self.new_areas = self.matcher.historical.keys() | self.matcher.centres.keys()
        preview = self.preview
        preview.errors, preview.unknown = self.matcher.errors(), self.matcher.questions()
        preview.warnings = reading.warnings + self.matcher.warnings() + mismatches
        preview.historical = self.matcher.historical
        preview.looks_published = reading.looks_published and all(r.kind != Kind.ANOMALIES for r in reading.records())
        if not self.parts and not preview.blocks:
            preview.errors.append(FileProblem(N_("Every row of the file is left out, so there is nothing to store.")))

    def store(self, progress: Progress) -> Undo:
        difference: snapshots.Difference = {}
        if self.new_areas or self.matcher.causes:
            with snapshots.watching() as difference:
                self._add_areas_and_causes()
        return {**super().store(progress), "rows": difference}

    def _add_areas_and_causes(self) -> None:
        matcher, actor = self.matcher, self.actor
        if matcher.causes:
            causes = [Category(kind="deaths", code=code, name=name[:200]) for code, name in matcher.causes.items()]
            save_categories(actor=actor, categories=causes)
        if matcher.centres:
            centres = [NewArea(code=code, kind=AreaKind.CENTRE, name=name) for code, name in matcher.centres.items()]
            save_areas(actor=actor, areas=centres)
        periods = {record.period for part in self.parts for record in part.cells.records} if matcher.historical else ()
        names = {name: code for code, name in matcher.reading.area_names.items() if len(code) == 5}
        for code, name in sorted(matcher.historical.items()):
            city = names.get(name.partition("市")[0] + "市") if name.endswith("区") else None
            keep_historical_area(
                actor=actor,
                code=code,
                name=without_district(name),
                valid_to=max(parse_period(period).end for period in periods),
                successor=self.setting.batch.successors.get(code),
                parent=city,
            )
        forget_scope(actor)
