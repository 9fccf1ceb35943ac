"""The nearest non-negative combination of rays: non-negative least squares for many queries."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._batches import Projection
from ._inputs import Gram, gram_entries, in_order, matrix, packed, real
from ._options import Options, real_option
from ._outputs import conclude, request


def project_cone(
    rays: ArrayLike, queries: ArrayLike, *, weights: bool = True, **options: Unpack[Options]
) -> Projection:
    """The nearest non-negative combination of the rows of rays to each row of queries.

    An answer's mass is the query's length plus each weight times its ray's length. The lower bound holds for every
    combination whose weights times lengths sum to at most twice that.
    """
    first = rays if type(rays) is np.ndarray else real(rays, "rays")
    rows = matrix(queries, "queries", first.shape[1] if first.ndim == 2 else None, like=rays)
    first = matrix(first, "rays", rows.shape[1])
    size, dimension = first.shape
    asked = request(Projection._BUFFERS, len(rows), dimension, min(size, dimension + 1) if weights else 0, options)
    result = conclude(Projection, _native.project_cone(asked, first, rows), options)
    result.count = size
    return result


def project_cone_gram(
    gram: ArrayLike, products: ArrayLike, squares: ArrayLike, *, gram_error: float | None = None, check: bool = True,
    **options: Unpack[Options]
) -> Projection:
    """The same from rays @ rays.T, queries @ rays.T and the queries' squared lengths. The result has no vectors.

    Both matrices have one dtype, whose rounding the bounds allow for. gram_error and check are as in min_norm_gram.
    """
    entries, element = gram_entries(gram, "gram")
    rows, row_element = gram_entries(products, "products", len(entries))
    rows, lengths = in_order(rows, products, gram, "products"), np.atleast_1d(real(squares, "squares"))
    if row_element != element:
        raise TypeError("products: must have the dtype of gram; convert the finer of the two")
    known = Gram(entries, element, real_option(gram_error, "gram_error"), not check)
    asked = request(Projection._BUFFERS, len(rows), 0, len(entries), options)
    ending = _native.project_cone_gram(asked, known, rows, packed(lengths, "squares", len(rows)))
    result = conclude(Projection, ending, options)
    result.count = len(entries)
    return result
