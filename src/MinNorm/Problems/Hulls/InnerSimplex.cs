namespace MinNorm.Problems.Hulls;

/// <summary>
/// A simplex of hull points as d + 1 affine functions, such that a point where all are positive is strictly inside it,
/// rounding included.
/// </summary>
internal static class InnerSimplex
{
    /// <summary>The most dimensions. In more, a simplex holds next to nothing of a hull.</summary>
    public const int MostDimension = 8;

    /// <summary>The weight from which the margins leave too little of a simplex.</summary>
    private const double MostMargin = 1.0 / 1024;

    /// <summary>Returns false if the simplex is too flat.</summary>
    /// <param name="vertices">d + 1 points.</param>
    /// <param name="dimension">d.</param>
    /// <param name="bound">
    /// At least every coordinate of the points to be tested, and of the numbers that formed the vertices.
    /// </param>
    /// <param name="functions">Receives each function's d factors and its constant.</param>
    /// <remarks>
    /// With the edges from the first vertex v as the columns of E, a point q has the weights t = E⁻¹ (q − v). An
    /// approximate inverse X gives X E t in their place. Where those lie in [0, 1], they are off by at most 2 ‖I − X E‖
    /// and their own rounding.
    /// </remarks>
    public static bool TryDescribe(Rows vertices, long dimension, double bound, Ptr<double> functions)
    {
        long pitch = dimension + 1;
        if (!TryInvert(vertices, dimension, functions))
        {
            return false;
        }

        double worstResidual = 0;
        double worstSize = 0;
        for (long i = 0; i < dimension; i++)
        {
            Ptr<double> row = functions.From(i * pitch);
            double residual = 0;
            double size = 0;
            row[dimension] = 0;
            for (long k = 0; k < dimension; k++)
            {
                double product = i == k ? -1 : 0;
                for (long j = 0; j < dimension; j++)
                {
                    product += row[j] * (vertices[k + 1][j] - vertices[0][j]);
                }

                residual += Math.Abs(product);
                size += Math.Abs(row[k]);
                row[dimension] -= row[k] * vertices[0][k];
            }

            worstResidual = Math.Max(worstResidual, residual);
            worstSize = Math.Max(worstSize, size);
        }

        // Each of the residual's d sums, the constant and the test itself rounds on numbers of up to twice the bound.
        double rounding = 4 * (dimension + 2) * Thresholds.Sum(dimension) * ((worstSize * bound) + 1);
        double margin = 2 * (worstResidual + rounding);
        Ptr<double> last = functions.From(dimension * pitch);
        for (long j = 0; j <= dimension; j++)
        {
            last[j] = j == dimension ? 1 - (2 * dimension * margin) : 0;
            for (long i = 0; i < dimension; i++)
            {
                last[j] -= functions[(i * pitch) + j];
            }
        }

        for (long i = 0; i < dimension; i++)
        {
            functions[(i * pitch) + dimension] -= margin;
        }

        return margin < MostMargin;
    }

    /// <summary>Writes the rows of E⁻¹, d + 1 apart, by Gauss–Jordan elimination with partial pivoting.</summary>
    public static bool TryInvert(Rows vertices, long dimension, Ptr<double> inverse)
    {
        const int Width = 2 * MostDimension;
        Span<double> buffer = stackalloc double[MostDimension * Width];
        Rows both = new(Ptr<double>.At(buffer[0]), Width);
        for (long j = 0; j < dimension; j++)
        {
            both[j].Clear();
            both[j][MostDimension + j] = 1;
            for (long k = 0; k < dimension; k++)
            {
                both[j][k] = vertices[k + 1][j] - vertices[0][j];
            }
        }

        for (long k = 0; k < dimension; k++)
        {
            long pivot = k;
            for (long j = k + 1; j < dimension; j++)
            {
                pivot = Math.Abs(both[j][k]) > Math.Abs(both[pivot][k]) ? j : pivot;
            }

            if (both[pivot][k] == 0)
            {
                return false;
            }

            both[k].Swap(both[pivot]);

            both[k].Set(both[k], 1 / both[k][k]);
            for (long j = 0; j < dimension; j++)
            {
                both[j].Add(both[k], j == k ? 0 : -both[j][k]);
            }
        }

        for (long i = 0; i < dimension; i++)
        {
            for (long j = 0; j < dimension; j++)
            {
                inverse[(i * (dimension + 1)) + j] = both[i][MostDimension + j];
            }
        }

        return true;
    }
}
