"""Which of the files behind a batch of units have changed since the job was planned."""

import functools
from collections.abc import Iterator

from motifdask.core.errors import ChangedInputError
from motifdask.engine.plan import Unit
from motifdask.files.stamps import has_stamp
from motifdask.steps.option_files import Stamped


class Changes:
    """Looks at each file once, however many units share it. So ask only when all of them have done their reading."""

    def __init__(self) -> None:
        """Know nothing yet."""
        self._has_stamp, self._changed = functools.cache(has_stamp), functools.cache(Stamped.changed)

    def of_fit(self, unit: Unit) -> str | None:
        """Word the failure of `unit` if its input, a file of its options or a dataset of its control has changed."""
        return next((str(ChangedInputError(location)) for location in self._locations(unit) if location), None)

    def _locations(self, unit: Unit) -> Iterator[str | None]:
        for source in (unit.source, *(source for source, _ in unit.source.others)):
            yield None if self._has_stamp(source.location, source.stamp) else source.location
        yield self._changed(unit.files)
