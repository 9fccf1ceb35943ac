namespace MinNorm.Numerics;

/// <summary>
/// The axes of the ellipsoid M·B for a matrix of d rows, by Jacobi's method: it rotates pairs of rows until all are
/// orthogonal. Then M = Uᵀ C, where the rows of U are the axes and the lengths of those of C the semi-axes.
/// </summary>
internal readonly struct PrincipalAxes
{
    private const int MostSweeps = 40;

    public readonly Rows Axes;

    /// <summary>
    /// The caller writes M here. Afterwards it may scale columns and decompose again, which is quicker than the first
    /// time.
    /// </summary>
    public readonly Rows Matrix;
    public readonly Row SemiAxes;
    private readonly long _dimension;

    public PrincipalAxes(ref Run run, long dimension, long columns)
    {
        _dimension = dimension;
        Axes = run.TakeRows(dimension, dimension);
        Matrix = run.TakeRows(dimension, columns);
        SemiAxes = run.TakeRow(dimension);
        for (long i = 0; i < dimension && !run.Failed; i++)
        {
            Matrix[i].Clear();
            Axes[i].Clear();
            Axes[i][i] = 1;
        }
    }

    public static double Bytes(long dimension, long columns) =>
        (dimension + 1) * (Row.Bytes(dimension) + Row.Bytes(columns));

    public void Decompose(ref Run run)
    {
        for (int sweep = 0; sweep < MostSweeps && !run.Cancelled && Sweep(ref run); sweep++) { }

        double noise = MeasureRows();
        for (long i = 0; i < _dimension; i++)
        {
            SemiAxes[i] = SemiAxes[i] > noise ? Math.Sqrt(SemiAxes[i]) : 0;
        }
    }

    /// <summary>U v.</summary>
    public void Turn(Row vector, Row turned)
    {
        for (long i = 0; i < _dimension; i++)
        {
            turned[i] = Axes[i].Dot(vector);
        }
    }

    /// <summary>Uᵀv.</summary>
    public void TurnBack(Row turned, Row vector)
    {
        vector.Clear();
        for (long i = 0; i < _dimension; i++)
        {
            vector.Add(Axes[i], turned[i]);
        }
    }

    /// <summary>The point of M's own ball that M takes to the same place as the semi-axes take the given one.</summary>
    public void Recover(Row inBall, Row own)
    {
        own.Clear();
        for (long i = 0; i < _dimension; i++)
        {
            own.Add(Matrix[i], SemiAxes[i] > 0 ? inBall[i] / SemiAxes[i] : 0);
        }
    }

    /// <summary>
    /// Puts the rows' squared lengths in place of the semi-axes. Returns the square under which a row is rounding
    /// error.
    /// </summary>
    private double MeasureRows()
    {
        SemiAxes.Clear();
        for (long i = 0; i < _dimension; i++)
        {
            SemiAxes[i] = Matrix[i].Dot(Matrix[i]);
        }

        return Thresholds.Noise * Thresholds.Noise * SemiAxes.Largest();
    }

    /// <summary>Returns whether it rotated any pair.</summary>
    private bool Sweep(ref Run run)
    {
        double noise = MeasureRows();
        Row squares = SemiAxes;
        bool hasRotated = false;
        for (long i = 0; i < _dimension && !run.Cancelled; i++)
        {
            for (long j = i + 1; j < _dimension; j++)
            {
                double product = Matrix[i].Dot(Matrix[j]);
                if (
                    Math.Min(squares[i], squares[j]) > noise
                    && product * product > Thresholds.Noise * Thresholds.Noise * squares[i] * squares[j]
                )
                {
                    double cotangent = (squares[i] - squares[j]) / (2 * product);
                    double tangent =
                        Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + (cotangent * cotangent)));
                    double cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
                    Matrix[i].Rotate(Matrix[j], cosine, cosine * tangent);
                    Axes[i].Rotate(Axes[j], cosine, cosine * tangent);
                    squares[i] += tangent * product;
                    squares[j] -= tangent * product;
                    hasRotated = true;
                }
            }

            run.Charge(_dimension * Matrix.Pitch);
        }

        return hasRotated;
    }
}
