using MinNorm.Problems.Primitives;

namespace MinNorm.Problems.Collision;

/// <summary>
/// The first time at which P + time × motion touches Q. The distance is convex in time, so Newton's method approaches
/// that time from below: each solve of N2 gives a plane, and the next is where the motion closes its gap.
/// </summary>
internal struct Cast
{
    /// <summary>Polytopes take under ten steps. Round shapes that graze halve the remaining time with each.</summary>
    private const int MostSteps = 200;

    private readonly long _dimension;
    private readonly Ptr<double> _motion;
    private readonly Ptr<double> _start;
    private readonly Ptr<double> _place;
    private readonly double _limit;

    /// <summary>The last plane that the motion approached, and the highest that Q reaches along it.</summary>
    private readonly Ptr<double> _normal;
    private double _top;
    private double _approach;

    /// <summary>No contact is before this time, and none first comes after the horizon.</summary>
    private double _lower;
    private double _horizon;
    private double _time;
    private bool _misses;

    /// <summary>
    /// One shape is a half-space, which no motion passes; and the speed at which the other closes on it.
    /// </summary>
    private bool _hasPlane;
    private double _planeApproach;

    /// <summary>On the distance between the shapes at that time.</summary>
    private Bounds _gap;

    /// <summary>The scale at the start, which covers the way travelled. A time is only as exact as that way is.</summary>
    private double _scale;

    private Cast(ref Run run, in Points p, Ptr<double> motion, double limit)
    {
        _dimension = p.Dimension;
        _motion = motion;
        _start = p.Translation;
        _limit = limit;
        _gap = new Bounds(0, double.PositiveInfinity);
        _place = run.Take<double>(_dimension);
        _normal = run.Take<double>(_dimension);
    }

    public static Status Solve(
        ref Run run,
        in Points p,
        in Points q,
        Ptr<double> motion,
        double maxTime,
        ref Result result
    )
    {
        bool isValid =
            DistanceSolver.IsValid(ref run, new(in p, in q), result)
            && Checks.Motion(ref run, motion, p.Dimension, maxTime)
            && Checks.Numbers(ref run, p.Translation, p.Translation.Exists ? p.Dimension : 0, "translation")
            && HasValidSettings(ref run, maxTime, p.Dimension);
        return isValid ? SolveChecked(ref run, p, q, motion, maxTime, ref result) : run.Finish(ref result);
    }

    public static bool HasValidSettings(ref Run run, double maxTime, long dimension) =>
        Checks.MaxTime(ref run, maxTime)
        && Checks.Option(ref run, run.Options.UseCutoff == 0, "cutoff", "does not apply to a cast; use max_time")
        && Checks.Signed(ref run, dimension);

    public static Status SolveChecked(
        ref Run run,
        in Points p,
        in Points q,
        Ptr<double> motion,
        double maxTime,
        ref Result result
    )
    {
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.BorrowScratch(stack);
        Cast cast = new(ref run, p, motion, maxTime);
        BorrowedVectors vectors = new(ref run, p.Dimension, ref result);
        Status status = run.Failed ? run.Stop : cast.Advance(ref run, p, q, ref result);
        vectors.TakeBack(ref result);
        run.ReturnScratch(callers);
        return run.Finish(status, ref result);
    }

    private Status Advance(ref Run run, in Points p, in Points q, ref Result result)
    {
        Options options = run.Options.MethodAlone with
        {
            Threads = run.Options.Threads,
            WarmStart = run.Options.WarmStart,
        };
        _normal.Fill(0, _dimension, 0);
        for (int step = 0; step < MostSteps && !run.Stopped && TryMeasure(ref run, options, p, q, ref result); step++)
        {
            options.WarmStart = Ptr<Result>.At(result);
            bool meetsTolerance = _gap.Upper <= run.Options.Tol * result.Scale;
            if (_gap.Lower == 0 || meetsTolerance || !TryStep(ref run, ref result))
            {
                return _time == 0 && _gap.Lower == 0 && run.Options.SignedDistance != 0
                    ? MeasureDepth(ref run, new(in p, in q), ref result)
                    : Conclude(run, ref result);
            }

            run.Advance();
        }

        Publish(_lower, double.PositiveInfinity, ref result);
        return run.Shortfall;
    }

    /// <summary>Solves N2 at the present time. Returns false if that has stopped the run.</summary>
    private bool TryMeasure(ref Run run, in Options options, in Points p, in Points q, ref Result result)
    {
        double speed = 0;
        for (long j = 0; j < _dimension; j++)
        {
            _place[j] = Math.FusedMultiplyAdd(_time, _motion[j], _start.Exists ? _start[j] : 0);
            speed = Math.Max(speed, Math.Abs(_motion[j]));
        }

        Points moved = p with { Translation = _place };
        OneOrTwo<Points> sets = new(in moved, in q);
        run.Interrupt(ContactSolver.SolveCores(ref run, sets, options, ref result));
        run.Passes += result.Passes;
        Radii.Of(sets).Apply(isSigned: false, _dimension, ref result);

        // The place is rounded once.
        double rounding = 2 * Thresholds.Roundoff * result.Scale;
        _gap = new Bounds(Math.Max(result.LowerBound - rounding, 0), result.UpperBound + rounding);
        if (_time == 0)
        {
            _scale = result.Scale;
            _hasPlane = sets.Has(Outline.HalfSpace);
            _horizon = _hasPlane ? double.PositiveInfinity : Horizon(speed);
            _planeApproach = _hasPlane && !run.Stopped ? HalfSpace.Approach(ref run, sets, _motion) : 0;
        }

        result.Scale = Math.Max(result.Scale, _scale);
        return !run.Stopped;
    }

    /// <summary>
    /// Shapes that start in contact get the points and the direction of their signed distance, and its upper bound as
    /// the violation.
    /// </summary>
    private static Status MeasureDepth(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        Options options = run.Options.MethodAlone with
        {
            Tol = run.Options.Tol,
            MaxIterations = run.Options.MaxIterations,
            SignedDistance = 1,
        };
        Status status = ContactSolver.SolveCores(ref run, sets, options, ref result);
        run.Adopt(result);
        status = ContactSolver.Deepen(ref run, options, sets, status, ref result);
        Radii.Of(sets).Apply(isSigned: true, sets.P.Dimension, ref result);
        result.Offset -= result.Distance / 2;
        result.Violation = result.UpperBound;
        default(Bounds).Write(ref result, 0, double.PositiveInfinity);
        return status;
    }

    /// <summary>
    /// A time by which P has passed Q. A matrix that is no rotation may carry a point √d times as far as the scale says.
    /// </summary>
    private readonly double Horizon(double speed) => 2.5 * Math.Sqrt(_dimension) * (_scale / speed);

    /// <summary>The gap that counts as contact.</summary>
    private readonly double ContactGap(in Options options, in Result result) =>
        Thresholds.Tolerance(options, 2 * _dimension * Math.Sqrt(_dimension)) * result.Scale;

    /// <summary>
    /// Moves on by the plane of two shapes that are apart. Returns false at a miss, or if there is no later time.
    /// </summary>
    private bool TryStep(ref Run run, ref Result result)
    {
        double approach = 0;
        double size = 0;
        for (long j = 0; j < _dimension; j++)
        {
            approach -= result.Direction[j] * _motion[j];
            size += Math.Abs(result.Direction[j] * _motion[j]);
        }

        (approach, size) = _hasPlane ? (_planeApproach, Math.Abs(_planeApproach)) : (approach, size);
        double doubt = (Thresholds.Sum(2 * _dimension) * size) + (size > 0 ? _dimension * double.Epsilon : 0);
        double top = result.Offset - (result.Distance / 2);
        double gap = _gap.Lower * (1 - (4 * Thresholds.Roundoff));
        if (approach < 0 && !(gap > (_time - _lower) * (doubt - approach)))
        {
            // The last step may have gone through a thin shape, by its rounding. That is a contact if the gap is small.
            bool goesBack = _gap.Upper > ContactGap(run.Options, result);
            _time = goesBack ? _lower : _time;
            return goesBack;
        }

        double free =
            approach + doubt > 0 ? Math.BitDecrement(_time + (gap / (approach + doubt))) : double.PositiveInfinity;

        _lower = Math.Max(_lower, free);
        TakePlane(result.Direction, top, approach);
        if (_lower > Math.Min(_limit, _horizon) || free == double.PositiveInfinity)
        {
            _lower = _lower > _horizon ? double.PositiveInfinity : _lower;
            _misses = true;
            return false;
        }

        double next = Math.Min(approach > doubt ? _time + (result.Distance / approach) : _lower, _limit);
        bool hasMoved =
            next > _time
            && run.Require(
                double.IsFinite(next * size) && next < Limits.Coordinate,
                Status.TooLarge,
                "motion",
                "is so slow that the time is above 1e300"
            );
        _time = hasMoved ? next : _time;
        return hasMoved;
    }

    /// <summary>
    /// Takes a new plane. One that the motion leaves says nothing of earlier times, so it is mixed with the last into one
    /// that the motion runs along, and which therefore parts the shapes at all times.
    /// </summary>
    private void TakePlane(Ptr<double> direction, double top, double approach)
    {
        double share = approach < 0 && _time > 0 ? _approach / (_approach - approach) : 1;
        double square = 0;
        for (long j = 0; j < _dimension; j++)
        {
            _normal[j] = ((1 - share) * _normal[j]) + (share * direction[j]);
            square += _normal[j] * _normal[j];
        }

        double inverse = square > 0 ? 1 / Math.Sqrt(square) : 0;
        for (long j = 0; j < _dimension; j++)
        {
            _normal[j] *= inverse;
        }

        _top = (((1 - share) * _top) + (share * top)) * inverse;
        _approach = Math.Max(approach, 0);
    }

    private readonly Status Conclude(in Run run, ref Result result)
    {
        if (_misses)
        {
            Publish(_lower, double.PositiveInfinity, ref result);
            result.Distance = double.PositiveInfinity;
            return Status.Miss;
        }

        // What is left of the gap takes this long to close, if the plane stays.
        double rest =
            _approach > 0 ? 2 * (_gap.Upper + (Thresholds.Sum(_dimension + 64) * result.Scale)) / _approach : 0;
        bool isClosed = _gap.Upper <= ContactGap(run.Options, result);

        Publish(
            Math.Min(_lower, _time),
            !isClosed ? double.PositiveInfinity
                : rest > 0 ? Math.BitIncrement(_time + rest)
                : _time,
            ref result
        );
        return isClosed ? Status.Optimal : run.Shortfall;
    }

    /// <summary>
    /// The points and supports stay those of the last solve, whose upper bound becomes the violation.
    /// </summary>
    private readonly void Publish(double lower, double upper, ref Result result)
    {
        result.Violation = _gap.Upper;
        new Bounds(lower, upper).Write(ref result, Math.Max(_time, lower), double.PositiveInfinity);
        result.Offset = _top;
        _normal.Span(_dimension).CopyTo(result.Direction.Span(_dimension));
    }
}
