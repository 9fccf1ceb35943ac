using System.Runtime.Intrinsics;

namespace MinNorm;

/// <summary>
/// Small problems in up to three dimensions, by closed-form steps on a simplex. It answers only when its
/// certificate closes, and leaves everything else, bad input included, to the general solver.
/// </summary>
internal static class SimplexSolver
{
    /// <summary>Well-conditioned sets of 512 points take fewer than 20 steps.</summary>
    private const int MostSteps = 40;

    /// <summary>Roundings, each relative to the two hulls' reach, in a height or in the point; a pose's are included.</summary>
    private const int Roundings = 32;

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
        p.IsPosed | q.IsPosed ? Solve<Yes>(ref run, p, q, sides, unit, ref result) : Solve<No>(ref run, p, q, sides, unit, ref result);

    /// <summary>The same steps on input scaled by a power of two, so that the answer scales exactly.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRescaled(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        double magnitude = Math.Max(Survey.PosedMagnitude(ref run, p, 0, sides), Survey.PosedMagnitude(ref run, q, 1, sides));
        double unit = Thresholds.UnitFor(magnitude);
        return run.Failed || (unit != 1 && !run.Stopped && TryPair(ref run, p, q, sides, unit, ref result));
    }

    private static bool Solve<TPosed>(ref Run run, in Points p, in Points q, int sides, double unit, ref Result result)
        where TPosed : struct, IFlag
    {
        Unsafe.SkipInit(out Storage storage);
        Unsafe.SkipInit(out Two<Pose> poses);
        Cells<double> cells = Arena.Align(Cells<double>.At(storage[0]));
        Pair<TPosed> pair = new(new Cloud(cells, p.Count), new Cloud(cells.From(Cloud.Size), q.Count), Cells<Pose>.At(poses[0]));
        double reachP = Math.Sqrt(pair.P.Load(p, unit)), reachQ = Math.Sqrt(pair.Q.Load(q, unit));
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

        ref readonly Options options = ref run.Options;
        Unsafe.SkipInit(out Simplex simplex);
        Triple corner = pair.Corner(0);
        simplex.Start(corner, 0);
        if (options.WarmStart.Exists)
        {
            corner = Restore(ref simplex, pair, options.WarmStart[0].Hint, p.Count, q.Count);
        }

        double scale = double.MaxNative(reachP, reachQ), lowest = 0, blur = 0;
        bool hasty = (options.Tol > 0) | (options.UseCutoff != 0), hurried = false;
        Triple direction = default;
        long steps = 0;
        for (long most = Math.Min(run.Limit, MostSteps); !simplex.Encloses; steps++)
        {
            direction = simplex.Direction;
            int rows = pair.Lowest(direction, out lowest, out blur);
            Triple next = pair.Corner(rows), edge = corner - next;
            double gain = direction.Dot(edge), square = direction.Dot(direction);
            if ((gain * Math.Abs(gain) <= Thresholds.SimplexNoise * Thresholds.SimplexNoise * square * (edge.Dot(edge) + next.Dot(next)))
                | simplex.Has(rows))
            {
                break;
            }

            if (hasty && Suffices(options, direction.Dot(corner), lowest, Math.Sqrt(square), scale, unit))
            {
                hurried = true;
                break;
            }

            if (steps == most)
            {
                return false;
            }

            simplex.Insert(corner = next, rows);
        }

        // The certificate: the weights give the upper bound, and the last scan the lower one.
        Vector256<double> weights = Vector256.MaxNative(simplex.Weights(), default);
        Triple point = simplex.Combine(weights, out double extent), pointP = pair.CombineP(simplex.Rows, weights);
        double norm = Math.Sqrt(point.Dot(point)), mass = extent + pointP.Extent(), length = Math.Sqrt(direction.Dot(direction));
        double inverse = simplex.Encloses | (length == 0) ? 0 : 1 / length, excess = Math.Abs(Vector256.Sum(weights) - 1);
        double rounding = Roundings * Thresholds.Roundoff * (reachP + reachQ), height = double.MaxNative(lowest * inverse, 0);
        Bounds bounds = new(norm, rounding, ((lowest - blur) * inverse) - rounding, mass, scale, 3, Thresholds.Tolerance(options, 3));
        Status status = bounds.Judge(options, unit, Status.PrecisionLimit);
        if ((status == Status.PrecisionLimit) | !(excess <= 8 * Thresholds.Roundoff) | !(hurried | (norm - height <= (Thresholds.Negligible * mass) + (blur * inverse))))
        {
            return false;
        }

        double toCaller = 1 / unit, apart = bounds.Touches ? 0 : 1;
        long dimension = p.Dimension;
        Triple pointQ = sides == 2 ? pointP - point : default;
        bounds.Publish(ref result, toCaller);
        point.Write(result.Point, dimension, toCaller * apart);
        direction.Write(result.Direction, dimension, inverse * apart);
        pointP.Write(result.PointP, dimension, toCaller);
        pointQ.Write(result.PointQ, dimension, toCaller);
        result.Offset = direction.Dot(pointP.Plus(pointQ, 1)) * inverse * (apart * toCaller / 2);
        simplex.List(weights, 0, p.Count, ref result.SupportP);
        result.SupportQ.Count = 0;
        if (sides == 2)
        {
            simplex.List(weights, 16, q.Count, ref result.SupportQ);
        }

        simplex.Write(ref result.Hint);
        (run.Stop, run.Iterations, run.Passes) = (status, steps, steps + (simplex.Encloses ? 1 : 2));
        return true;
    }

    /// <summary>Whether the caller's tolerance or cutoff looks met, given the simplex's and the lowest height along a direction of that length.</summary>
    private static bool Suffices(in Options options, double level, double lowest, double length, double scale, double unit)
    {
        double margin = 4 * Thresholds.Negligible * scale * length, cutoff = options.Cutoff * unit * length;
        return level - Math.Max(lowest, 0) + margin <= options.Tol * scale * length
            || (options.UseCutoff != 0 && (lowest > cutoff + margin || level + margin <= cutoff));
    }

    /// <summary>Rebuilds the hinted simplex, or as much of it as still supports its own shortest point. Returns one of its corners.</summary>
    [MethodImpl(NoInlining)]
    private static Triple Restore<TPosed>(ref Simplex simplex, Pair<TPosed> pair, in Hint hint, long countP, long countQ)
        where TPosed : struct, IFlag
    {
        int rows = 0, found = 0;
        Triple corner = default;
        for (int i = 0; i < Hint.Length; i += 2)
        {
            if ((uint)(hint[i] - 1) < countP && (uint)(hint[i + 1] - 1) < countQ)
            {
                if (found++ == 1)
                {
                    simplex.Start(corner, rows);
                }
                else if (found > 2)
                {
                    simplex.Place(corner, rows);
                }

                rows = (hint[i] - 1) | ((hint[i + 1] - 1) << 16);
                corner = pair.Corner(rows);
            }
        }

        if (found > 1)
        {
            simplex.Insert(corner, rows);
            if (Vector256.GreaterThanOrEqualAll(simplex.Weights(), default))
            {
                return corner;
            }
        }

        simplex.Start(corner = pair.Corner(rows), rows);
        return corner;
    }

    /// <summary>The difference of two clouds. A corner of it is named by a row of P in the low 16 bits and a row of Q above.</summary>
    private readonly struct Pair<TPosed>(Cloud p, Cloud q, Cells<Pose> poses)
        where TPosed : struct, IFlag
    {
        public readonly Cloud P = p;
        public readonly Cloud Q = q;
        private readonly long _rowMask = p.RowMask | q.RowMask;

        [MethodImpl(AggressiveInlining)]
        public Triple Corner(int rows)
        {
            Triple a = P[(ushort)rows], b = Q[(uint)rows >> 16];
            return TPosed.On ? poses[0].Move(a) - poses[1].Move(b) : a - b;
        }

        /// <summary>The lowest corner and its height; <paramref name="blur"/> is the most by which the row bits changed that.</summary>
        [MethodImpl(AggressiveInlining)]
        public int Lowest(Triple direction, out double height, out double blur)
        {
            Triple a = TPosed.On ? poses[0].Turn(direction) : direction, b = TPosed.On ? poses[1].Turn(direction) : direction;
            double low = P.Lowest(new Lane(a.X), new Lane(a.Y), new Lane(a.Z), _rowMask);
            double high = Q.Lowest(-new Lane(b.X), -new Lane(b.Y), -new Lane(b.Z), _rowMask);
            height = TPosed.On ? low + high + direction.Dot(poses[0].Shift - poses[1].Shift) : low + high;
            blur = (Math.Abs(low) + Math.Abs(high)) * (2 * Thresholds.Roundoff * (_rowMask + 1));
            return (int)((BitConverter.DoubleToInt64Bits(low) & _rowMask) | ((BitConverter.DoubleToInt64Bits(high) & _rowMask) << 16));
        }

        [MethodImpl(AggressiveInlining)]
        public Triple CombineP(Vector128<int> rows, Vector256<double> weights)
        {
            Vector128<ushort> own = rows.AsUInt16();
            Triple sum = (P[own[0]] * weights[0]).Plus(P[own[2]], weights[1]).Plus(P[own[4]], weights[2]).Plus(P[own[6]], weights[3]);
            return TPosed.On ? poses[0].Move(sum) : sum;
        }
    }

    [InlineArray((2 * Cloud.Size) + Lanes.Widest)]
    private struct Storage
    {
        private double _first;
    }
}
