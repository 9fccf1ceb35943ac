using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Collision;

/// <summary>The way in for one shape or two: checks them, and sends bare hulls one way and contacts the other.</summary>
internal static class DistanceSolver
{
    public static double Bytes(long count, long dimension, in Options options, int workers) =>
        HullSolver.Bytes(count, dimension, options, workers) + ContactSolver.Bytes(count, dimension, options);

    [MethodImpl(AggressiveInlining)]
    public static Status Solve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        if (IsValid(ref run, p, q, geometry, result))
        {
            if (run.Options.SignedDistance != 0 || p.Radius > 0 || (geometry == Geometry.TwoHulls && q.Radius > 0))
            {
                ContactSolver.Solve(ref run, p, q, geometry, ref result);
            }
            else
            {
                HullSolver.Solve(ref run, p, q, geometry, ref result);
            }
        }

        return run.Finish(ref result);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool IsValid(ref Run run, in Points p, in Points q, Geometry geometry, in Result result) =>
        Checks.View(ref run, p, geometry.NameOf(0))
        && Checks.Vectors(ref run, result, p.Dimension)
        && Checks.Support(ref run, result.SupportP, p.Count, p.Dimension, "result.support_p.capacity")
        && (
            geometry == Geometry.OneHull
            || (
                Checks.View(ref run, q, "q")
                && Checks.SameDimension(ref run, q, p.Dimension, "q")
                && Checks.Support(ref run, result.SupportQ, q.Count, p.Dimension, "result.support_q.capacity")
            )
        );
}
