"""Errors whose message is meant for the user, and is shown without a traceback."""


class MotifdaskError(Exception):
    """The base of every error that motifdask raises on purpose."""


class InputError(MotifdaskError):
    """A file cannot be used. The message names the file, the place and the cause."""


class ChangedInputError(InputError):
    """A file is no longer what it was when the job was planned."""

    def __str__(self) -> str:
        """Word the message from the one argument, the file's location."""
        return (
            f"{self.args[0]}: the file changed while it was read, or since the job began. "
            "Give the command again when nothing is writing to it."
        )


class TooManyRecordsError(InputError):
    """A file has more sequences than its limit, whichever way it is read."""


class OptionError(MotifdaskError):
    """An option is unknown, out of range or at odds with another."""


class StoreError(MotifdaskError):
    """A run folder cannot be read or written as asked."""


class ClusterError(MotifdaskError):
    """The cluster cannot be reached or cannot do the work."""


class QueryError(MotifdaskError):
    """An SQL query is wrong."""


class WriteError(StoreError):
    """A run stopped because its storage is full or out of reach. What was finished is kept."""
