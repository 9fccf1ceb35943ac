namespace MinNorm.Problems.Hulls;

/// <summary>Problems N1 and N2 on bare hulls: picks the method from the problem's shape, and runs it.</summary>
internal static class HullSolver
{
    /// <summary>Bytes of stack that let a small problem run without a workspace and without an allocation.</summary>
    private const int StackScratch = 24 << 10;

    public static double Bytes(long count, long dimension, in Options options, int workers) =>
        Math.Max(BlockSolver.Bytes(count, dimension, workers), GeneralSolver.Bytes(count, dimension, options))
        + (dimension <= 3 ? GjkSolver.Bytes(count) : 0)
        + (3 * Row.Bytes(dimension));

    /// <summary>The arguments have been checked. For one hull, q is ignored.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Solve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        bool suitsGjk =
            p.Dimension <= 3
            && run.Options.Method == Method.Auto
            && GjkSolver.Takes(p)
            && (geometry == Geometry.OneHull || GjkSolver.Takes(q));
        if (!suitsGjk || !GjkSolver.TrySolve(ref run, p, q, geometry, ref result))
        {
            SolveInScratch(ref run, p, q, geometry, ref result);
        }
    }

    [MethodImpl(NoInlining)]
    private static void SolveInScratch(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.UseStackIfGrowing(stack);
        Points second = geometry == Geometry.TwoHulls ? q.Plain : default;
        bool suitsBlocks =
            run.Options.Method == Method.Auto
            && BlockSolver.Pays(p.Count + second.Count, p.Dimension)
            && !p.IsPosed
            && !second.IsPosed;
        if (!suitsBlocks || !BlockSolver.TrySolve(ref run, p.Plain, second, ref result))
        {
            GeneralSolver.Solve(ref run, p, q, geometry, ref result);
        }

        run.Arena.Release();
        run.Arena = callers;
    }
}
