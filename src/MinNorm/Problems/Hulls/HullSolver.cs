using MinNorm.Problems.Collision;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// Problems N1 and N2: checks the arguments, and runs the algorithm that <see cref="SolverChoice"/> picks.
/// </summary>
internal static class HullSolver
{
    /// <summary>Bytes of stack that let a small problem run without a workspace and without an allocation.</summary>
    private const int StackScratch = 24 << 10;

    /// <summary>For one hull, q is ignored.</summary>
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
                SolvePlain(ref run, p, q, geometry, ref result);
            }
        }

        return run.Finish(ref result);
    }

    /// <summary>The bare hulls of checked arguments.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void SolvePlain(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        Algorithm algorithm = SolverChoice.For(run.Options, p, q, geometry);
        bool isSolved = algorithm == Algorithm.Gjk && GjkSolver.TrySolve(ref run, p, q, geometry, ref result);
        if (!isSolved)
        {
            SolveInScratch(ref run, algorithm, p, q, geometry, ref result);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static bool IsValid(ref Run run, in Points p, in Points q, Geometry geometry, in Result result) =>
        Checks.View(ref run, p, geometry.NameOf(0))
        && Checks.Vectors(ref run, result, p.Dimension)
        && Checks.Support(ref run, result.SupportP, p.Count, p.Dimension, "result.support_p.capacity")
        && (geometry == Geometry.OneHull || IsValidSecond(ref run, q, p.Dimension, result));

    [MethodImpl(AggressiveInlining)]
    private static bool IsValidSecond(ref Run run, in Points q, long dimension, in Result result) =>
        Checks.View(ref run, q, "q")
        && Checks.SameDimension(ref run, q, dimension, "q")
        && Checks.Support(ref run, result.SupportQ, q.Count, dimension, "result.support_q.capacity");

    [MethodImpl(NoInlining)]
    private static void SolveInScratch(
        ref Run run,
        Algorithm algorithm,
        in Points p,
        in Points q,
        Geometry geometry,
        ref Result result
    )
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.UseStackIfGrowing(stack);
        bool isSolved =
            algorithm == Algorithm.Blocks
            && BlockSolver.TrySolve(ref run, p.Plain, geometry == Geometry.TwoHulls ? q.Plain : default, ref result);
        if (!isSolved)
        {
            GeneralSolver.Solve(ref run, algorithm, p, q, geometry, ref result);
        }

        run.Arena.Release();
        run.Arena = callers;
    }
}
