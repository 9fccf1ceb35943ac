using MinNorm.Shapes;

namespace MinNorm.Problems.Gram;

/// <summary>A matrix of finite inner products, times the square of a unit that brings them near one.</summary>
internal struct ScaledGram
{
    /// <summary>With spill, a short point counts as at least this times error × the longest, in squares.</summary>
    private const double Spill = 256;

    public readonly Points View;

    /// <summary>The power of two by which the points are longer than the caller's.</summary>
    public readonly double Unit;

    /// <summary>
    /// Rounding from long points has reached the entries of short ones, as when a kernel matrix is centred.
    /// </summary>
    public bool HasSpill;

    private readonly double _greatest;
    private readonly double _leastSquare;

    public ScaledGram(in Points gram, double magnitude, in Precision precision)
    {
        View = gram;
        Unit = Thresholds.UnitFor(Math.Sqrt(magnitude));
        for (long i = 0; i < gram.Count; i++)
        {
            _greatest = Math.Max(_greatest, this[i, i]);
        }

        _leastSquare = Math.Max(
            precision.LeastNormal * Unit * Unit,
            Thresholds.Underflow * Thresholds.Underflow * _greatest
        );
    }

    public readonly long Order => View.Count;

    /// <summary>The length of the longest point.</summary>
    public readonly double Scale => Math.Sqrt(_greatest);

    /// <summary>An entry, from the lower triangle.</summary>
    public readonly double this[long i, long j]
    {
        [MethodImpl(AggressiveInlining)]
        get => View[Math.Max(i, j), Math.Min(i, j)] * Unit * Unit;
    }

    /// <summary>Checks every entry in one read, and returns the greatest magnitude.</summary>
    public static double Magnitude(ref Run run, in Points gram)
    {
        if (gram.Element <= Element.Float32)
        {
            return Survey.Magnitude(ref run, gram, "gram");
        }

        double most = 0;
        for (long i = 0; i < gram.Count && !run.Stopped; i++)
        {
            for (long j = 0; j < gram.Count && Checks.Number(ref run, gram[i, j], "gram", i, j); j++)
            {
                most = double.MaxNative(most, Math.Abs(gram[i, j]));
            }

            run.Charge(8 * gram.Count);
        }

        return most;
    }

    /// <summary>The length that a point's entries are uncertain in proportion to, at a given relative error.</summary>
    public readonly double Length(long i, double error)
    {
        double least = HasSpill ? Math.Max(Math.Min(Spill * error, 1) * _greatest, _leastSquare) : _leastSquare;
        return Math.Sqrt(Math.Max(this[i, i], least));
    }

    /// <summary>Adds a weight times a point's products with all the others. It needs a spare row.</summary>
    public readonly unsafe void AddProducts(long point, double weight, Row heights, Row spare)
    {
        // The matrix is symmetric to within the error of its entries, so a row serves as well as a column.
        Dense<double>.Read(View.RowStride == View.ElementSize ? View.Transposed() : View, point, Unit, spare.Data);
        Dense<double>.Add(heights.Data, spare.Data, weight * Unit, Order);
    }
}
