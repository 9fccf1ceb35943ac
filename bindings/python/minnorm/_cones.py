"""The nearest non-negative combination of rays: non-negative least squares for many queries."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._batches import Cone, Problems, Projection, solve_projection
from ._inputs import gram_entries, in_order, matrix, packed, real
from ._options import Options, real_option


def project_cone(
    rays: ArrayLike, queries: ArrayLike, *, weights: bool = True, **options: Unpack[Options]
) -> Projection:
    """The nearest non-negative combination of the rows of rays to each row of queries.

    An answer's mass is the query's length plus each weight times its ray's length. The lower bound holds for every
    combination whose weights times lengths sum to at most twice that.
    """
    first = real(rays, "rays")
    rows = matrix(queries, "queries", first.shape[1] if first.ndim == 2 else None, like=rays)
    first = matrix(first, "rays", rows.shape[1])
    return solve_projection(Problems([first], None, None, queries=rows, cone=Cone()), weights, options)


def project_cone_gram(
    gram: ArrayLike, products: ArrayLike, squares: ArrayLike, *, gram_error: float | None = None,
    **options: Unpack[Options]
) -> Projection:
    """The same from rays @ rays.T, queries @ rays.T and the queries' squared lengths. The result has no vectors.

    Both matrices have one dtype, whose rounding the bounds allow for. gram_error is as in min_norm_gram.
    """
    entries, element = gram_entries(gram, "gram")
    rows, row_element = gram_entries(products, "products", len(entries))
    rows, lengths = in_order(rows, products, gram, "products"), np.atleast_1d(real(squares, "squares"))
    if row_element != element:
        raise TypeError("products: must have the dtype of gram; convert the finer of the two")
    cone = Cone(packed(lengths, "squares", len(rows)), element, real_option(gram_error, "gram_error"))
    return solve_projection(Problems([entries], None, None, queries=rows, cone=cone), True, options)
