using System.Runtime.Intrinsics;

namespace MinNorm;

/// <summary>
/// Small problems in up to three dimensions, by closed-form steps on a simplex. It answers only when its
/// certificate closes, and leaves everything else, bad input included, to the general solver.
/// </summary>
internal static class SimplexSolver
{
    /// <summary>Well-conditioned sets of 512 points take fewer than 20 steps.</summary>
    public const int MostSteps = 40;

    [MethodImpl(AggressiveInlining)]
    public static bool TrySolve(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        if (p.Dimension > 3 || p.Count > Cloud.Capacity || (sides == 2 && q.Count > Cloud.Capacity))
        {
            return false;
        }

        return sides == 1 ? TryOne(ref run, p, ref result) : TryPair(ref run, p, q, 2, 1, ref result);
    }

    /// <summary>One hull is solved as its distance from the set that holds only the origin.</summary>
    private static bool TryOne(ref Run run, in Points p, ref Result result)
    {
        Triple origin = default;
        Points q = Points.Of(Cells<double>.At(Unsafe.As<Triple, double>(ref origin)), 1, p.Dimension, 3);
        return TryPair(ref run, p, q, 1, 1, ref result);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool TryPair(ref Run run, in Points p, in Points q, int sides, double unit, ref Result result) =>
        p.IsPosed || q.IsPosed ? BySize<Yes>(ref run, p, q, sides, unit, ref result) : BySize<No>(ref run, p, q, sides, unit, ref result);

    [MethodImpl(AggressiveInlining)]
    private static bool BySize<TPosed>(ref Run run, in Points p, in Points q, int sides, double unit, ref Result result)
        where TPosed : struct, IFlag => p.Count <= Cloud.Block && q.Count <= Cloud.Block
        ? Solve<TPosed, Yes>(ref run, p, q, sides, unit, ref result)
        : Solve<TPosed, No>(ref run, p, q, sides, unit, ref result);

    /// <summary>The same steps on input scaled by a power of two, so that the answer scales exactly.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRescaled(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        double magnitude = Math.Max(Survey.PosedMagnitude(ref run, p, 0, sides), Survey.PosedMagnitude(ref run, q, 1, sides));
        double unit = Thresholds.UnitFor(magnitude);
        return run.Failed || (unit != 1 && !run.Stopped && TryPair(ref run, p, q, sides, unit, ref result));
    }

    private static bool Solve<TPosed, TFew>(ref Run run, in Points p, in Points q, int sides, double unit, ref Result result)
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        Unsafe.SkipInit(out FewStorage few);
        Unsafe.SkipInit(out Storage storage);
        Unsafe.SkipInit(out Two<Pose> poses);
        Unsafe.SkipInit(out Walk walk);
        Difference<TPosed, TFew> pair = new(Arena.Align(TFew.On ? Cells<double>.At(few[0]) : Cells<double>.At(storage[0])), p.Count, q.Count, Cells<Pose>.At(poses[0]));
        double reachP = Math.Sqrt(pair.P.Load(p, unit, out Quad centreP)), reachQ = Math.Sqrt(pair.Q.Load(q, unit, out Quad centreQ));
        if (TPosed.On)
        {
            poses[0].Read(p, unit);
            poses[1].Read(q, unit);
            (reachP, reachQ) = (poses[0].Reach(reachP), poses[1].Reach(reachQ));
        }

        if (!Thresholds.IsSafe(reachP + reachQ))
        {
            return unit == 1 && TryRescaled(ref run, p, q, sides, ref result);
        }

        // The line between the centres is a good first direction, and saves a step on average.
        (walk.Reach, walk.Scale, walk.Unit, walk.Steps, walk.Scans) = (reachP + reachQ, double.MaxNative(reachP, reachQ), unit, -1, 3);
        Triple first = pair.Between(centreP, centreQ);
        walk.Simplex.Members = 0;
        if (run.Options.WarmStart.Exists && TryRestore(ref walk, pair, run.Options.WarmStart[0].Hint))
        {
            first = walk.Direction;
        }

        return Descend(ref walk, pair, run, new Triples(first)) && Conclude(ref walk, pair, ref run, p.Dimension, sides, ref result);
    }

    /// <summary>Steps until no corner lies below the simplex or the caller has enough. Returns false at the limit.</summary>
    [MethodImpl(AggressiveInlining)]
    private static bool Descend<TPosed, TFew>(ref Walk walk, in Difference<TPosed, TFew> pair, in Run run, Triples direction)
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        bool hasty = (run.Options.Tol > 0) | (run.Options.UseCutoff != 0);
        (walk.IsHurried, walk.Low, walk.High) = (false, 0, 0);
        for (long most = Math.Min(run.Limit, MostSteps); !walk.Simplex.Encloses; walk.Steps++)
        {
            pair.Scan(direction, out Lane low, out Lane high);
            long rowP = low.As<double, long>().ToScalar() & pair.RowMask, rowQ = high.As<double, long>().ToScalar() & pair.RowMask;
            int rows = (int)(rowP | (rowQ << 16));
            (walk.Low, walk.High) = (low.ToScalar(), high.ToScalar());
            if (walk.Simplex.Has(rows))
            {
                break;
            }

            Spread next = pair.Corner(pair.P.At(low, rowP), pair.Q.At(high, rowQ), out Triple p);
            if (walk.Steps >= 0)
            {
                Triple along = direction.First, edge = walk.Corner - next.Point;
                double gain = along.Dot(edge), square = along.Dot(along);
                if (gain * Math.Abs(gain) <= Thresholds.SimplexNoise * Thresholds.SimplexNoise * square * (edge.Dot(edge) + next.Point.Dot(next.Point))
                    || (hasty && (walk.IsHurried = Suffices(run.Options, along.Dot(walk.Corner), along.Dot(next.Point), Math.Sqrt(square), walk.Scale, walk.Unit))))
                {
                    break;
                }

                if (walk.Steps == most)
                {
                    return false;
                }
            }

            walk.Corner = next.Point;
            direction = walk.Simplex.Insert(next, p, rows);
        }

        walk.Direction = direction.First;
        return true;
    }

    [MethodImpl(NoInlining)]
    private static bool Conclude<TPosed, TFew>(ref Walk walk, in Difference<TPosed, TFew> pair, ref Run run, long dimension, int sides, ref Result result)
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        ref Simplex simplex = ref walk.Simplex;
        Triple direction = walk.Direction;
        double square = direction.Dot(direction), inverse = square > 0 ? 1 / Math.Sqrt(square) : 0;
        Finding found;
        found.Weights = Vector256.MaxNative(simplex.Weights(), default);
        simplex.Combine(found.Weights, out found.Point, out found.PointP);
        Quad along = Vector256.Create(direction.X, direction.Y, direction.Z, 0), space = Quads.Mask(0b111);
        Quad sums = Quads.Sums(
            (found.Point * found.Point) & space,
            Vector256.ConditionalSelect(space, Vector256.Abs(found.PointP), found.Point),
            along * Vector256.MultiplyAddEstimate(found.Point, Vector256.Create(-0.5), found.PointP),
            Vector256.AndNot(found.PointP, space));
        (found.Norm, found.Mass, found.Middle, found.Total) = (Math.Sqrt(sums[0]), sums[1], sums[2] * inverse, sums[3]);
        found.Height = pair.Height(direction, walk.Low, walk.High, out double blur) * inverse;
        (found.Direction, found.Blur, found.Rows) = (along * inverse, blur * inverse, simplex.Rows);
        (found.Reach, found.Scale, found.IsHurried) = (walk.Reach, walk.Scale, walk.IsHurried);
        Status status = found.Publish(run.Options, walk.Unit, pair.P.Count, sides == 2 ? pair.Q.Count : 0, dimension, ref result);
        if (status == Status.PrecisionLimit)
        {
            return false;
        }

        (run.Stop, run.Iterations, run.Passes) = (status, walk.Steps, walk.Scans + walk.Steps - (simplex.Encloses ? 1 : 0));
        return true;
    }

    /// <summary>Whether the caller's tolerance or cutoff looks met, given the simplex's and the lowest height along a direction of that length.</summary>
    private static bool Suffices(in Options options, double level, double lowest, double length, double scale, double unit)
    {
        double margin = Thresholds.SimplexMargin * scale * length, cutoff = options.Cutoff * unit * length;
        return level - Math.Max(lowest, 0) + margin <= options.Tol * scale * length
            || (options.UseCutoff != 0 && (lowest > cutoff + margin || level + margin <= cutoff));
    }

    /// <summary>Rebuilds the hinted simplex, or as much of it as still supports its own shortest point. Returns false if it names no corner.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRestore<TPosed, TFew>(ref Walk walk, in Difference<TPosed, TFew> pair, in Hint hint)
        where TPosed : struct, IFlag
        where TFew : struct, IFlag
    {
        int rows = -1;
        Spread corner = default;
        Triple p = default;
        for (int i = 0; i < Hint.Length; i += 2)
        {
            if ((uint)(hint[i] - 1) < Lanes.Pad(pair.P.Count) && (uint)(hint[i + 1] - 1) < Lanes.Pad(pair.Q.Count))
            {
                if (rows >= 0)
                {
                    walk.Simplex.Place(corner, p, rows);
                }

                rows = (hint[i] - 1) | ((hint[i + 1] - 1) << 16);
                corner = pair.Corner(pair.P[hint[i] - 1], pair.Q[hint[i + 1] - 1], out p);
            }
        }

        // A stale simplex gets a second turn, as its last corner alone.
        for (; rows >= 0; walk.Simplex.Members = 0)
        {
            (walk.Corner, walk.Steps, walk.Scans) = (corner.Point, 0, 2);
            walk.Direction = walk.Simplex.Insert(corner, p, rows).First;
            if (Vector256.GreaterThanOrEqualAll(walk.Simplex.Weights(), default))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The state of a solve. Lengths are times the unit.</summary>
    private struct Walk
    {
        public Simplex Simplex;

        /// <summary>The newest corner, which is always a member.</summary>
        public Triple Corner;
        public Triple Direction;

        /// <summary>What the last scan found in P and in Q.</summary>
        public double Low, High;

        /// <summary>The sum of the two hulls' greatest lengths, and the greater one.</summary>
        public double Reach, Scale;
        public double Unit;

        /// <summary>Insertions after the first corner, and the reads of the data besides theirs.</summary>
        public long Steps, Scans;
        public bool IsHurried;
    }

    [InlineArray((6 * Cloud.Block) + Lanes.Widest)]
    private struct FewStorage
    {
        private double _first;
    }

    [InlineArray((6 * Cloud.Pitch) + Lanes.Widest)]
    private struct Storage
    {
        private double _first;
    }
}
