namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// A polyhedron with few rows, in time and memory that grow as its dimension. <see cref="DualNewton"/> finds which
/// bounds hold, and the multipliers are then refined and certified as those of any polyhedron are.
/// </summary>
internal struct BoundedSolver(ref Run run, in Constraints constraints)
{
    /// <summary>The dimension from which it pays, and the least dimensions per row.</summary>
    private const long LeastDimension = 32;
    private const long LeastRatio = 2;

    /// <summary>
    /// Active constraints up to which the searches that give each a row of its own take seconds, and can be left any
    /// doubt.
    /// </summary>
    private const long MostForDenseSearch = 2048;

    /// <summary>Change over norm, 2^-48, whose own rounding is below that of compensated arithmetic.</summary>
    private const double SmallChange = 1.0 / (1L << 48);

    private DualNewton _newton = new(ref run, constraints);
    private readonly Ptr<Compensated> _multipliers = run.Take<Compensated>(constraints.RowCount);
    private readonly Ptr<Compensated> _heights = run.Take<Compensated>(constraints.RowCount);

    public static double Bytes(long rowCount, long dimension) =>
        dimension < LeastDimension
            ? 0
            : DualNewton.Bytes(Math.Min(rowCount, dimension / LeastRatio), dimension) + (4 * Row.Bytes(rowCount));

    public static bool Pays(in Constraints constraints) =>
        constraints.Dimension >= Math.Max(LeastDimension, LeastRatio * constraints.RowCount)
        && (constraints.HasBounds || constraints.Dimension > MostForDenseSearch);

    /// <summary>Falls back where the dense searches can settle a doubt.</summary>
    public Outcome Solve(
        ref Run run,
        in Constraints constraints,
        ref ActiveConstraints active,
        ref DualCertificate certificate,
        ref Result result
    )
    {
        if (TryListCrossedBounds(constraints, ref active))
        {
            return Outcome.IfProved(certificate.PublishEmpty(ref run, constraints, active, ref result));
        }

        Ending ending = _newton.Solve(ref run, constraints);
        Adopt(constraints, ending == Ending.Empty ? _newton.Step.Change : _newton.Multipliers);
        Status status;
        bool isSettled;
        if (ending == Ending.Empty)
        {
            ListFarkasVector(ref run, constraints, ref active);
            status = certificate.PublishEmpty(ref run, constraints, active, ref result);
            isSettled =
                status == Status.Infeasible && result.LowerBound / constraints.Unit >= DualCertificate.ClearExclusion;
        }
        else
        {
            bool isFeasible = Refine(ref run, constraints, ref active);
            if (!isFeasible && ending == Ending.Feasible)
            {
                ForgiveRounding(ref run, constraints, ref active);
            }

            status = certificate.PublishPoint(
                ref run,
                constraints,
                active,
                isFeasible ? 0 : active.Violation,
                ref result
            );
            isSettled =
                status == Status.Optimal
                && (
                    (isFeasible && DualCertificate.IsExact(constraints, result)) || !active.IsWorthSettling(constraints)
                );
        }

        bool isLarge = Math.Max(active.Count, _newton.Line.CountHeld()) > MostForDenseSearch;
        return isSettled || run.Stopped || isLarge ? status : Outcome.FallBack;
    }

    private static bool TryListCrossedBounds(in Constraints constraints, ref ActiveConstraints active)
    {
        active.Count = 0;
        if (constraints.CrossedCoordinate >= 0)
        {
            active.Add(new HalfSpace(constraints.RowCount + constraints.CrossedCoordinate, false), 1);
            active.Add(new HalfSpace(constraints.RowCount + constraints.CrossedCoordinate, true), 1);
        }

        return active.Count > 0;
    }

    private readonly void Adopt(in Constraints constraints, Row found)
    {
        for (long i = 0; i < constraints.RowCount; i++)
        {
            _multipliers[i] =
                double.IsFinite(found[i]) && (found[i] > 0 || !constraints.IsInequality(i)) ? found[i] : 0;
        }
    }

    /// <summary>
    /// Where refinement has chased the last bits of rounded rows and strayed, Newton's own point stands.
    /// </summary>
    private readonly void ForgiveRounding(ref Run run, in Constraints constraints, ref ActiveConstraints active)
    {
        double band = Constraints.ConstraintNoise * (_newton.Norm + constraints.TargetLength);
        if (!(Math.Max(active.Violation, active.Error) <= band) && active.Sensitivity(constraints) != 0)
        {
            Adopt(constraints, _newton.Multipliers);
            Evaluate(ref run, constraints, ref active, band);
            JudgeRows(constraints, ref active, band);
            active.Error = active.Violation <= band && !run.Stopped ? band : double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Forms the point and its shortfalls afresh. Returns how many free coordinates are within the margin of a bound.
    /// </summary>
    private readonly long Evaluate(ref Run run, in Constraints constraints, ref ActiveConstraints active, double margin)
    {
        ListRows(ref run, constraints, ref active);
        long tight = HoldBounds(constraints, ref active, margin);
        constraints.MeasureExactly(ref run, active.Point, _heights);
        for (long i = 0; i < constraints.RowCount; i++)
        {
            Compensated side = constraints.ExactSide(new HalfSpace(i, false));
            _newton.Shortfalls[i] = double.IsFinite(side.High) ? (side - _heights[i]).High : side.High;
        }

        run.Passes++;
        return tight;
    }

    /// <summary>Lists the rows that have multipliers, and leaves Aᵀy as the point.</summary>
    private readonly void ListRows(ref Run run, in Constraints constraints, ref ActiveConstraints active)
    {
        active.Count = 0;
        for (long i = 0; i < constraints.RowCount; i++)
        {
            bool isReversed = _multipliers[i].High < 0;
            if (_multipliers[i].High != 0 && !(isReversed && constraints.IsInequality(i)))
            {
                active.Add(new HalfSpace(i, isReversed), isReversed ? -_multipliers[i] : _multipliers[i]);
            }
        }

        active.Combine(ref run, constraints, active.Point);
    }

    /// <summary>The bounds cancel the rows on every coordinate that has one on that side.</summary>
    private readonly void ListFarkasVector(ref Run run, in Constraints constraints, ref ActiveConstraints active)
    {
        ListRows(ref run, constraints, ref active);
        for (long j = 0; j < constraints.Dimension; j++)
        {
            double sum = active.Point.High[j];
            if (sum != 0 && double.IsFinite(sum > 0 ? _newton.Line.Upper[j] : _newton.Line.Lower[j]))
            {
                active.Add(new HalfSpace(constraints.RowCount + j, sum > 0), Math.Abs(sum));
            }
        }
    }

    /// <summary>
    /// Iterative refinement, with the same bounds holding throughout. Returns whether the point meets every constraint
    /// to within its own error.
    /// </summary>
    private bool Refine(ref Run run, in Constraints constraints, ref ActiveConstraints active)
    {
        double norm = _newton.Norm;
        double margin = ActiveConstraints.NearConstraint * norm;
        _newton.Step.Factorise(ref run, _newton.Multipliers, _newton.Shortfalls, double.PositiveInfinity, damping: 0);
        long tight = Evaluate(ref run, constraints, ref active, margin);
        for (double before = double.PositiveInfinity; ; before = active.Error)
        {
            bool isDegenerate = tight + JudgeRows(constraints, ref active, margin) > _newton.Step.Rank;
            active.Error = run.Stopped ? double.PositiveInfinity : _newton.Step.Correct(_newton.Shortfalls);
            if (active.Error <= ActiveConstraints.Goal(isDegenerate) * norm || !(active.Error < before / 2))
            {
                return active.IsFeasible(norm + constraints.TargetLength);
            }

            for (long i = 0; i < constraints.RowCount; i++)
            {
                _multipliers[i] += _newton.Step.Change[i];
            }

            if (tight > 0 || !_newton.Products.IsSafe || !TryNudge(ref run, constraints, ref active, norm))
            {
                tight = Evaluate(ref run, constraints, ref active, margin);
            }
        }
    }

    /// <summary>
    /// Applies a change that is so small that double precision has all its digits that count. It may not be for a row
    /// that enters, leaves or turns round.
    /// </summary>
    private readonly bool TryNudge(ref Run run, in Constraints constraints, ref ActiveConstraints active, double norm)
    {
        Row change = _newton.Step.Change;
        Row shift = _newton.Line.Direction;
        for (long i = 0; i < constraints.RowCount; i++)
        {
            if (!(Math.Abs(change[i]) <= Math.Min(Math.Abs(_multipliers[i].High) / 4, SmallChange * norm)))
            {
                return false;
            }
        }

        _newton.Products.Combine(ref run, change, shift);
        for (long k = 0; k < active.Count; k++)
        {
            HalfSpace half = active.Members[k];
            long j = half.Number - constraints.RowCount;
            active.Multipliers[k] += j < 0 ? half.Sign * change[half.Number] : -half.Sign * shift[j];
            if (j >= 0)
            {
                shift[j] = 0;
            }
        }

        active.Point.Add(shift, 1);
        active.Violation = 0;
        _newton.Products.Subtract(0, shift, _newton.Shortfalls);
        return true;
    }

    /// <summary>
    /// Moves the held coordinates to their bounds, and lists those. Returns how many others are within the margin of
    /// one.
    /// </summary>
    private readonly long HoldBounds(in Constraints constraints, ref ActiveConstraints active, double margin)
    {
        ClippedLine line = _newton.Line;
        long tight = 0;
        active.Violation = 0;
        for (long j = 0; j < constraints.Dimension; j++)
        {
            double unclipped = active.Point.High[j];
            bool isFree = line.IsFree(j);
            if (isFree && unclipped > line.Lower[j] + margin && unclipped < line.Upper[j] - margin)
            {
                continue;
            }

            bool isUpper =
                isFree || line.Lower[j] == line.Upper[j]
                    ? line.Upper[j] - unclipped < unclipped - line.Lower[j]
                    : line.Unclipped[j] > line.Upper[j];
            HalfSpace half = new(constraints.RowCount + j, isUpper);
            Compensated side = constraints.ExactSide(half);
            Compensated push = isUpper ? side + active.Point[j] : side - active.Point[j];
            if (isFree)
            {
                active.Violation = Math.Max(active.Violation, push.High);
                tight++;
            }
            else if (push.High > -margin)
            {
                active.Point[j] = isUpper ? -side : side;
                active.Add(half, push);
            }
        }

        return tight;
    }

    /// <summary>Adds the rows to the violation, and returns how many are within the margin.</summary>
    private readonly long JudgeRows(in Constraints constraints, ref ActiveConstraints active, double margin)
    {
        long tight = 0;
        for (long i = 0; i < constraints.RowCount; i++)
        {
            double outside = constraints.IsInequality(i) ? _newton.Shortfalls[i] : Math.Abs(_newton.Shortfalls[i]);
            tight += outside > -margin ? 1 : 0;
            active.Violation = Math.Max(active.Violation, outside / constraints.ExactLength(i));
        }

        return tight;
    }
}
