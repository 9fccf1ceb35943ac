using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Collision;

/// <summary>Two hulls or one, with the signed distance or with radii: the plain solve, and what follows it.</summary>
internal static class ContactSolver
{
    public static double Bytes(long count, long dimension, in Options options) =>
        (2 * ((8.0 * dimension) + Arena.Alignment)) + (options.SignedDistance != 0 ? DepthSolver.Bytes(count) : 0);

    /// <summary>The arguments have been checked. For one hull, q is ignored.</summary>
    [MethodImpl(NoInlining)]
    public static void Solve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        double radiusQ = geometry == Geometry.TwoHulls ? q.Radius : 0;
        if (!Checks.Signed(ref run, p.Dimension))
        {
            return;
        }

        if (p.Radius + radiusQ == 0 && run.Options.UseCutoff == 0)
        {
            SolveHulls(ref run, p, q, geometry, ref result);
        }
        else
        {
            SolveRounded(ref run, p, q, radiusQ, geometry, ref result);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void SolveHulls(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        HullSolver.Solve(ref run, p, q, geometry, ref result);
        Deepen(ref run, p, q, geometry, ref result);
    }

    /// <summary>
    /// A lower bound of zero means that neither a direction nor GJK's own search for a depth has settled it.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void Deepen(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        if (result.LowerBound == 0 && run.Options.SignedDistance != 0 && !run.Failed && !double.IsNaN(result.Distance))
        {
            Arena callers = run.Arena;
            run.Arena = callers.Share(0, 1);
            DepthSolver.Solve(ref run, p, q, geometry, ref result);
            run.Arena.Release();
            run.Arena = callers;
        }
    }

    [MethodImpl(NoInlining)]
    private static void SolveRounded(
        ref Run run,
        in Points p,
        in Points q,
        double radiusQ,
        Geometry geometry,
        ref Result result
    )
    {
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.UseStackIfGrowing(stack);
        Ptr<double> point = result.Point;
        Ptr<double> direction = result.Direction;
        result.Point = point.Exists ? point : run.Take<double>(p.Dimension);
        result.Direction = direction.Exists ? direction : run.Take<double>(p.Dimension);

        // Rounding can lose a cutoff that the hulls' own bounds had just met; then they are solved without it.
        Options options = run.Options with { Cutoff = run.Options.Cutoff + p.Radius + radiusQ };
        if (!run.Failed && !TrySolveRounded(ref run, options, p, q, radiusQ, geometry, ref result))
        {
            TrySolveRounded(ref run, options with { UseCutoff = 0 }, p, q, radiusQ, geometry, ref result);
        }

        result.Point = point;
        result.Direction = direction;
        run.Arena.Release();
        run.Arena = callers;
    }

    private static bool TrySolveRounded(
        ref Run run,
        in Options options,
        in Points p,
        in Points q,
        double radiusQ,
        Geometry geometry,
        ref Result result
    )
    {
        // The plain solve's bounds end at zero, so it cannot judge a cutoff below that.
        Options plain = options with { UseCutoff = options.Cutoff >= 0 ? options.UseCutoff : 0 };
        Run inner = run.ForItem(plain, run.Arena.Share(0, 1), run.Message[0]);
        inner.Restart();
        HullSolver.Solve(ref inner, p, q, geometry, ref result);
        inner = inner.ForItem(options, inner.Arena, run.Message[0]);
        Deepen(ref inner, p, q, geometry, ref result);
        run.Adopt(inner);
        if (run.Failed || double.IsNaN(result.Distance) || p.Radius + radiusQ == 0)
        {
            return true;
        }

        Radii.Apply(p.Radius, radiusQ, options.SignedDistance != 0, p.Dimension, ref result);
        if (run.Stop is Status.AboveCutoff or Status.BelowCutoff)
        {
            run.Stop = Bounds.Of(result).Judge(run.Options, 1, areClosed: false, Status.PrecisionLimit);
            return run.Stop != Status.PrecisionLimit;
        }

        return true;
    }
}
