namespace MinNorm.Verifiers;

/// <summary>
/// Checks a claimed answer for one hull or two against the <see cref="Evidence"/> of its weights and direction. Every
/// test is written so that NaN fails it.
/// </summary>
internal static class HullVerifier
{
    /// <summary>The relative error allowed for the verifier's own final rounding to double.</summary>
    public const double OwnRounding = 1e-15;

    /// <summary>Over the scale: what 31 digits can lose in a long sum.</summary>
    private const double OwnFloor = 1e-27;

    /// <summary>
    /// How far a sum of weights may be from one, and over the scale, a stated point or distance from the weights' own.
    /// </summary>
    public const double Agreement = 1e-12;

    /// <summary>
    /// Returns the claim's own status if it stands. <paramref name="proven"/> gets the bounds that its evidence proves.
    /// </summary>
    public static Status Verify(ref Run run, OneOrTwo<Points> sets, in Result stated, ref Result proven)
    {
        Result claim = stated.Copy();
        Evidence evidence = default;
        proven.ClaimNothing();
        bool stands = evidence.TryOpen(ref run, sets, claim) && Check(ref run, ref evidence, ref claim, ref proven);
        return Conclude(ref run, stands ? claim.Status : run.Stop, ref proven);
    }

    /// <summary>The last step of every verifier.</summary>
    public static Status Conclude(ref Run run, Status verdict, ref Result proven)
    {
        run.Arena.Release();
        proven.Status = verdict;
        return verdict;
    }

    public static bool Require(ref Run run, bool holds, string field, string fault, long place = 0) =>
        run.Require(holds, Status.Refuted, field, fault, place);

    public static bool CheckCutoff(ref Run run, in Result claim)
    {
        ref readonly Options options = ref run.Options;
        return options.UseCutoff == 0
            || (
                Require(
                    ref run,
                    claim.Status != Status.AboveCutoff || claim.LowerBound > options.Cutoff,
                    "status",
                    "is not above the cutoff"
                )
                && Require(
                    ref run,
                    claim.Status != Status.BelowCutoff || claim.UpperBound <= options.Cutoff,
                    "status",
                    "is not below the cutoff"
                )
            );
    }

    private static bool Check(ref Run run, ref Evidence evidence, ref Result claim, ref Result proven)
    {
        Ptr<double> direction = evidence.Length(claim.Direction) > 0 ? claim.Direction : default;
        for (int side = 0; side < evidence.Sides; side++)
        {
            if (!evidence.Combine(ref run, side, claim, direction))
            {
                return false;
            }
        }

        for (long j = 0; j < evidence.Dimension; j++)
        {
            evidence.Point[j] = evidence.Closest(0)[j] + (evidence.Closest(1)[j] * -1);
        }

        // A negative distance can only be a signed one.
        bool isSigned = run.Options.SignedDistance != 0 || claim.Distance < 0;
        double floor = isSigned ? double.NegativeInfinity : 0;
        double norm = Evidence.Norm(evidence.Point, evidence.Dimension);
        Proof proof = new(
            Lower: Math.Max(evidence.Gap(claim.Direction) - evidence.Radius, floor),
            Upper: Math.Max(norm - evidence.Radius, floor),
            Slack: (OwnRounding * (norm + evidence.Radius - Math.Min(claim.LowerBound * evidence.Unit, 0)))
                + (OwnFloor * evidence.Scale)
                + evidence.Doubt,
            IsDeep: isSigned && (claim.UpperBound * evidence.Unit) + evidence.Radius <= evidence.Near
        );
        proven.Distance = proof.Upper / evidence.Unit;
        proven.Scale = evidence.Scale / evidence.Unit;
        proven.LowerBound = Math.Max(proof.Lower - proof.Slack, floor) / evidence.Unit;
        proven.UpperBound = (proof.Upper + proof.Slack) / evidence.Unit;
        return evidence.CheckPoints(ref run, claim, direction, evidence.Near)
            && Require(
                ref run,
                claim.Status is >= 0 and not (Status.Infeasible or Status.Miss),
                "status",
                "claims no answer"
            )
            && CheckBounds(ref run, evidence, proof, claim)
            && CheckPoint(ref run, evidence, proof, claim, ref proven)
            && CheckStatus(ref run, evidence, claim)
            && CheckPlane(ref run, evidence, claim)
            && CheckCutoff(ref run, claim);
    }

    private static bool CheckBounds(ref Run run, in Evidence evidence, in Proof proof, in Result claim) =>
        Require(
            ref run,
            proof.IsDeep || claim.UpperBound * evidence.Unit >= proof.Upper - proof.Slack,
            "upper_bound",
            "is below the norm of the weighted sum"
        )
        && Require(
            ref run,
            claim.LowerBound * evidence.Unit <= proof.Lower + proof.Slack,
            "lower_bound",
            "is above what the direction proves"
        );

    private static bool CheckPoint(
        ref Run run,
        in Evidence evidence,
        in Proof proof,
        in Result claim,
        ref Result proven
    )
    {
        // The weights' own point is within √(upper² − lower²) of the answer, and the stated one a shift from that.
        double lower = Math.Max(proof.Lower, 0);
        double upper = proof.IsDeep ? 0 : Math.Max(proof.Upper, 0);
        double error = Math.Sqrt(Math.Max(upper - lower - proof.Slack, 0) * (upper + lower));
        double shift = evidence.Apart(evidence.Point, claim.Point);
        double distance = claim.Distance * evidence.Unit;
        proven.PointError =
            proof.Lower < 0
                ? double.PositiveInfinity
                : (Math.Sqrt((upper - lower + proof.Slack) * (upper + lower)) + shift) / evidence.Unit;

        // At a depth the points lie that far apart against the direction, once the solve is complete.
        double square = 0;
        for (long j = 0; j < evidence.Dimension && claim.Direction.Exists && claim.Status == Status.Optimal; j++)
        {
            double difference = evidence.Point[j].High - (distance * claim.Direction[j]);
            square += difference * difference;
        }

        double miss = proof.IsDeep
            ? Math.Sqrt(square) - (run.Options.Tol * evidence.Scale)
            : Math.Abs(distance - proof.Upper);
        return Require(ref run, shift <= evidence.Near, "point", "is not the weighted sum of the support")
            && Require(
                ref run,
                miss <= evidence.Near && claim.LowerBound <= claim.Distance && claim.Distance <= claim.UpperBound,
                "distance",
                "is not the norm of the weighted sum within the bounds"
            )
            && Require(
                ref run,
                claim.PointError * evidence.Unit >= Math.Max(error, shift) - proof.Slack,
                "point_error",
                "is below what the bounds prove"
            );
    }

    private static bool CheckStatus(ref Run run, in Evidence evidence, in Result claim)
    {
        double rotated = evidence.IsRotated
            ? 2e-15 * evidence.Dimension * Math.Sqrt(evidence.Dimension) * evidence.Scale
            : 0;
        double allowed = run.Options.Tol > 0 ? run.Options.Tol * evidence.Scale : Math.Max(evidence.Near, rotated);
        double gap = (claim.UpperBound * evidence.Unit) - (claim.LowerBound * evidence.Unit);
        return Require(
            ref run,
            claim.Status != Status.Optimal || gap <= allowed * (1 + Agreement),
            "status",
            "is optimal but the bounds are apart"
        );
    }

    /// <summary>Checks the direction's length, and the scale and the offset if the claim states them.</summary>
    private static bool CheckPlane(ref Run run, in Evidence evidence, in Result claim)
    {
        double middle = 0;
        for (long j = 0; claim.Direction.Exists && j < evidence.Dimension; j++)
        {
            middle += claim.Direction[j] * (evidence.Closest(0)[j].High + evidence.Closest(1)[j].High) / 2;
        }

        double length = evidence.Length(claim.Direction);
        bool isUnit = Math.Abs(length - 1) <= Math.Max(Agreement, 1e-15 * evidence.Dimension);
        bool statesOffset = claim.Offset != double.PositiveInfinity && (claim.Offset != 0 || claim.Scale != 0);
        double allowed = evidence.Near + (double.Epsilon * evidence.Unit);
        return Require(ref run, length == 0 || isUnit, "direction", "is neither zero nor a unit vector")
            && Require(
                ref run,
                claim.Scale == 0 || Math.Abs((claim.Scale * evidence.Unit) - evidence.Scale) <= allowed,
                "scale",
                "is not the largest point norm"
            )
            && Require(
                ref run,
                !statesOffset || Math.Abs((claim.Offset * evidence.Unit) - middle) <= allowed,
                "offset",
                "does not put the plane midway between the closest points"
            );
    }

    /// <summary>
    /// The bounds that the direction and the weights prove, and the verifier's own rounding. A claim is deep if it says
    /// that the bare hulls overlap or touch; its upper bound then rests on a surface that it does not hold.
    /// </summary>
    private readonly record struct Proof(double Lower, double Upper, double Slack, bool IsDeep);
}
