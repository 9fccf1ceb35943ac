namespace MinNorm;

/// <summary>
/// Points in as many dimensions as there are points, whose inner products are a given Gram matrix: the rows
/// of its Cholesky factor. The diagonal is raised by the least share that lets the factorisation through.
/// </summary>
internal struct Embedding
{
    /// <summary>The factor between one try of the shift and the next.</summary>
    private const double Growth = 8;

    /// <summary>A short point counts as at least this times shift × the longest, in squares; rounding from long ones reaches it.</summary>
    private const double Spill = 256;

    /// <summary>The share by which the diagonal was raised.</summary>
    public double Shift;

    private readonly Points _gram;
    private readonly Rows _factor;
    private readonly double _unit;
    private readonly double _greatest;

    /// <summary>Takes a matrix of finite numbers, of which it reads the lower triangle times the squared unit.</summary>
    public Embedding(ref Run run, in Points gram, double unit)
    {
        (_gram, _unit) = (gram, unit);
        _factor = run.TakeRows(gram.Count, gram.Count);
        for (long i = 0; i < gram.Count; i++)
        {
            _greatest = Math.Max(_greatest, this[i, i]);
        }
    }

    public readonly double Scale => Math.Sqrt(_greatest);

    public readonly double this[long i, long j] => _gram[Math.Max(i, j), Math.Min(i, j)] * _unit * _unit;

    public static double Bytes(double count) => (count * (count + Lanes.Widest + 4) * 8) + (8 * Arena.Alignment);

    /// <summary>The length that a point's entries are uncertain in proportion to, at a given relative error.</summary>
    public readonly double Length(long i, double error) => Math.Sqrt(Math.Max(this[i, i], Math.Min(Spill * error, 1) * _greatest));

    /// <summary>Factorises with a shift of up to the limit. Returns -1, or the row at which the matrix is indefinite beyond it.</summary>
    public long Factorise(ref Run run, double limit)
    {
        for (Shift = Thresholds.Sum(0); ; Shift = Math.Min(Shift * Growth, limit))
        {
            long failed = TryFactorise(ref run);
            if (failed < 0 || Shift >= limit)
            {
                return failed;
            }
        }
    }

    /// <summary>Solves for the first points as P and any others as Q. Returns false if there are no weights.</summary>
    public readonly bool Solve(ref Run run, long countP, out Result answer)
    {
        long count = _gram.Count;
        Cells<long> rows = run.Take<long>(count);
        Cells<double> weights = run.Take<double>(count);
        answer = default;
        answer.SupportP = new Support { Capacity = countP, Indices = rows, Weights = weights };
        answer.SupportQ = new Support { Capacity = count - countP, Indices = rows.From(countP), Weights = weights.From(countP) };
        if (run.Stopped)
        {
            return false;
        }

        // The caller judges the tolerance and the cutoff on the real data, so this solve goes to rounding.
        Options options = run.Options with { Tol = 0, UseCutoff = 0, Threads = 1 };
        Run inner = run.ForItem(options, run.Arena, run.Message[0]);
        Points p = Points.Of(_factor.Cells, countP, count, _factor.Pitch), q = Points.Of(_factor[countP].Cells, count - countP, count, _factor.Pitch);
        HullSolver.Solve(ref inner, p, q, countP == count ? 1 : 2, ref answer);
        run.Absorb(inner);
        (run.Stop, run.Iterations, run.Refinements) = (inner.Stop, inner.Iterations, inner.Refinements);
        return answer.SupportP.Count > 0;
    }

    private readonly long TryFactorise(ref Run run)
    {
        for (long i = 0; i < _gram.Count && !run.Cancelled; i++)
        {
            Row row = _factor[i];
            row.Clear();
            for (long j = 0; j < i && _greatest > 0; j++)
            {
                row[j] = (this[i, j] - row.Prefix(j).Dot(_factor[j])) / _factor[j][j];
            }

            double length = Length(i, Shift), square = this[i, i] + (Shift * length * length) - row.Dot(row);
            if (!(square > 0 || (square == 0 && _greatest == 0)))
            {
                return i;
            }

            row[i] = Math.Sqrt(square);
            run.Charge(i * (i + 64) / 2);
        }

        return -1;
    }
}
