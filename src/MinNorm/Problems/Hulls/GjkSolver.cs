using MinNorm.Methods.Gjk;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// The way into GJK, for sets in up to three dimensions: gives each its support map, and hands the pair to the query.
/// It answers only when the bounds close, and leaves everything else, bad input included, to the general solver.
/// </summary>
internal static unsafe class GjkSolver
{
    /// <summary>The scratch memory for two sets of up to that size. Smaller ones stay on the stack.</summary>
    public static double Bytes(long count) =>
        count <= VertexScan.Capacity ? 0 : 48.0 * (Math.Min(count, VertexTable.MostKeys) + (4 * Lanes.Widest));

    /// <summary>Whether GJK can name each of a set's vertices.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Takes(in Points view) => view.Count <= VertexTable.MostKeys || HasTable(view);

    [MethodImpl(AggressiveInlining)]
    public static bool TrySolve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result) =>
        geometry == Geometry.OneHull
            ? TryOneHull(ref run, p, ref result)
            : TryPair(ref run, p, q, Geometry.TwoHulls, unit: 1, ref result);

    [MethodImpl(AggressiveInlining)]
    private static bool HasTable(in Points view) =>
        view.IsPrepared && view.Header.Vertices.Layout >= VertexLayout.Lists;

    /// <summary>One hull is solved as its distance from the set that holds only the origin.</summary>
    private static bool TryOneHull(ref Run run, in Points p, ref Result result)
    {
        Vec3 origin = default;
        Points q = Points.Of(Ptr<double>.At(Unsafe.As<Vec3, double>(ref origin)), 1, p.Dimension, 3);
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
            ? TryByKind<Yes>(ref run, p, q, geometry, unit, ref result)
            : TryByKind<No>(ref run, p, q, geometry, unit, ref result);

    [MethodImpl(AggressiveInlining)]
    private static bool TryByKind<TPosed>(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
    {
        long larger = Math.Max(p.Count, q.Count);
        if (p.IsPrepared || q.IsPrepared || larger > VertexScan.Capacity)
        {
            return HasTable(p) && HasTable(q)
                ? larger <= VertexScan.Block
                    ? TryPreparedBlocks<TPosed>(ref run, p, q, ref result)
                    : TryTables<TPosed>(ref run, p, q, p.Header, q.Header, geometry, 1, ref result)
                : TryCopying<TPosed>(ref run, p, q, geometry, unit, ref result);
        }

        return larger <= VertexScan.Block
            ? TryScanning<TPosed, Yes>(ref run, p, q, geometry, unit, ref result)
            : TryScanning<TPosed, No>(ref run, p, q, geometry, unit, ref result);
    }

    /// <summary>Two small sets that are not prepared.</summary>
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
        int pitch = VertexScan<TFew>.Pitch;
        Ptr<double> listsP = Arena.Align(TFew.On ? Ptr<double>.At(few[0]) : Ptr<double>.At(many[0]));
        Ptr<double> listsQ = listsP.From(3 * pitch);
        double scaleP = Math.Sqrt(VertexLists.Load<TFew>(p, unit, listsP, pitch, out Quad centreP));
        double scaleQ = Math.Sqrt(VertexLists.Load<TFew>(q, unit, listsQ, pitch, out Quad centreQ));
        long rowMask = VertexScan<TFew>.RowMask(p.Count, q.Count);
        VertexScan<TFew> mapP = new(listsP, p.Count, rowMask);
        VertexScan<TFew> mapQ = new(listsQ, q.Count, rowMask);
        return TryMaps<TPosed, VertexScan<TFew>>(
            ref run,
            p,
            q,
            mapP,
            mapQ,
            new(centreP, centreQ, scaleP, scaleQ),
            geometry,
            unit,
            ref result
        );
    }

    /// <summary>Two prepared hulls of one block each, such as boxes, which preparing leaves whole.</summary>
    private static bool TryPreparedBlocks<TPosed>(ref Run run, in Points p, in Points q, ref Result result)
        where TPosed : struct, IFlag
    {
        VertexScan<Yes> mapP = new(p.Header.Vertices.Coordinates, p.Count, 0);
        VertexScan<Yes> mapQ = new(q.Header.Vertices.Coordinates, q.Count, 0);
        return TryMaps<TPosed, VertexScan<Yes>>(
            ref run,
            p,
            q,
            mapP,
            mapQ,
            Extents.Of(p.Header, q.Header),
            Geometry.TwoHulls,
            1,
            ref result
        );
    }

    [MethodImpl(NoInlining)]
    private static bool TryTables<TPosed>(
        ref Run run,
        in Points p,
        in Points q,
        in PreparedHeader headerP,
        in PreparedHeader headerQ,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag =>
        TryMaps<TPosed, VertexLookup>(
            ref run,
            p,
            q,
            new(headerP.Vertices),
            new(headerQ.Vertices),
            Extents.Of(headerP, headerQ),
            geometry,
            unit,
            ref result
        );

    /// <summary>Makes a table for each set that has none.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryCopying<TPosed>(
        ref Run run,
        in Points p,
        in Points q,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
    {
        if (!Takes(p) || !Takes(q))
        {
            return false;
        }

        Unsafe.SkipInit(out Storage storage);
        Unsafe.SkipInit(out Two<PreparedHeader> copies);
        Arena callers = run.Arena;
        bool fitsStack = NumbersToCopy(p) + NumbersToCopy(q) <= 6 * VertexScan.Pitch - (2 * Lanes.Widest);
        if (fitsStack || callers.Grows)
        {
            run.Arena = new Arena(Ptr<byte>.At(Unsafe.As<Storage, byte>(ref storage)), sizeof(Storage), grows: true);
        }

        ref readonly PreparedHeader headerP = ref HasTable(p)
            ? ref p.Header
            : ref Copy(ref run, p.Plain, unit, ref copies[0]);
        ref readonly PreparedHeader headerQ = ref HasTable(q)
            ? ref q.Header
            : ref Copy(ref run, q.Plain, unit, ref copies[1]);
        bool isSolved = run.Failed || TryTables<TPosed>(ref run, p, q, headerP, headerQ, geometry, unit, ref result);
        run.Arena.Release();
        run.Arena = callers;
        return isSolved;
    }

    private static long NumbersToCopy(in Points view) => HasTable(view) ? 0 : 3 * VertexLists.PitchFor(view.Count);

    private static ref readonly PreparedHeader Copy(ref Run run, in Points view, double unit, ref PreparedHeader header)
    {
        Ptr<double> lists = run.Take<double>(NumbersToCopy(view));
        if (!run.Failed)
        {
            VertexIndex.List(view, unit, lists, ref header);
        }

        return ref header;
    }

    [MethodImpl(AggressiveInlining)]
    private static bool TryMaps<TPosed, TMap>(
        ref Run run,
        in Points p,
        in Points q,
        TMap mapP,
        TMap mapQ,
        Extents extents,
        Geometry geometry,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TMap : struct, ISupportMap
    {
        Unsafe.SkipInit(out Two<Pose> poses);
        Unsafe.SkipInit(out GjkLoop gjk);
        double scaleP = extents.ScaleP;
        double scaleQ = extents.ScaleQ;
        if (TPosed.On)
        {
            poses[0].Read(p, unit);
            poses[1].Read(q, unit);
            scaleP = poses[0].Scale(scaleP);
            scaleQ = poses[1].Scale(scaleQ);
        }

        if (!Thresholds.IsSafe(scaleP + scaleQ))
        {
            return unit == 1 && TryRescaled(ref run, p, q, geometry, ref result);
        }

        MinkowskiDifference<TPosed, TMap> shapes = new(mapP, mapQ, Ptr<Pose>.At(poses[0]));
        gjk.Start(scaleP, scaleQ, unit);
        return DistanceQuery.TryAnswer(ref gjk, shapes, extents, ref run, p.Dimension, geometry, ref result);
    }

    /// <summary>The same steps on input scaled by a power of two, so that the answer scales exactly.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRescaled(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        double magnitude = Math.Max(
            Survey.PosedMagnitude(ref run, p.Plain, 0, geometry),
            Survey.PosedMagnitude(ref run, q.Plain, 1, geometry)
        );
        double unit = Thresholds.UnitFor(magnitude);
        return run.Failed
            || (unit != 1 && !run.Stopped && TryPair(ref run, p.Plain, q.Plain, geometry, unit, ref result));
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
