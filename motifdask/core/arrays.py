"""The array type used in annotations. Docstrings state dtypes and shapes."""

from typing import Any

import numpy.typing as npt

Array = npt.NDArray[Any]
