using System.Diagnostics.CodeAnalysis;
using System.Runtime.Intrinsics;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Problems.Scenes;

/// <summary>The first time between two waypoints at which one pair comes within the margin.</summary>
/// <remarks>
/// Take a parting direction at each end of an interval h, and let n(t) move linearly between them. For any point of each shape, the
/// height n(t) · (a(t) − b(t)) has a second derivative of at most 2 ‖Δn‖ V / h + A, where V bounds their relative speed and A their
/// accelerations. So it stays within a parabola of its chord, and so does the least of all those heights. As ‖n(t)‖ ≤ 1, that bounds
/// the distance from below. The bound is of second order whatever touches, so few steps skim a surface or close in on a contact.
/// </remarks>
internal ref struct PairSweep
{
    /// <summary>Roundings in a placement between waypoints, each relative to the scale.</summary>
    private const int Roundings = 64;

    /// <summary>Tries at a time after the contact at which the overlap is beyond rounding.</summary>
    private const int MostProofs = 6;

    /// <summary>No contact is before this time.</summary>
    public double Free;

    /// <summary>There is one by this time; infinite if none is proved.</summary>
    public double Proved;

    private readonly Configuration _configuration;
    private readonly ref PairSolver _solver;
    private readonly long _first;
    private readonly long _second;
    private readonly double _margin;
    private Two<Motion> _motions;

    /// <summary>The rate at which the gap last closed.</summary>
    private double _closing;

    public PairSweep(
        in Configuration start,
        in Configuration end,
        ref PairSolver solver,
        long first,
        long second,
        double margin
    )
    {
        (_configuration, _first, _second, _margin) = (start, first, second, margin);
        _solver = ref solver;
        _motions[0] = new Motion(start.PlacementOf(first), end.PlacementOf(first), start.Scene.Dimension);
        _motions[1] = new Motion(start.PlacementOf(second), end.PlacementOf(second), start.Scene.Dimension);
        Proved = double.PositiveInfinity;
    }

    /// <summary>
    /// Advances up to a time, from a guess at the direction. Returns true at a contact, which the solver then holds. If
    /// the run stops, it goes as far as it can without solving.
    /// </summary>
    public bool TryFindContact(ref Run run, Quad direction, double end)
    {
        Sample from = Measure(ref run, 0, direction, double.PositiveInfinity);
        double step = end;
        while (from.Gap > 0 && from.Time < end)
        {
            Sample to = Measure(
                ref run,
                Math.Min(Math.Max(from.Time + step, Math.BitIncrement(from.Time)), end),
                from.Direction,
                from.Gap
            );
            step = to.Time - from.Time;
            double share = FreeShare(from, to);
            double reached = share >= 1 ? to.Time : from.Time + (share * step);
            _closing = from.Gap > to.Gap ? (from.Gap - to.Gap) / step : _closing;
            Free = Math.Max(Free, reached);
            if (run.Stopped)
            {
                return false;
            }

            if (share >= 1 || to.Time == Math.BitIncrement(from.Time))
            {
                (from, step) = (to, 2 * step);
                continue;
            }

            // The next interval should be half as long, or just reach past the contact that the chord predicts.
            double predicted = to.Gap > 0 ? to.Time : from.Time + (from.Gap / _closing);
            from =
                reached > from.Time && (share > 0.125 || to.Gap <= 0)
                    ? Measure(ref run, reached, from.Direction, from.Gap)
                    : from;
            step = Math.Min(step / 2, 2 * Math.Max(predicted - from.Time, from.Gap / _closing));
        }

        Free = from.Gap > 0 ? end : Math.Min(Free, from.Time);
        return from.Gap <= 0 && !run.Stopped && Conclude(ref run, from.Time);
    }

    /// <summary>
    /// The gap is lost in rounding at this time. A little later it is below zero, unless the motion grazes.
    /// </summary>
    private bool Conclude(ref Run run, double time)
    {
        double blur = Math.Max(Thresholds.Promise * _solver.Result.Scale / _closing, 4 * Thresholds.Roundoff);
        for (int proof = 0; proof < MostProofs && time + blur < Proved && time + blur <= 1; proof++, blur *= 16)
        {
            Solve(ref run, time + blur);
        }

        Solve(ref run, time);
        return !run.Stopped;
    }

    /// <summary>
    /// The gap beyond the margin at a time. The given direction serves while it keeps half of the given gap, which
    /// saves a solve.
    /// </summary>
    private Sample Measure(ref Run run, double time, Quad direction, double before)
    {
        ref readonly Placement a = ref Place(0, time);
        ref readonly Placement b = ref Place(1, time);
        double gap = _configuration.Gap(_first, a, _second, b, direction, double.PositiveInfinity) - _margin;
        if (gap > before / 2 && gap > 16 * (a.Margin + b.Margin - Radii))
        {
            run.Charge(1024);
            return new Sample(time, direction, gap);
        }

        run.Advance();
        _solver.Aim(direction);
        return run.Stopped ? new Sample(time, direction, gap) : Solve(ref run, time, a, b);
    }

    private readonly double Radii => MemberOf(0).Radius + MemberOf(1).Radius;

    [UnscopedRef]
    private ref readonly Placement Place(int side, double time) =>
        ref _motions[side].At(time, MemberOf(side), _configuration.Scene.Dimension);

    private void Solve(ref Run run, double time) => Solve(ref run, time, Place(0, time), Place(1, time));

    private Sample Solve(ref Run run, double time, in Placement a, in Placement b)
    {
        _solver.SolveSigned(ref run, a.View(MemberOf(0)), b.View(MemberOf(1)), 0, 0);
        ref readonly Result result = ref _solver.Result;
        double rounding =
            Roundings
            * Thresholds.Roundoff
            * (result.Scale + Sum(Vector256.Abs(_motions[0].Velocity) + Vector256.Abs(_motions[1].Velocity)));
        Proved = result.UpperBound + rounding <= _margin ? Math.Min(Proved, time) : Proved;
        return new Sample(
            time,
            Vec3.Read(result.Direction, _configuration.Scene.Dimension).AsQuad(),
            result.LowerBound - rounding - _margin
        );
    }

    /// <summary>
    /// The share s of an interval up to which gap₀ + (gap₁ − gap₀) s − sag × s (1 − s) stays positive.
    /// </summary>
    private readonly double FreeShare(in Sample from, in Sample to)
    {
        double sag = Sag(from, to) / from.Gap;
        double fall = 1 - (to.Gap / from.Gap) + sag;
        double discriminant = (fall * fall) - (4 * sag);
        double root = fall <= 0 || discriminant < 0 ? 2 : 2 / (fall + Math.Sqrt(discriminant));
        return root > 1 && to.Gap > 0 ? 1
            : root >= 0 ? Math.Min(root, 1) * (1 - Thresholds.Negligible)
            : 0;
    }

    /// <summary>Half the bound on the second derivative, times the squared interval.</summary>
    private readonly double Sag(in Sample from, in Sample to)
    {
        double step = to.Time - from.Time;
        double change = Length(to.Direction - from.Direction);
        double speed = Sum(Vector256.Abs(_motions[0].Velocity - _motions[1].Velocity));
        int plane = MemberOf(0).IsHalfSpace ? 0 : 1;
        double planeRate = MemberOf(plane).IsHalfSpace ? _motions[plane].Rate : 0;
        double acceleration = 0;
        for (int side = 0; side < 2; side++)
        {
            // A point accelerates towards its axis, which counts only as far as the direction lies across that.
            ref readonly Motion motion = ref _motions[side];
            double across =
                planeRate > 0
                    ? 1
                    : Math.Max(Length(Cross(from.Direction, motion.Axis)), Length(Cross(to.Direction, motion.Axis)));
            speed += motion.Rate * MemberOf(side).Reach;
            acceleration += motion.Rate * ((motion.Rate * across) + (2 * motion.Drift)) * MemberOf(side).Reach;
        }

        if (planeRate > 0)
        {
            // The direction is then the turning plane's own normal, whose lever reaches to the other shape.
            Quad apart = _configuration.PlacementOf(_first).Pose.Shift - _configuration.PlacementOf(_second).Pose.Shift;
            double lever = Sum(Vector256.Abs(apart)) + speed + MemberOf(1 - plane).Reach;
            return (acceleration + (2 * planeRate * ((planeRate * lever) + speed))) * step * step / 2;
        }

        // A negative distance needs a unit vector, and n(t) is shorter by up to ‖Δn‖² s (1 − s).
        return (change * speed * step)
            + (acceleration * step * step / 2)
            + (Math.Max(-_margin - Radii, 0) * change * change);
    }

    private readonly ref readonly Member MemberOf(int side) =>
        ref _configuration.MemberOf(side == 0 ? _first : _second);

    /// <summary>
    /// A unit vector from the second shape towards the first, and at most their gap along it, less the margin.
    /// </summary>
    private readonly record struct Sample(double Time, Quad Direction, double Gap);
}
