namespace MinNorm.Numerics;

/// <summary>
/// Normals as the columns of Q R in compensated arithmetic, under adding and removing one. It takes memory as it grows.
/// </summary>
internal struct CompensatedFactorisation
{
    public long Rank;

    /// <summary>After <see cref="Split"/>: the normal's part outside the span of the columns.</summary>
    public readonly CompensatedRow Outside;

    private readonly long _dimension;
    private readonly CompensatedRow _spare;
    private readonly Ptr<Compensated> _inside;
    private readonly Ptr<CompensatedRow> _basis;
    private readonly Ptr<Ptr<Compensated>> _triangle;
    private long _allocated;

    public CompensatedFactorisation(ref Run run, long dimension)
    {
        _dimension = dimension;
        Outside = CompensatedRow.Take(ref run, dimension);
        _spare = CompensatedRow.Take(ref run, dimension);
        _inside = run.Take<Compensated>(dimension);
        _basis = run.Take<CompensatedRow>(dimension);
        _triangle = run.Take<Ptr<Compensated>>(dimension);
    }

    public static double Bytes(double dimension, double rowBytes) => ((4 * dimension) + 12) * rowBytes;

    /// <summary>
    /// Splits a normal into its parts inside and outside the span, and returns the length of the latter.
    /// </summary>
    public readonly Compensated Split(ref Run run, Row normal)
    {
        Outside.Set(normal);
        _inside.Fill(0, Rank, default);

        // The second round removes what the first one's rounding left in the span.
        for (int round = 0; round < 2; round++)
        {
            for (long i = 0; i < Rank; i++)
            {
                Compensated along = Outside.Dot(_basis[i]);
                Outside.Add(_basis[i], -along);
                _inside[i] += along;
            }
        }

        run.Charge(64 * Rank * _dimension);
        return Rank == _dimension ? default : Outside.Norm();
    }

    /// <summary>Writes the combination of the columns that gives the part inside.</summary>
    public readonly void Express(Ptr<Compensated> coefficients)
    {
        for (long j = 0; j < Rank; j++)
        {
            coefficients[j] = _inside[j];
        }

        SubstituteBack(coefficients);
    }

    /// <summary>Appends the normal that was last split. Returns false if there is no memory.</summary>
    public bool Append(ref Run run, Compensated outsideLength)
    {
        if (Rank == _allocated)
        {
            _basis[Rank] = CompensatedRow.Take(ref run, _dimension);
            _triangle[Rank] = run.Take<Compensated>(_dimension);
            _allocated++;
        }

        if (run.Failed)
        {
            return false;
        }

        _basis[Rank].Clear();
        _basis[Rank].Add(Outside, 1 / outsideLength);
        _inside[Rank] = outsideLength;
        for (long i = 0; i <= Rank; i++)
        {
            _triangle[Rank][i] = _inside[i];
        }

        Rank++;
        return true;
    }

    /// <summary>Removes a column, and restores the triangle by Givens rotations.</summary>
    public void Remove(long index)
    {
        Rank--;
        for (long j = index; j < Rank; j++)
        {
            (_triangle[j], _triangle[j + 1]) = (_triangle[j + 1], _triangle[j]);
        }

        for (long i = index; i < Rank; i++)
        {
            Ptr<Compensated> column = _triangle[i];
            Compensated pivot = ((column[i] * column[i]) + (column[i + 1] * column[i + 1])).Root();
            Compensated cosine = column[i] / pivot;
            Compensated sine = column[i + 1] / pivot;
            for (long j = i; j < Rank; j++)
            {
                Compensated upper = _triangle[j][i];
                Compensated lower = _triangle[j][i + 1];
                _triangle[j][i] = (cosine * upper) + (sine * lower);
                _triangle[j][i + 1] = (cosine * lower) - (sine * upper);
            }

            _basis[i].Rotate(_basis[i + 1], cosine, sine, _spare);
        }
    }

    /// <summary>
    /// Finds the shortest point whose products with the columns are the given numbers, and replaces those by its
    /// multipliers.
    /// </summary>
    public readonly void Solve(Ptr<Compensated> numbers, CompensatedRow point)
    {
        point.Clear();
        for (long j = 0; j < Rank; j++)
        {
            for (long i = 0; i < j; i++)
            {
                numbers[j] -= _triangle[j][i] * numbers[i];
            }

            numbers[j] /= _triangle[j][j];
            point.Add(_basis[j], numbers[j]);
        }

        SubstituteBack(numbers);
    }

    private readonly void SubstituteBack(Ptr<Compensated> numbers)
    {
        for (long j = Rank - 1; j >= 0; j--)
        {
            numbers[j] /= _triangle[j][j];
            for (long i = 0; i < j; i++)
            {
                numbers[i] -= _triangle[j][i] * numbers[j];
            }
        }
    }
}
