using MinNorm.Methods.Curves;
using MinNorm.Methods.Epa;
using MinNorm.Methods.Gjk;
using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// The way in for a curved shape in up to three dimensions: makes a shape of each view, and hands the pair to a query.
/// </summary>
internal static class CurvedSolver
{
    /// <summary>Lengths from its inverse up to 2^40 keep the squares of GJK's directions far from underflow.</summary>
    private const double SafeLength = 1L << 40;

    /// <summary>Bytes of stack for the copy of a hull that is not prepared.</summary>
    private const int StackScratch = 4 << 10;

    private interface IQuery
    {
        Outcome Ask<TP, TQ>(
            ref GjkLoop gjk,
            ref Tangency tangency,
            ref MinkowskiDifference<TP, TQ> shapes,
            ref Run run,
            ref Result result
        )
            where TP : struct, IShape
            where TQ : struct, IShape;
    }

    /// <summary>A hull's own share of the corners is in what its depth takes.</summary>
    public static double Bytes(long count, in Options options) =>
        (3 * Row.Bytes(count + Lanes.Widest))
        + (options.SignedDistance == 0 ? 0 : 4.0 * Surface.Bytes(CurvedDepth.MostCorners));

    /// <summary>Falls back if the bounds do not close.</summary>
    public static Outcome Solve(ref Run run, OneOrTwo<Points> sets, ref Result result) =>
        InUnit(ref run, sets, default(Distance), 1, ref result);

    /// <summary>
    /// Replaces or amends the result of the plain solve, which could not part the shapes and ended with the given
    /// status.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static Status Deepen(ref Run run, in Options options, OneOrTwo<Points> sets, Status plain, ref Result result)
    {
        run.Resume();
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.BorrowScratch(stack);
        BorrowedVectors vectors = new(ref run, sets.P.Dimension, ref result);
        bool lacksPoints = false;
        Outcome outcome = run.Failed
            ? run.Stop
            : InUnit(
                ref run,
                sets,
                new Depth(Ptr<Options>.At(options), plain, Ptr<bool>.At(lacksPoints)),
                1,
                ref result
            );
        Status status = outcome.FallsBack ? run.Shortfall : outcome.Status;
        if (lacksPoints && !run.Stopped && status is Status.PrecisionLimit or Status.MemoryLimit)
        {
            status = FindDeepestPoints(ref run, options, sets, status, ref result);
        }

        vectors.TakeBack(ref result);
        run.ReturnScratch(callers);
        return status;
    }

    /// <summary>
    /// Moves P out along the best direction. If that is the deepest, the shapes then touch at the points that attain
    /// the depth.
    /// </summary>
    private static Status FindDeepestPoints(
        ref Run run,
        in Options options,
        OneOrTwo<Points> sets,
        Status otherwise,
        ref Result result
    )
    {
        long dimension = sets.P.Dimension;
        double depth = -result.LowerBound - (Thresholds.Negligible / 8 * result.Scale);
        Vec3 direction = Vec3.Read(result.Direction, dimension);
        Vec3 place = (sets.P.Translation.Exists ? Vec3.Read(sets.P.Translation, dimension) : default).Plus(
            direction,
            depth
        );
        Two<Vec3> closest = default;
        Result touch = new()
        {
            PointP = Ptr<double>.At(closest[0].X),
            PointQ = Ptr<double>.At(closest[1].X),
            SupportP = result.SupportP,
            SupportQ = result.SupportQ,
        };
        Points moved = sets.P with { Translation = Ptr<double>.At(place.X) };
        HullSolver.SolveInner<PrimitiveSolver>(
            ref run,
            sets.HasQ ? new(in moved, in sets.Q) : new(in moved),
            default,
            ref touch
        );
        Vec3 pointP = closest[0].Plus(direction, -depth);
        pointP.Write(result.PointP, dimension);
        closest[1].Write(result.PointQ, dimension);
        (pointP - closest[1]).Write(result.Point, dimension);
        (result.SupportP, result.SupportQ) = (touch.SupportP, touch.SupportQ);
        result.Offset = (direction.Dot(pointP) + direction.Dot(closest[1])) / 2;
        result.Distance = Math.Min(-depth, result.UpperBound);
        double allowed = Thresholds.Tolerance(options, 3) * result.Scale;
        return Bounds
            .Of(result)
            .Judge(options, 1, Bounds.Of(result).Gap <= allowed && touch.UpperBound <= allowed, otherwise);
    }

    [MethodImpl(AggressiveInlining)]
    private static Outcome InUnit<TQuery>(
        ref Run run,
        OneOrTwo<Points> sets,
        TQuery query,
        double unit,
        ref Result result
    )
        where TQuery : struct, IQuery
    {
        ref readonly Points hull = ref sets.P.Outline == Outline.Hull || !sets.HasQ ? ref sets.P : ref sets.Q;
        return hull.Outline != Outline.Hull ? ByKind(ref run, sets, query, default, unit, ref result)
            : unit == 1 && VertexLookup.Serves(hull)
                ? ByKind(ref run, sets, query, new VertexLookup(in hull.Header), unit, ref result)
            : Copying(ref run, sets, query, hull, unit, ref result);
    }

    [MethodImpl(NoInlining)]
    private static Outcome Copying<TQuery>(
        ref Run run,
        OneOrTwo<Points> sets,
        TQuery query,
        in Points hull,
        double unit,
        ref Result result
    )
        where TQuery : struct, IQuery
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.BorrowScratch(stack);
        Unsafe.SkipInit(out PreparedHeader copy);
        VertexLookup table = GjkSolver.TableOf(ref run, hull.Plain, unit, ref copy);
        Outcome outcome = run.Failed ? run.Stop : ByKind(ref run, sets, query, table, unit, ref result);
        run.ReturnScratch(callers);
        return outcome;
    }

    /// <summary>The table is that of whichever shape is a hull.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome ByKind<TQuery>(
        ref Run run,
        OneOrTwo<Points> sets,
        TQuery query,
        VertexLookup table,
        double unit,
        ref Result result
    )
        where TQuery : struct, IQuery
    {
        Unsafe.SkipInit(out Two<Pose> poses);
        Unsafe.SkipInit(out Tangency tangency);
        for (int side = 0; side < 2; side++)
        {
            bool isCurved = side < sets.Count && sets[side].Outline == Outline.Curved;
            tangency.Bulges[side] = isCurved
                ? new Bulge(new Curved(sets[side].Header, unit), Ptr<Pose>.At(poses[side]))
                : default;
            if (side < sets.Count)
            {
                poses[side].Read(sets[side], unit);
            }
        }

        Posed<Curved> p = new(tangency.Bulges[0].Shape, Ptr<Pose>.At(poses[0]));
        Posed<Curved> q = new(tangency.Bulges[1].Shape, Ptr<Pose>.At(poses[1]));
        return !sets.HasQ ? Pair(ref run, sets, query, p, default(OriginPoint), ref tangency, unit, ref result)
            : !tangency.Bulges[0].Exists
                ? Pair(
                    ref run,
                    sets,
                    query,
                    new Posed<VertexLookup>(table, Ptr<Pose>.At(poses[0])),
                    q,
                    ref tangency,
                    unit,
                    ref result
                )
            : !tangency.Bulges[1].Exists
                ? Pair(
                    ref run,
                    sets,
                    query,
                    p,
                    new Posed<VertexLookup>(table, Ptr<Pose>.At(poses[1])),
                    ref tangency,
                    unit,
                    ref result
                )
            : Pair(ref run, sets, query, p, q, ref tangency, unit, ref result);
    }

    [MethodImpl(NoInlining)]
    private static Outcome Pair<TQuery, TP, TQ>(
        ref Run run,
        OneOrTwo<Points> sets,
        TQuery query,
        TP p,
        TQ q,
        ref Tangency tangency,
        double unit,
        ref Result result
    )
        where TQuery : struct, IQuery
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Unsafe.SkipInit(out GjkLoop gjk);
        gjk.Start(p.Scale, q.Scale, unit);
        if (!(gjk.Reach is >= 1 / SafeLength and <= SafeLength))
        {
            return Rescaled(ref run, sets, query, unit, ref result);
        }

        MinkowskiDifference<TP, TQ> shapes = new(p, q);
        tangency.Start(sets.P.Dimension, gjk.Reach, sets.IsRounded());
        return query.Ask(ref gjk, ref tangency, ref shapes, ref run, ref result);
    }

    /// <summary>Checks every number, and takes the same steps on input scaled by a power of two.</summary>
    [MethodImpl(NoInlining)]
    private static Outcome Rescaled<TQuery>(
        ref Run run,
        OneOrTwo<Points> sets,
        TQuery query,
        double tried,
        ref Result result
    )
        where TQuery : struct, IQuery
    {
        double unit = Thresholds.UnitFor(Survey.PosedMagnitude(ref run, sets));
        return run.Failed ? run.Stop
            : unit != tried && !run.Stopped ? InUnit(ref run, sets, query, unit, ref result)
            : Outcome.FallBack;
    }

    private readonly struct Distance : IQuery
    {
        [MethodImpl(AggressiveInlining)]
        public Outcome Ask<TP, TQ>(
            ref GjkLoop gjk,
            ref Tangency tangency,
            ref MinkowskiDifference<TP, TQ> shapes,
            ref Run run,
            ref Result result
        )
            where TP : struct, IShape
            where TQ : struct, IShape => CurvedQuery.Answer(ref gjk, ref tangency, ref shapes, ref run, ref result);
    }

    private readonly struct Depth(Ptr<Options> options, Status plain, Ptr<bool> lacksPoints) : IQuery
    {
        public Outcome Ask<TP, TQ>(
            ref GjkLoop gjk,
            ref Tangency tangency,
            ref MinkowskiDifference<TP, TQ> shapes,
            ref Run run,
            ref Result result
        )
            where TP : struct, IShape
            where TQ : struct, IShape =>
            CurvedDepth.AfterPlain(
                gjk,
                ref tangency,
                ref shapes,
                ref run,
                options[0],
                plain,
                ref result,
                out lacksPoints[0]
            );
    }
}
