using MinNorm.Methods.Gjk.InLanes;
using MinNorm.Methods.Pivoting;
using MinNorm.Methods.Recursive;
using MinNorm.Methods.Wolfe;
using MinNorm.Problems.Batches;
using MinNorm.Problems.Projection;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// The ways to solve for one hull or two. GJK and the block steps hand over to the active set if their bounds do not
/// close.
/// </summary>
internal enum Algorithm
{
    Recursion,
    Gjk,
    Blocks,
    ActiveSet,
}

/// <summary>
/// The ways to answer many queries against one hull. Each hands the queries that it cannot settle to the last.
/// </summary>
internal enum QueryMethod
{
    Regions,
    InSpan,
    SharedPasses,
    OneByOne,
}

/// <summary>The ways to project onto a cone. The first two guess, and hand what they cannot settle to the last.</summary>
internal enum ConeMethod
{
    Greedy,
    Pivoting,
    Face,
}

/// <summary>The one place that picks an algorithm from a problem's shape.</summary>
internal static class SolverChoice
{
    /// <summary>Points up to which a tableau's steps are cheaper than those of the active set.</summary>
    public const int MostInSpan = 64;

    /// <summary>
    /// Above three dimensions, preparing drops inner points only from these sizes: elsewhere too few are inside.
    /// </summary>
    public const long MostThinnedDimension = 6;
    public const long LeastThinned = 512;

    /// <summary>Rays up to which a factor with a column for each stays in the second cache.</summary>
    public const long MostGreedyRays = 384;

    /// <summary>The dimension from which block steps can pay, and the most points per dimension.</summary>
    public const long LeastBlockDimension = 96;
    public const long MostBlockRatio = 16;

    /// <summary>The first row that fits decides. For one hull, q is ignored.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Algorithm For(in Options options, in Points p, in Points q, Geometry geometry)
    {
        long countQ = geometry == Geometry.TwoHulls ? q.Count : 0;
        long total = p.Count + countQ;
        return p.Dimension switch
        {
            _ when options.Method == Method.Recursive => Algorithm.Recursion,
            <= 3 when GjkSolver.Takes(p) && (countQ == 0 || GjkSolver.Takes(q)) => Algorithm.Gjk,
            >= LeastBlockDimension when BlocksPay(total, p.Dimension) && !IsPosed(p, q, geometry) => Algorithm.Blocks,
            _ => Algorithm.ActiveSet,
        };
    }

    /// <summary>The same for a projection. The first row that fits decides.</summary>
    public static QueryMethod ForQueries(in Options options, in Points hull, in Points queries, in Batch batch)
    {
        bool isPlainSolve =
            options.Method == Method.Auto
            && options.MaxIterations == 0
            && !options.WarmBatch.Exists
            && options.SignedDistance == 0
            && hull.Radius == 0
            && options.Tol is 0 or >= Thresholds.Promise;
        bool asksOnlyWhichSide = options.UseCutoff != 0 && !batch.HasVectors;
        return hull.Dimension switch
        {
            _ when !isPlainSolve => QueryMethod.OneByOne,
            <= InnerSimplex.MostDimension when asksOnlyWhichSide && queries.Count >= 12 && !queries.IsPosed =>
                QueryMethod.Regions,
            _ when hull.IsPosed || queries.IsPosed => QueryMethod.OneByOne,
            > 3 when hull.Count <= Math.Min(MostInSpan, hull.Dimension + 1) && queries.Count >= 4 => QueryMethod.InSpan,
            >= 16 when SharingPays(options, hull, queries.Count) => QueryMethod.SharedPasses,
            _ => QueryMethod.OneByOne,
        };
    }

    /// <summary>
    /// The same for a cone. Forming the rays' products must cost less than the steps that they save. A few factorisations
    /// beat a step for each of many rays, unless the face fills the space.
    /// </summary>
    public static ConeMethod ForCone(in Options options, long count, long dimension, long queries) =>
        count switch
        {
            _ when options.MaxIterations > 0 => ConeMethod.Face,
            > MostGreedyRays / 2 when count <= 1.5 * dimension => ConeMethod.Pivoting,
            <= MostGreedyRays when count <= 4.0 * dimension * queries => ConeMethod.Greedy,
            _ => ConeMethod.Face,
        };

    /// <summary>
    /// The lowest rows that a shared pass keeps for each query: enough that the next pass seldom finds another.
    /// </summary>
    public static long SharedRows(long dimension) => Lanes.Pad(Math.Max(4 * dimension, 256));

    /// <summary>
    /// Whether products in float32 save more than the passes that then refine the weights. Long rows may lie on a disk,
    /// and float64 reads them only twice.
    /// </summary>
    public static bool SinglePays(long count, long dimension) => count > (dimension < 8192 ? FewRows.Most : 128);

    /// <summary>Whether preparing a hull costs less than it saves on that many queries.</summary>
    public static bool PreparingPays(in Options options, in Points hull, long queries) =>
        options.Method == Method.Auto
        && !hull.IsPrepared
        && hull.Dimension switch
        {
            // With a cutoff, one solve settles several queries.
            <= 3 => hull.Count > LaneShapes.Capacity
                && queries >= (hull.Count > VertexScan.Capacity ? 64 : 256) * (options.UseCutoff != 0 ? 8 : 1),
            <= MostThinnedDimension => hull.Count >= LeastThinned && queries >= 8 << (int)hull.Dimension,
            _ => false,
        };

    /// <summary>
    /// Whether a batch's pair goes to <see cref="LaneGjk"/>. That takes four lanes to gain, and eight with poses. A
    /// prepared hull and a warm start are quicker alone, and the lanes share one count of steps.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static bool LanesPay(in Options options, in Points p, in Points q) =>
        !(p.IsPrepared || q.IsPrepared)
        && Lanes.Width >= (p.IsPosed || q.IsPosed ? 8 : 4)
        && p.Dimension <= 3
        && Math.Max(p.Count, q.Count) <= LaneShapes.Capacity
        && options.Method == Method.Auto
        && !options.WarmBatch.Exists
        && options.MaxIterations == 0
        && options.SignedDistance == 0;

    /// <summary>With a cutoff most single solves end after a pass or two, which costs little in the cache.</summary>
    private static bool SharingPays(in Options options, in Points hull, long queries) =>
        hull.Count >= 8 * SharedRows(hull.Dimension)
        && (options.UseCutoff == 0 ? queries >= 6 : queries >= 48 && hull.Count * hull.Dimension >= 1 << 19);

    /// <summary>
    /// Blocks gain on supports of over a hundred, and on rows so long that each step of the active set is a pass. The
    /// points per dimension up to which they pay grow about as the dimension squared.
    /// </summary>
    private static bool BlocksPay(long count, long dimension)
    {
        double ratio = Math.Min(dimension / 128.0 * (dimension / 128.0), MostBlockRatio);
        return count * dimension >= 1024 && count <= ratio * dimension;
    }

    private static bool IsPosed(in Points p, in Points q, Geometry geometry) =>
        p.IsPosed || (geometry == Geometry.TwoHulls && q.IsPosed);
}
