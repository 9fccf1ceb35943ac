using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Gram;

/// <summary>
/// Points in as many dimensions as there are points, whose inner products are a given Gram matrix: the rows
/// of its Cholesky factor. The diagonal is raised by the least share that lets the factorisation through.
/// </summary>
internal struct Embedding
{
    /// <summary>
    /// The factor between one try of the shift and the next; above float32's rounding, an excess would show in the
    /// weights.
    /// </summary>
    private const double Growth = 8;
    private const double LateGrowth = 2;

    /// <summary>With spill, a short point counts as at least this times shift × the longest, in squares.</summary>
    private const double Spill = 256;

    /// <summary>The share by which the diagonal was raised, or by which a factor of low rank is off.</summary>
    public double Shift;

    /// <summary>
    /// Rounding from long points has reached the entries of short ones, as when a kernel matrix is centred.
    /// </summary>
    public bool HasSpill;

    private readonly Points _gram;
    private readonly Rows _factor;
    private readonly double _unit;
    private readonly double _greatest;
    private readonly double _leastSquare;

    /// <summary>The columns of the factor that are in use.</summary>
    private long _rank;

    /// <summary>
    /// Takes a matrix of finite numbers, of which it reads the lower triangle times the squared unit, and rows for its
    /// factor.
    /// </summary>
    public Embedding(in Points gram, Rows factor, double unit, double leastNormal)
    {
        _gram = gram;
        _factor = factor;
        _unit = unit;
        _rank = gram.Count;
        for (long i = 0; i < gram.Count; i++)
        {
            _greatest = Math.Max(_greatest, this[i, i]);
        }

        _leastSquare = Math.Max(leastNormal * unit * unit, Thresholds.Underflow * Thresholds.Underflow * _greatest);
    }

    public readonly long Order => _gram.Count;

    public readonly double Scale => Math.Sqrt(_greatest);

    public readonly double this[long i, long j] => _gram[Math.Max(i, j), Math.Min(i, j)] * _unit * _unit;

    public static double Bytes(double count) => (count * (count + Lanes.Widest + 4) * 8) + (8 * Arena.Alignment);

    /// <summary>The length that a point's entries are uncertain in proportion to, at a given relative error.</summary>
    public readonly double Length(long i, double error)
    {
        double least = HasSpill ? Math.Max(Math.Min(Spill * error, 1) * _greatest, _leastSquare) : _leastSquare;
        return Math.Sqrt(Math.Max(this[i, i], least));
    }

    /// <summary>Factorises with few columns, if that leaves no entry off by more than the limit.</summary>
    public bool TryFactoriseLowRank(ref Run run, double limit)
    {
        long rank = GramShortcuts.TryFactoriseLowRank(ref run, this, _factor, limit, out double error);
        _rank = rank > 0 ? rank : Order;
        Shift = rank > 0 ? error + Thresholds.Sum(rank) : 0;
        return rank > 0;
    }

    /// <summary>
    /// Factorises with a shift from the least to the limit. Returns -1, or the row at which the matrix is indefinite
    /// beyond that.
    /// </summary>
    public long Factorise(ref Run run, double least, double limit)
    {
        Shift = Math.Max(Thresholds.Sum(0), least);
        while (true)
        {
            long failed = TryFactorise(ref run);
            if (failed < 0 || Shift >= limit)
            {
                return failed;
            }

            Shift = Math.Min(Shift * (Shift < Precision.GramRounding ? Growth : LateGrowth), limit);
        }
    }

    /// <summary>Solves for the rows of the factor. Returns false if there are no weights.</summary>
    public readonly bool TrySolve(ref Run run, ref Result answer)
    {
        if (run.Stopped)
        {
            return false;
        }

        // The caller judges the tolerance and the cutoff on the real data, so this solve goes to rounding.
        Options options = run.Options.MethodAlone with { MaxIterations = run.Options.MaxIterations, WarmStart = run.Options.WarmStart, Delta1 = run.Options.Delta1 * _unit * _unit, Delta2 = run.Options.Delta2 * _unit * _unit };
Points points = Points.Of(_factor.Start, Order, _rank, _factor.Pitch);
run.Interrupt(HullSolver.SolveInner(ref run, new(in points), options, ref answer));
run.Adopt(answer);
        return answer.SupportP.Count > 0;
    }

    private readonly long TryFactorise(ref Run run)
    {
        for (long i = 0; i < _gram.Count && !run.Cancelled; i++)
        {
            Row row = _factor[i];
            row.Clear();
            for (long j = 0; j < i; j++)
            {
                row[j] = _factor[j][j] > 0 ? (this[i, j] - row.Prefix(j).Dot(_factor[j])) / _factor[j][j] : 0;
            }

            double length = Length(i, Shift);
            double square = this[i, i] + (Shift * length * length) - row.Dot(row);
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
