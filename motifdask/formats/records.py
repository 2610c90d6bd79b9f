"""Sequences as read from a file."""

from dataclasses import dataclass, field


@dataclass
class Records:
    """Parallel lists, one item a sequence."""

    names: list[str]  # unique within the dataset
    headers: list[str]  # as the file has them, to trace a name that was made unique
    texts: list[str]
    places: list[tuple[str, int, str]] | None = None  # contig, start and strand in a genome
    notes: list[str] = field(default_factory=list)  # what was left out or changed, for the user


def unique_names(names: list[str]) -> list[str]:
    """Tell repeated names apart: the second x becomes x.2, or the next such name that is free."""
    taken, counts, result = set(names), dict.fromkeys(names, 0), []
    for name in names:
        counts[name] += 1
        unique = name
        if counts[name] > 1:
            while (unique := f"{name}.{counts[name]}") in taken:
                counts[name] += 1
            taken.add(unique)
        result.append(unique)
    return result
