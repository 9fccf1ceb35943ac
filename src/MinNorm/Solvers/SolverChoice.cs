using MinNorm.Gjk;
using MinNorm.Gjk.InLanes;
using MinNorm.Kernels;
using MinNorm.Records;

namespace MinNorm.Solvers;

/// <summary>
/// The ways to solve for one hull or two. GJK and the wide solver hand over to the active set if their bounds do not
/// close.
/// </summary>
internal enum Algorithm
{
    Recursion,
    GjkInLanes,
    Gjk,
    Wide,
    ActiveSet,
}

/// <summary>The one place that picks an algorithm from a problem's shape.</summary>
internal static class SolverChoice
{
    public const long MostWidePoints = 128;

    /// <summary>
    /// Coordinates in all, and per point, from which a Gram matrix is cheaper than the steps of the active set.
    /// </summary>
    public const long LeastWideDimension = 2048;
    private const long LeastWideRatio = 64;

    /// <summary>The first row that fits decides. For one hull, q is ignored.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Algorithm For(in Options options, in Points p, in Points q, Geometry geometry, bool isInBatch = false)
    {
        long countQ = geometry == Geometry.TwoHulls ? q.Count : 0;
        long larger = Math.Max(p.Count, countQ);
        long total = p.Count + countQ;
        return p.Dimension switch
        {
            _ when options.Method == Method.Recursive => Algorithm.Recursion,
            <= 3 when isInBatch && larger <= LaneShapes.Capacity && LanesPay(options) => Algorithm.GjkInLanes,
            <= 3 when larger <= VertexScan.Capacity => Algorithm.Gjk,
            >= LeastWideDimension when IsWide(total, p.Dimension) && !IsPosed(p, q, geometry) => Algorithm.Wide,
            _ => Algorithm.ActiveSet,
        };
    }

    /// <summary>
    /// Fewer than eight lanes gain nothing, a warm start is quicker alone, and the lanes share one count of steps.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static bool LanesPay(in Options options) =>
        Lanes.Width == Lanes.Widest && !options.WarmBatch.Exists && options.MaxIterations == 0;

    private static bool IsWide(long count, long dimension) =>
        count <= MostWidePoints && dimension >= LeastWideRatio * count;

    private static bool IsPosed(in Points p, in Points q, Geometry geometry) =>
        p.IsPosed || (geometry == Geometry.TwoHulls && q.IsPosed);
}
