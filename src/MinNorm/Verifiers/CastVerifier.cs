namespace MinNorm.Verifiers;

/// <summary>
/// Checks a claimed cast: the plane for the time before which there is no contact, and the weights for a hit.
/// </summary>
internal static class CastVerifier
{
    /// <summary>
    /// Returns the claim's own status if it stands. The lower bound of proven is what its plane proves.
    /// </summary>
    public static Status Verify(
        ref Run run,
        in Points p,
        in Points q,
        Ptr<double> motion,
        double maxTime,
        in Result stated,
        ref Result proven
    )
    {
        Result claim = stated.Copy();
        proven.ClaimNothing();
        Evidence evidence = default;
        bool stands =
            evidence.TryOpen(ref run, new(in p, in q), claim)
            && Checks.Motion(ref run, motion, p.Dimension, maxTime)
            && HullVerifier.Require(
                ref run,
                claim.Status is >= 0 and not Status.Infeasible,
                "status",
                "claims no answer"
            )
            && CheckPlane(ref run, evidence, motion, maxTime, claim, ref proven)
            && (claim.Status != Status.Optimal || CheckHit(ref run, ref evidence, motion, maxTime, claim, ref proven));
        return HullVerifier.Conclude(ref run, stands ? claim.Status : run.Stop, ref proven);
    }

    /// <summary>
    /// The plane must hold from the start to the lower bound, or until the shapes have passed each other.
    /// </summary>
    private static bool CheckPlane(
        ref Run run,
        in Evidence evidence,
        Ptr<double> motion,
        double maxTime,
        in Result claim,
        ref Result proven
    )
    {
        DoubleDouble slope = default;
        double speed = 0;
        for (long j = 0; j < evidence.Dimension && claim.Direction.Exists; j++)
        {
            slope += new DoubleDouble(claim.Direction[j]) * motion[j];
            speed = Math.Max(speed, Math.Abs(motion[j]));
        }

        double gap = evidence.Gap(claim.Direction) - evidence.Radius;
        double horizon = speed > 0 ? 2 * Math.Sqrt(evidence.Dimension) * (evidence.Scale / evidence.Unit / speed) : 0;
        if (evidence.HasHalfSpace)
        {
            // Nothing passes a half-space, and the direction is its normal only to rounding.
            horizon = double.PositiveInfinity;
            slope += new DoubleDouble(1e-14 * speed);
        }

        double closed = slope.High < 0 ? slope.High * Math.Min(claim.LowerBound, horizon) * evidence.Unit : 0;
        double free = slope.High < 0 ? gap / evidence.Unit / -slope.High : double.PositiveInfinity;
        proven.LowerBound =
            !(gap > 0) ? 0
            : free > horizon ? double.PositiveInfinity
            : free * (1 - HullVerifier.OwnRounding);
        return HullVerifier.Require(
                ref run,
                claim.LowerBound == 0 || gap + closed >= -evidence.Near,
                "lower_bound",
                "is later than the plane proves"
            )
            && HullVerifier.Require(
                ref run,
                claim.LowerBound <= claim.Distance && claim.Distance <= claim.UpperBound,
                "time",
                "is not within the bounds"
            )
            && HullVerifier.Require(
                ref run,
                claim.Status != Status.Miss || claim.LowerBound > Math.Min(maxTime, double.MaxValue),
                "status",
                "is a miss but the lower bound is not after max_time"
            );
    }

    private static bool CheckHit(
        ref Run run,
        ref Evidence evidence,
        Ptr<double> motion,
        double maxTime,
        in Result claim,
        ref Result proven
    )
    {
        // A negative violation claims a depth at the start.
        Ptr<double> direction = claim.Violation < 0 ? claim.Direction : default;
        if (!evidence.Combine(ref run, 0, claim, direction, motion) || !evidence.Combine(ref run, 1, claim, direction))
        {
            return false;
        }

        double travel = 0;
        for (long j = 0; j < evidence.Dimension; j++)
        {
            evidence.Point[j] = evidence.Closest(0)[j] + (evidence.Closest(1)[j] * -1);
            travel += motion[j] * claim.Distance * evidence.Unit * (motion[j] * claim.Distance * evidence.Unit);
        }

        double apart = Math.Max(Evidence.Norm(evidence.Point, evidence.Dimension) - evidence.Radius, 0);
        double scale = evidence.Scale + Math.Sqrt(travel);
        double share = Math.Max(HullVerifier.Agreement, 2e-15 * evidence.Dimension * Math.Sqrt(evidence.Dimension));
        double allowed = Math.Max(run.Options.Tol, share) * scale;
        if (claim.Violation < 0)
        {
            return CheckDepth(ref run, evidence, claim, allowed, ref proven);
        }

        proven.Violation = apart / evidence.Unit;
        proven.UpperBound = apart <= allowed ? claim.Distance : double.PositiveInfinity;
        return HullVerifier.Require(
                ref run,
                apart <= allowed && claim.Distance <= maxTime,
                "time",
                "is not one at which the weighted sums touch"
            )
            && HullVerifier.Require(
                ref run,
                claim.Violation * evidence.Unit >= apart - (HullVerifier.OwnRounding * scale) - evidence.Doubt,
                "violation",
                "is below the distance between the weighted sums"
            )
            && evidence.CheckPoints(ref run, claim, direction: default, allowed);
    }

    /// <summary>
    /// The direction must attain the depth, and the points lie that far apart against it. That none is shallower cannot
    /// be checked.
    /// </summary>
    private static bool CheckDepth(
        ref Run run,
        in Evidence evidence,
        in Result claim,
        double allowed,
        ref Result proven
    )
    {
        double gap = evidence.Gap(claim.Direction);
        double square = 0;
        for (long j = 0; j < evidence.Dimension && claim.Direction.Exists; j++)
        {
            double difference = evidence.Point[j].High - (gap * claim.Direction[j]);
            square += difference * difference;
        }

        proven.UpperBound = 0;
        proven.Violation = 0;
        return HullVerifier.Require(ref run, claim.Distance == 0, "violation", "is negative after the start")
            && HullVerifier.Require(
                ref run,
                Math.Abs((claim.Violation * evidence.Unit) - gap + evidence.Radius) <= allowed
                    && Math.Sqrt(square) <= 2 * allowed,
                "violation",
                "is not the overlap along the direction"
            )
            && evidence.CheckPoints(ref run, claim, claim.Direction, allowed);
    }
}
