"""What a solver made of an image, as a small picture that is kept with its result."""

import base64
import io
import math

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array

LONGEST_SIDE = 640


def strip(original: Array, observed: Observed, result: Array) -> str:
    """The three side by side, as a PNG in base 64. Of more than three bands, three are shown in false colour."""
    from matplotlib.image import imsave

    depth, stride = original.shape[2], math.ceil(max(original.shape[:2]) / LONGEST_SIDE)
    bands = [0, 1, 2] if depth == 3 else [depth // 2, depth // 4, depth // 8]
    views = [image[::stride, ::stride, bands] for image in (original, observed.dense(), result)]
    low, high = (0.0, 1.0) if depth <= 3 else np.quantile(views[0], [0.01, 0.99], axis=(0, 1))
    stretched = (np.hstack(views) - low) / np.where(high > low, high - low, 1)
    file = io.BytesIO()
    imsave(file, np.rint(255 * np.clip(stretched, 0, 1)).astype(np.uint8), format="png")
    return base64.b64encode(file.getvalue()).decode()
