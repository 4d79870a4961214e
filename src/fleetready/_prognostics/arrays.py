"""A numpy array as a field of a record, saved as plain lists."""

from typing import Annotated

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from fleetready._sensors.histories import Floats

Array = Annotated[
    Floats,
    PlainValidator(lambda values: np.array(values, dtype=float)),
    PlainSerializer(lambda array: array.tolist()),
]
