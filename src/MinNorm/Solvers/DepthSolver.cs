using MinNorm.Depth;
using MinNorm.Gjk;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Solvers;

/// <summary>
/// The depth of any two sets in up to three dimensions that the plain solve could not part: flat, barely touching, huge
/// or cut short. It scans the caller's points.
/// </summary>
internal static class DepthSolver
{
    /// <summary>
    /// Corners per point that a workspace has room for. Only deep overlaps of round shapes come near it.
    /// </summary>
    private const long CornersPerPoint = 16;

    public static double Bytes(long count) =>
        3.0 * Surface.Bytes(Math.Min((CornersPerPoint * count) + DepthSearch.FirstCapacity, Surface.MostCorners))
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
        Scans scans = new(p.Plain, geometry == Geometry.TwoHulls ? q.Plain : default, unit);
        search.FindTetrahedron(ref run, scans);
        Status otherwise =
            search.IsShallow || run.Cancelled ? plain : search.Expand(ref run, scans, result.UpperBound * unit);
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
    private readonly struct Scans(Points p, Points q, double unit) : IDifference
    {
        public double Farthest(ref Run run, Vec3 direction, out Corner corner)
        {
            corner.PointP = FarthestOf(p, direction, out corner.RowP);
            corner.RowQ = 0;
            corner.Point = q.Count > 0 ? corner.PointP - FarthestOf(q, direction * -1, out corner.RowQ) : corner.PointP;
            run.Charge(8 * (p.Count + q.Count));
            return direction.Dot(corner.Point);
        }

        private Vec3 FarthestOf(in Points set, Vec3 direction, out long row)
        {
            Unsafe.SkipInit(out Pose pose);
            pose.Read(set, unit);
            Vec3 own = Vec3.Of(pose.Turn(new Vec3Quad(direction.AsQuad())));
            double greatest = double.NegativeInfinity;
            row = 0;
            for (long i = 0; i < set.Count; i++)
            {
                double height = own.Dot(Read(set, i));
                row = height > greatest ? i : row;
                greatest = double.MaxNative(greatest, height);
            }

            return Vec3.Of(pose.Move(new Vec3Quad(Read(set, row).AsQuad())));
        }

        [MethodImpl(AggressiveInlining)]
        private Vec3 Read(in Points set, long row) =>
            new Vec3(set[row, 0], set.Dimension > 1 ? set[row, 1] : 0, set.Dimension > 2 ? set[row, 2] : 0) * unit;
    }
}
