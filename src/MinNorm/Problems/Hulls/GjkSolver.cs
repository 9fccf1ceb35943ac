using System.Runtime.Intrinsics;
using MinNorm.Methods.Gjk;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// The way into GJK, for sets in up to three dimensions: makes a shape of each, and hands the pair to the query.
/// It answers only when the bounds close, and leaves everything else, bad input included, to the general solver.
/// </summary>
internal static unsafe class GjkSolver
{
    /// <summary>
    /// Points beyond which the general solver's few passes beat a copy and a scan for every step. The copy would win up
    /// to four times as many, but only while the C allocator keeps its pages; fresh ones cost several solves.
    /// </summary>
    public const int MostCopied = ushort.MaxValue;

    /// <summary>The scratch memory for two sets of up to that size. Smaller ones stay on the stack.</summary>
    public static double Bytes(long count) =>
        count <= VertexScan.Capacity ? 0 : 48.0 * (Math.Min(count, MostCopied) + (4 * Lanes.Widest));

    /// <summary>Whether each set is indexed, or small enough to copy.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Takes(OneOrTwo<Points> sets) => Takes(sets.P) && (!sets.HasQ || Takes(sets.Q));

    /// <summary>Falls back if the general solver must take over.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Outcome Solve(ref Run run, OneOrTwo<Points> sets, double unit, ref Result result) =>
        sets.P.IsPosed || (sets.HasQ && sets.Q.IsPosed)
            ? ByKind<Yes>(ref run, sets, unit, ref result)
            : ByKind<No>(ref run, sets, unit, ref result);

    [MethodImpl(AggressiveInlining)]
    private static bool Takes(in Points view) => view.Count <= MostCopied || VertexLookup.Serves(view);

    /// <summary>Each pairing of shapes is compiled apart, so sets of unlike kinds both become tables.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Outcome ByKind<TPosed>(ref Run run, OneOrTwo<Points> sets, double unit, ref Result result)
        where TPosed : struct, IFlag
    {
        if (!sets.HasQ)
        {
            return Copying<TPosed>(ref run, sets, unit, ref result);
        }

        long larger = Math.Max(sets.P.Count, sets.Q.Count);
        if (VertexLookup.Serves(sets.P) && VertexLookup.Serves(sets.Q))
        {
            return larger <= VertexScan.Block
                ? PreparedBlocks<TPosed>(ref run, sets, ref result)
                : Tables<TPosed>(ref run, sets, new(in sets.P.Header), new(in sets.Q.Header), 1, ref result);
        }

        return sets.P.IsPrepared || sets.Q.IsPrepared || larger > VertexScan.Capacity
                ? Copying<TPosed>(ref run, sets, unit, ref result)
            : larger <= VertexScan.Block ? Scanning<TPosed, Yes>(ref run, sets, unit, ref result)
            : Scanning<TPosed, No>(ref run, sets, unit, ref result);
    }

    /// <summary>Two small sets that are not prepared.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome Scanning<TPosed, TFew>(ref Run run, OneOrTwo<Points> sets, double unit, ref Result result)
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        Unsafe.SkipInit(out FewStorage few);
        Unsafe.SkipInit(out Storage many);
        int pitch = VertexScan<TFew>.Pitch;
        Ptr<double> listsP = Arena.Align(TFew.On ? Ptr<double>.At(few[0]) : Ptr<double>.At(many[0]));
        Ptr<double> listsQ = listsP.From(3 * pitch);
        double scaleP = Math.Sqrt(VertexLists.Load<TFew>(sets.P, unit, listsP, pitch, out Quad centreP));
        double scaleQ = Math.Sqrt(VertexLists.Load<TFew>(sets.Q, unit, listsQ, pitch, out Quad centreQ));
        long rowMask = VertexScan<TFew>.RowMask(sets.P.Count, sets.Q.Count);
        VertexScan<TFew> p = new(listsP, sets.P.Count, rowMask, centreP, scaleP);
        VertexScan<TFew> q = new(listsQ, sets.Q.Count, rowMask, centreQ, scaleQ);
        return Pair<TPosed, VertexScan<TFew>>(ref run, sets, p, q, unit, ref result);
    }

    /// <summary>Two prepared hulls of one block each, such as boxes, which preparing leaves whole.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome PreparedBlocks<TPosed>(ref Run run, OneOrTwo<Points> sets, ref Result result)
        where TPosed : struct, IFlag =>
        Pair<TPosed, VertexScan<Yes>>(ref run, sets, BlockOf(sets.P.Header), BlockOf(sets.Q.Header), 1, ref result);

    [MethodImpl(AggressiveInlining)]
    private static VertexScan<Yes> BlockOf(in PreparedHeader header) =>
        new(header.Vertices.Coordinates, header.Count, 0, Vector256.LoadUnsafe(in header.Centre[0]), header.Scale);

    [MethodImpl(NoInlining)]
    private static Outcome Tables<TPosed>(
        ref Run run,
        OneOrTwo<Points> sets,
        VertexLookup p,
        VertexLookup q,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag => Pair<TPosed, VertexLookup>(ref run, sets, p, q, unit, ref result);

    /// <summary>Makes a table for each set that has none.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome Copying<TPosed>(ref Run run, OneOrTwo<Points> sets, double unit, ref Result result)
        where TPosed : struct, IFlag
    {
        Unsafe.SkipInit(out Storage storage);
        Unsafe.SkipInit(out Two<PreparedHeader> copies);
        Arena callers = run.Arena;
        long numbers = NumbersToCopy(sets.P) + (sets.HasQ ? NumbersToCopy(sets.Q) : 0);
        if (numbers <= (6 * VertexScan.Pitch) - (2 * Lanes.Widest) || callers.Grows)
        {
            run.Arena = new Arena(Ptr<byte>.At(Unsafe.As<Storage, byte>(ref storage)), sizeof(Storage), grows: true);
            run.Arena.Reserve(sizeof(double) * (numbers + (2 * Lanes.Widest)));
        }

        VertexLookup p = TableOf(ref run, sets.P, unit, ref copies[0]);
        VertexLookup q = sets.HasQ ? TableOf(ref run, sets.Q, unit, ref copies[1]) : default;
        Outcome outcome =
            run.Failed ? run.Stop
            : sets.HasQ ? Tables<TPosed>(ref run, sets, p, q, unit, ref result)
            : FromOrigin<TPosed>(ref run, sets, p, unit, ref result);
        run.ReturnScratch(callers);
        return outcome;
    }

    [MethodImpl(AggressiveInlining)]
    private static long NumbersToCopy(in Points view) =>
        VertexLookup.Serves(view) ? 0 : 3 * VertexLists.PitchFor(view.Count);

    /// <summary>A prepared hull's own table, or else that of a copy in scratch memory.</summary>
    [MethodImpl(AggressiveInlining)]
    public static VertexLookup TableOf(ref Run run, in Points view, double unit, ref PreparedHeader copy)
    {
        if (VertexLookup.Serves(view))
        {
            return new VertexLookup(in view.Header);
        }

        Ptr<double> lists = run.Take<double>(NumbersToCopy(view));
        if (!run.Failed)
        {
            VertexIndex.List(view.Plain, unit, lists, ref copy);
        }

        return new VertexLookup(in copy);
    }

    [MethodImpl(NoInlining)]
    private static Outcome FromOrigin<TPosed>(
        ref Run run,
        OneOrTwo<Points> sets,
        VertexLookup p,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
    {
        if (!TPosed.On)
        {
            return Query(ref run, sets, p, default(OriginPoint), unit, ref result);
        }

        Unsafe.SkipInit(out Pose pose);
        pose.Read(sets.P, unit);
        return Query(
            ref run,
            sets,
            new Posed<VertexLookup>(p, Ptr<Pose>.At(pose)),
            default(OriginPoint),
            unit,
            ref result
        );
    }

    [MethodImpl(AggressiveInlining)]
    private static Outcome Pair<TPosed, TShape>(
        ref Run run,
        OneOrTwo<Points> sets,
        TShape p,
        TShape q,
        double unit,
        ref Result result
    )
        where TPosed : struct, IFlag
        where TShape : struct, IShape
    {
        if (!TPosed.On)
        {
            return Query(ref run, sets, p, q, unit, ref result);
        }

        Unsafe.SkipInit(out Two<Pose> poses);
        poses[0].Read(sets.P, unit);
        poses[1].Read(sets.Q, unit);
        return Query(
            ref run,
            sets,
            new Posed<TShape>(p, Ptr<Pose>.At(poses[0])),
            new Posed<TShape>(q, Ptr<Pose>.At(poses[1])),
            unit,
            ref result
        );
    }

    [MethodImpl(AggressiveInlining)]
    private static Outcome Query<TP, TQ>(ref Run run, OneOrTwo<Points> sets, TP p, TQ q, double unit, ref Result result)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Unsafe.SkipInit(out GjkLoop gjk);
        gjk.Start(p.Scale, q.Scale, unit);
        if (!Thresholds.IsSafe(gjk.Reach))
        {
            return unit == 1 ? Rescaled(ref run, sets, ref result) : Outcome.FallBack;
        }

        MinkowskiDifference<TP, TQ> shapes = new(p, q);
        return DistanceQuery.Answer(ref gjk, ref shapes, ref run, sets.P.Dimension, ref result);
    }

    /// <summary>The same steps on input scaled by a power of two, so that the answer scales exactly.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome Rescaled(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        Unsafe.SkipInit(out Two<Points> copies);
        OneOrTwo<Points> plain = sets.Plain(ref copies);
        double unit = Thresholds.UnitFor(Survey.PosedMagnitude(ref run, plain));
        return run.Failed ? run.Stop
            : unit != 1 && !run.Stopped && Takes(plain) ? Solve(ref run, plain, unit, ref result)
            : Outcome.FallBack;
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
