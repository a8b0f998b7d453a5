"""A demo's own functions, for tests that call them without drawing."""

from common.lab import catalog
from common.lab.source import GIVEN, Source


def load(demo, **values):
    """The demo's globals. `values` act as --set does."""
    names = {"__name__": "demo", GIVEN: values}
    exec(Source.read(catalog.find(str(demo))).code, names)
    return names
