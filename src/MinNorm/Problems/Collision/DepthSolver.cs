using MinNorm.Methods.Epa;
using MinNorm.Shapes;

namespace MinNorm.Problems.Collision;

/// <summary>
/// The depth of any two sets in up to three dimensions that the plain solve could not part: flat, barely touching, huge
/// or cut short.
/// </summary>
internal static class DepthSolver
{
    /// <summary>
    /// Corners per point that a workspace has room for. Only deep overlaps of round shapes come near it.
    /// </summary>
    private const long CornersPerPoint = 16;

    /// <summary>The most corners that a workspace has room for.</summary>
    private const long MostInWorkspace = DepthSearch.FirstCapacity << 10;

    public static double Bytes(long count) =>
        (4.0 * Surface.Bytes(Math.Min((CornersPerPoint * count) + DepthSearch.FirstCapacity, MostInWorkspace)))
        + (32 * Arena.Alignment);

    /// <summary>Replaces or amends the result of the plain solve, which ended with the given status.</summary>
    [MethodImpl(NoInlining)]
    public static Status Solve(ref Run run, in Options options, OneOrTwo<Points> sets, Status plain, ref Result result)
    {
        Arena callers = run.Arena;
        run.Arena = callers.Share(0, 1);
        run.Resume();
        double unit = Thresholds.UnitFor(result.Scale);
        double scale = result.Scale * unit;
        Unsafe.SkipInit(out SurfaceStorage storage);
        Unsafe.SkipInit(out Two<Pose> poses);
        DepthSearch search = new(storage.Aligned, sets.P.Dimension, sets.Count * scale, scale, unit);
        Posed<PointsInPlace> p = ShapeOf(ref run, sets.P, unit, ref poses[0]);
        Status status = sets.HasQ
            ? Search(ref run, options, ref search, p, ShapeOf(ref run, sets.Q, unit, ref poses[1]), plain, ref result)
            : Search(ref run, options, ref search, p, default(OriginPoint), plain, ref result);
        run.ReturnScratch(callers);
        return status;
    }

    private static Posed<PointsInPlace> ShapeOf(ref Run run, in Points view, double unit, ref Pose pose)
    {
        pose.Read(view, unit);
        return new Posed<PointsInPlace>(new PointsInPlace(ref run, view, unit), Ptr<Pose>.At(pose));
    }

    private static Status Search<TP, TQ>(
        ref Run run,
        in Options options,
        ref DepthSearch search,
        TP p,
        TQ q,
        Status plain,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        MinkowskiDifference<TP, TQ> shapes = new(p, q);
        search.FindTetrahedron(ref run, ref shapes);
        Status otherwise =
            search.IsShallow || run.Cancelled
                ? plain
                : search.Expand(ref run, options, ref shapes, result.UpperBound * search.Unit, DepthSearch.MostCorners);
        run.Iterations += search.Steps;
        if (DepthCertificate.TryPublishClosed(options, search, p.Rows, q.Rows, ref result))
        {
            return Status.Optimal;
        }

        return DepthCertificate.Amend(options, search, DepthCertificate.Shortfall(run, plain, otherwise), ref result);
    }
}
