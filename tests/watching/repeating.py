from apps.watching import storage
from apps.watching.runs import read_run


def repeats_exactly(kind, run):
    """Whether today's code, given the run's inputs, finds what the run found."""
    content = read_run(kind, run)
    again = kind.analyse(content.inputs)
    found, found_again = (storage.as_stored(kind.findings_to_json(one)) for one in (content.findings, again))
    return storage.digest_of(found) == storage.digest_of(found_again)
