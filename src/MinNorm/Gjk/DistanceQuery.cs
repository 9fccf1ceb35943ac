using System.Runtime.Intrinsics;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;
using MinNorm.Views;

namespace MinNorm.Gjk;

/// <summary>
/// The distance between two small shapes in up to three dimensions, by GJK. It answers only when its certificate
/// closes, and leaves everything else, bad input included, to the general solver. Another query on the simplex stands
/// beside this one.
/// </summary>
internal static class DistanceQuery
{
    [MethodImpl(AggressiveInlining)]
    public static bool TrySolve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result) =>
        geometry == Geometry.OneHull
            ? TryOneHull(ref run, p, ref result)
            : TryPair(ref run, p, q, Geometry.TwoHulls, unit: 1, ref result);

    /// <summary>One hull is solved as its distance from the set that holds only the origin.</summary>
    private static bool TryOneHull(ref Run run, in Points p, ref Result result)
    {
        Vec3 origin = default;
        Points q = Points.Of(Cells<double>.At(Unsafe.As<Vec3, double>(ref origin)), 1, p.Dimension, 3);
        return TryPair(ref run, p, q, Geometry.OneHull, unit: 1, ref result);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool TryPair(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        double unit,
        ref Result result
    ) =>
        p.IsPosed || q.IsPosed
            ? TryBySize<Yes>(ref run, p, q, geometry, unit, ref result)
            : TryBySize<No>(ref run, p, q, geometry, unit, ref result);

    [MethodImpl(AggressiveInlining)]
    private static bool TryBySize<TPosed>(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag =>
        p.Count <= VertexScan.Block && q.Count <= VertexScan.Block
            ? TryScanning<TPosed, Yes>(ref run, p, q, geometry, unit, ref result)
            : TryScanning<TPosed, No>(ref run, p, q, geometry, unit, ref result);

    /// <summary>The same steps on input scaled by a power of two, so that the answer scales exactly.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRescaled(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        double magnitude = Math.Max(
            Survey.PosedMagnitude(ref run, p, 0, geometry),
            Survey.PosedMagnitude(ref run, q, 1, geometry)
        );
        double unit = Thresholds.UnitFor(magnitude);
        return run.Failed || (unit != 1 && !run.Stopped && TryPair(ref run, p, q, geometry, unit, ref result));
    }

    private static bool TryScanning<TPosed, TFew>(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        Unsafe.SkipInit(out FewStorage few);
        Unsafe.SkipInit(out Storage many);
        Unsafe.SkipInit(out Two<Pose> poses);
        Unsafe.SkipInit(out GjkLoop gjk);
        Cells<double> storage = Arena.Align(TFew.On ? Cells<double>.At(few[0]) : Cells<double>.At(many[0]));
        long rowMask = VertexScan<TFew>.RowMask(p.Count, q.Count);
        MinkowskiDifference<TPosed, VertexScan<TFew>> shapes = new(
            new VertexScan<TFew>(storage, p.Count, rowMask),
            new VertexScan<TFew>(storage.From(3 * VertexScan<TFew>.Pitch), q.Count, rowMask),
            Cells<Pose>.At(poses[0])
        );
        double reachP = Math.Sqrt(shapes.P.Load(p, unit, out Quad centreP));
        double reachQ = Math.Sqrt(shapes.Q.Load(q, unit, out Quad centreQ));
        if (TPosed.On)
        {
            poses[0].Read(p, unit);
            poses[1].Read(q, unit);
            reachP = poses[0].Reach(reachP);
            reachQ = poses[1].Reach(reachQ);
        }

        if (!Thresholds.IsSafe(reachP + reachQ))
        {
            return unit == 1 && TryRescaled(ref run, p, q, geometry, ref result);
        }

        // The line between the centres is a good first direction, and saves a step on average.
        gjk.Start(reachP, reachQ, unit);
        Vec3 first = shapes.Between(centreP, centreQ);
        if (run.Options.WarmStart.Exists && gjk.TryRestore(shapes, run.Options.WarmStart[0].Hint))
        {
            first = gjk.Direction;
        }

        return gjk.TryDescend(shapes, run, new Vec3Lanes(first))
            && TryConclude(ref gjk, shapes, ref run, p.Dimension, geometry, ref result);
    }

    [MethodImpl(NoInlining)]
    private static bool TryConclude<TPosed, TMap>(
        ref GjkLoop gjk,
        in MinkowskiDifference<TPosed, TMap> shapes,
        ref Run run,
        long dimension,
        Geometry geometry,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        Vec3 direction = gjk.Direction;
        double square = direction.Dot(direction);
        double inverseLength = square > 0 ? 1 / Math.Sqrt(square) : 0;
        SimplexCertificate certificate;
        certificate.Weights = Vector256.MaxNative(gjk.Simplex.Weights(), default);
        gjk.Simplex.Combine(certificate.Weights, out Quad point, out Quad pointP);

        // Four sums across lanes cost as much as one. The spare lane of the point holds the size of its terms,
        // and that of P's point the sum of the weights.
        Quad along = Vector256.Create(direction.X, direction.Y, direction.Z, 0);
        Quad coordinates = Quads.Mask(0b111);
        Quad squares = (point * point) & coordinates;
        Quad sizes = Vector256.ConditionalSelect(coordinates, Vector256.Abs(pointP), point);
        Quad midpoint = Vector256.MultiplyAddEstimate(point, Vector256.Create(-0.5), pointP);
        Quad sums = Quads.Sums(squares, sizes, along * midpoint, Vector256.AndNot(pointP, coordinates));
        certificate.Point = point;
        certificate.PointP = pointP;
        certificate.Norm = Math.Sqrt(sums[0]);
        certificate.Mass = sums[1];
        certificate.Middle = sums[2] * inverseLength;
        certificate.Total = sums[3];
        certificate.Height = shapes.Height(direction, gjk.Low, gjk.High, out double blur) * inverseLength;
        certificate.Direction = along * inverseLength;
        certificate.Blur = blur * inverseLength;
        certificate.Rows = gjk.Simplex.Rows;
        certificate.Reach = gjk.Reach;
        certificate.Scale = gjk.Scale;
        certificate.HasStoppedEarly = gjk.HasStoppedEarly;

        long countQ = geometry == Geometry.TwoHulls ? shapes.Q.Count : 0;
        Status status = certificate.Publish(run.Options, gjk.Unit, shapes.P.Count, countQ, dimension, ref result);
        if (status == Status.PrecisionLimit)
        {
            return false;
        }

        run.Stop = status;
        run.Iterations = gjk.Steps;
        run.Passes = gjk.Passes;
        return true;
    }

    [InlineArray((6 * VertexScan.Block) + Lanes.Widest)]
    private struct FewStorage
    {
        private double _first;
    }

    [InlineArray((6 * VertexScan.Pitch) + Lanes.Widest)]
    private struct Storage
    {
        private double _first;
    }
}
