using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Collision;

/// <summary>The way in for one shape or two: checks them, and sends bare hulls one way and contacts the other.</summary>
internal readonly struct DistanceSolver : IPairSolver
{
    public static double Bytes(long count, long dimension, in Options options, int workers) =>
        HullSolver.Bytes(count, dimension, options, workers) + ContactSolver.Bytes(count, dimension, options);

    [MethodImpl(AggressiveInlining)]
    public static Status Solve(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        if (!IsValid(ref run, sets, result))
        {
            return run.Finish(ref result);
        }

        bool isContact = run.Options.SignedDistance != 0 || !sets.P.IsBare || (sets.HasQ && !sets.Q.IsBare);
        Status status = isContact
            ? ContactSolver.Solve(ref run, sets, ref result)
            : HullSolver.Solve(ref run, sets, ref result);
        if (!sets.HasQ)
        {
            result.PointQ.Fill(0, sets.P.Dimension, 0);
        }

        return run.Finish(status, ref result);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool IsValid(ref Run run, OneOrTwo<Points> sets, in Result result) =>
        Checks.Sets(ref run, sets)
        && Checks.Vectors(ref run, result, sets.P.Dimension)
        && Checks.Support(ref run, result.SupportP, sets.P.Count, sets.P.Dimension, "result.support_p.capacity")
        && (
            !sets.HasQ
            || Checks.Support(ref run, result.SupportQ, sets.Q.Count, sets.P.Dimension, "result.support_q.capacity")
        );
}
