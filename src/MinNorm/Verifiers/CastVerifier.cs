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
        bool stands = evidence.TryOpen(ref run, new(in p, in q), claim)
            && Checks.Motion(ref run, motion, p.Dimension, maxTime)
            && HullVerifier.Require(
                ref run,
                claim.Status is >= 0 and not Status.Infeasible,
                "status",
                "claims no answer"
            )
            && CheckPlane(ref run, evidence, motion, maxTime, claim, ref proven)
            && (claim.Status != Status.Optimal || CheckHit(ref run, evidence, motion, maxTime, claim, ref proven))
        ;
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
        double closed = Math.Min(slope.High, 0) * Math.Min(claim.LowerBound, horizon) * evidence.Unit;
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
        in Evidence evidence,
        Ptr<double> motion,
        double maxTime,
        in Result claim,
        ref Result proven
    )
    {
        double travel = 0;
        evidence.Point.Fill(0, evidence.Dimension, default);
        for (int side = 0; side < 2; side++)
        {
            if (!evidence.Combine(ref run, side, claim.Side(side)))
            {
                return false;
            }

            for (long j = 0; j < evidence.Dimension; j++)
            {
                DoubleDouble moved = new DoubleDouble(side == 0 ? motion[j] : 0) * claim.Distance * evidence.Unit;
                evidence.Closest(side)[j] += moved;
                evidence.Point[j] += evidence.Closest(side)[j] * (side == 0 ? 1 : -1);
                travel += moved.High * moved.High;
            }
        }

        double apart = Math.Max(Evidence.Norm(evidence.Point, evidence.Dimension) - evidence.Radius, 0);
        double scale = evidence.Scale + Math.Sqrt(travel);
        double share = Math.Max(HullVerifier.Agreement, 2e-15 * evidence.Dimension * Math.Sqrt(evidence.Dimension));
        double allowed = Math.Max(run.Options.Tol, share) * scale;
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
                claim.Violation * evidence.Unit >= apart - (HullVerifier.OwnRounding * scale),
                "violation",
                "is below the distance between the weighted sums"
            )
            && evidence.CheckPoints(ref run, claim, direction: default, allowed);
    }
}
