"""What is known while one table is read, and what is learnt on the way."""

from dataclasses import dataclass, field

from apps.common.sheets.problems import FileProblem
from apps.imports.reading.directory import Directory
from apps.imports.reading.vocabulary.titles import Title


@dataclass
class Context:
    directory: Directory
    title: Title
    kind: str  # from the title or the user; empty if neither says
    area: str
    dash: int | None  # the value that a dash stands for
    is_record_file: bool = False
    open_age: str = ""  # the single age that, by a note, holds all older people too
    has_categories: bool = False  # its rows are of causes or diseases, so unknown headings are none
    passes_new_year: bool = False  # its months or weeks run 11, 12, 1, 2
    last_week: int = 0  # the highest number among its weeks
    errors: list[FileProblem] = field(default_factory=list)
    warnings: list[FileProblem] = field(default_factory=list)
    area_names: dict[str, str] = field(default_factory=dict)
    category_names: dict[str, str] = field(default_factory=dict)

    @property
    def prefecture(self) -> str:
        return self.area[:2] if self.area[:2].isdecimal() and self.area != "00" else self.title.prefecture
