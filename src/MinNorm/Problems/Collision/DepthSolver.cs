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

    /// <summary>Replaces or amends the plain result. For one hull, q is ignored.</summary>
    [MethodImpl(NoInlining)]
    public static void Solve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        Status plain = run.Stop;
        run.Stop = run.Cancelled ? Status.Cancelled : Status.Optimal;
        double unit = Thresholds.UnitFor(result.Scale);
        double scale = result.Scale * unit;
        Unsafe.SkipInit(out SurfaceStorage storage);
        DepthSearch search = new(storage.Aligned, p.Dimension, geometry.HullCount() * scale, scale, unit);
        Scans scans = new(p, geometry == Geometry.TwoHulls ? q : default, unit);
        search.FindTetrahedron(ref run, ref scans);
        Status otherwise =
            search.IsShallow || run.Cancelled
                ? plain
                : search.Expand(ref run, ref scans, result.UpperBound * unit, DepthSearch.MostCorners);
        run.Iterations += search.Steps;
        if (DepthCertificate.TryPublishClosed(run.Options, search, p.Dimension, geometry, ref result))
        {
            run.Stop = Status.Optimal;
            return;
        }

        otherwise =
            run.Cancelled ? Status.Cancelled
            : plain == Status.IterationLimit ? plain
            : otherwise is Status.Optimal or Status.BelowCutoff ? Status.PrecisionLimit
            : otherwise;
        run.Stop = DepthCertificate.Amend(run.Options, search, p.Dimension, otherwise, ref result);
    }

    /// <summary>Q has no points for one hull.</summary>
    private struct Scans(in Points p, in Points q, double unit) : IDifference
    {
        private readonly bool _hasQ = q.Count > 0;
        private FarthestPoints _p = new(p, unit);
        private FarthestPoints _q = q.Count > 0 ? new(q, unit) : default;

        public double Farthest(ref Run run, Vec3 direction, out Corner corner)
        {
            corner.PointP = _p.Along(ref run, direction, out corner.RowP, out double blurP);
            corner.Point = corner.PointP;
            corner.RowQ = 0;
            double blurQ = 0;
            if (_hasQ)
            {
                corner.Point -= _q.Along(ref run, direction * -1, out corner.RowQ, out blurQ);
            }

            return direction.Dot(corner.Point) + blurP + blurQ;
        }
    }
}
