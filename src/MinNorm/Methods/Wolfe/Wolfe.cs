using MinNorm.Shapes;

namespace MinNorm.Methods.Wolfe;

/// <summary>Wolfe's major cycle on hulls that are small enough to measure in full at every step.</summary>
internal struct Wolfe
{
    /// <summary>
    /// The noise level, 2^-40, at which a solver that keeps cycling gives up; the promise is out of reach above it.
    /// </summary>
    public const double MostNoise = 1.0 / (1L << 40);

    /// <summary>
    /// Steps per dimension without progress that mean cycling; the flattest honest cases take about ten.
    /// </summary>
    private const int Patience = 40;

    /// <summary>Points inserted so far.</summary>
    public long Insertions;

    private Two<double> _violations;
    private Two<double> _levels;
    private Two<long> _rows;
    private double _best;
    private long _idle;

    /// <summary>Forgets the record of progress, before a new problem.</summary>
    public void Restart() => (_best, _idle) = (double.PositiveInfinity, 0);

    /// <summary>
    /// Steps until no point lies below the face or, once it has moved, none by more than <paramref name="enough"/>.
    /// </summary>
    public void Solve(ref Run run, ref Face face, OneOrTwo<Hull> hulls, double enough = 0)
    {
        for (double least = 0; !face.Touches && !run.Stopped; least = enough)
        {
            Price(ref run, face, hulls);
            bool hasMoved = Step(ref run, ref face, hulls, least);
            if (!hasMoved)
            {
                return;
            }
        }
    }

    /// <summary>
    /// Finds the lowest point of each hull, and returns the height of their sum.
    /// </summary>
    public double Price(ref Run run, in Face face, OneOrTwo<Hull> hulls)
    {
        _violations[1] = double.NegativeInfinity;
        return Price(ref run, face, ref hulls.P, 0) + (hulls.HasQ ? Price(ref run, face, ref hulls.Q, 1) : 0);
    }

    /// <summary>
    /// Inserts the worst priced point that is more than noise. Returns false if there is none or the run has stopped.
    /// </summary>
    public bool Step(ref Run run, ref Face face, OneOrTwo<Hull> hulls, double enough)
    {
        while (face.Noise <= MostNoise && !run.Failed)
        {
            int side = _violations[1] > _violations[0] ? 1 : 0;
            ref Hull hull = ref hulls[side];
            if (!(_violations[side] > double.MaxNative(face.Band, enough)))
            {
                return false;
            }

            run.Advance();
            if (run.Stopped)
            {
                return false;
            }

            if (face.TryInsert(ref run, hull, _rows[side], side))
            {
                Insertions++;
                WatchProgress(ref face);
                return true;
            }

            // A long point's rounding can outweigh a short point's true violation, so look at the next lowest.
            run.Iterations--;
            run.Charge(face.Count * face.Dimension);
            hull.Heights[_rows[side]] = double.PositiveInfinity;
            _violations[side] = _levels[side] - Values.Least(hull.Heights, hull.Count, out _rows[side]);
        }

        return false;
    }

    [MethodImpl(AggressiveInlining)]
    private double Price(ref Run run, in Face face, ref Hull hull, int side)
    {
        hull.Measure(ref run, face.Direction);
        double least = Values.Least(hull.Heights, hull.Count, out _rows[side]);
        _levels[side] = face.Level(side) - hull.Offset;
        _violations[side] = _levels[side] - least;
        return least + hull.Offset;
    }

    /// <summary>
    /// Only rounding can make the steps cycle, so a long spell without progress raises the bar for entering. That ends
    /// every solve.
    /// </summary>
    private void WatchProgress(ref Face face)
    {
        if (face.Norm < _best * (1 - Thresholds.Progress))
        {
            _best = face.Norm;
            _idle = 0;
            return;
        }

        _idle++;
        if (_idle > Patience * (face.Most + 10))
        {
            face.Noise *= 4;
            _idle = 0;
        }
    }
}
