import pytest

from apps.imports.actions import upload_files
from apps.imports.reading.answers import Answers
from apps.imports.storing.plans import Preview
from tests.imports.files import text_file


@pytest.fixture(autouse=True)
def _in_english(english):
    """The tests look for the English words of a refusal."""


@pytest.fixture
def send(fukuoka, administrator):
    """Uploads texts or bytes, and returns the import with the `previews` of its files."""

    def upload(*contents, actor=administrator, answers=None, **options):
        files = [text_file(content) if isinstance(content, str) else content for content in contents]
        uploads = [(f"file{number}.csv", content) for number, content in enumerate(files, 1)]
        batch = upload_files(actor=actor, uploads=uploads, answers=Answers(**answers or {}), **options)
        batch.previews = [Preview.from_json(file.preview) for file in batch.files.all()]
        return batch

    return upload
