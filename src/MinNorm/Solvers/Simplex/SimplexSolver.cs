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
        Unsafe.SkipInit(out Walk walk);
        Difference<TPosed> pair = new(Arena.Align(Cells<double>.At(storage[0])), p.Count, q.Count, Cells<Pose>.At(poses[0]));
        double reachP = Math.Sqrt(pair.P.Load(p, unit, out Triple centreP)), reachQ = Math.Sqrt(pair.Q.Load(q, unit, out Triple centreQ));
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

        (walk.Reach, walk.Scale, walk.Unit, walk.Scans) = (reachP + reachQ, double.MaxNative(reachP, reachQ), unit, 1);
        if (!run.Options.WarmStart.Exists || !TryRestore(ref walk, pair, run.Options.WarmStart[0].Hint))
        {
            // The line between the centres is a good first direction, and saves a step on average.
            int rows = pair.Lowest(pair.Between(centreP, centreQ), out _, out _);
            walk.Simplex.Start(walk.Corner = pair.Corner(rows), rows);
            walk.Scans++;
        }

        return Descend(ref walk, pair, run) && Conclude(ref walk, pair, ref run, p.Dimension, sides, ref result);
    }

    /// <summary>Steps until no corner lies below the simplex or the caller has enough. Returns false at the limit.</summary>
    [MethodImpl(NoInlining)]
    private static bool Descend<TPosed>(ref Walk walk, in Difference<TPosed> pair, in Run run)
        where TPosed : struct, IFlag
    {
        bool hasty = (run.Options.Tol > 0) | (run.Options.UseCutoff != 0);
        (walk.Steps, walk.IsHurried, walk.Low, walk.High) = (0, false, 0, 0);
        for (long most = Math.Min(run.Limit, MostSteps); !walk.Simplex.Encloses; walk.Steps++)
        {
            Triple direction = walk.Simplex.Direction;
            int rows = pair.Lowest(direction, out walk.Low, out walk.High);
            if (walk.Simplex.Has(rows))
            {
                break;
            }

            Triple next = pair.Corner(rows), edge = walk.Corner - next;
            double gain = direction.Dot(edge), square = direction.Dot(direction);
            if (gain * Math.Abs(gain) <= Thresholds.SimplexNoise * Thresholds.SimplexNoise * square * (edge.Dot(edge) + next.Dot(next))
                || (hasty && (walk.IsHurried = Suffices(run.Options, direction.Dot(walk.Corner), direction.Dot(next), Math.Sqrt(square), walk.Scale, walk.Unit))))
            {
                break;
            }

            if (walk.Steps == most)
            {
                return false;
            }

            walk.Corner = next;
            walk.Simplex.Insert(next, rows);
        }

        return true;
    }

    /// <summary>The certificate: the weights give the upper bound, and the last scan the lower one.</summary>
    [MethodImpl(NoInlining)]
    private static bool Conclude<TPosed>(ref Walk walk, in Difference<TPosed> pair, ref Run run, long dimension, int sides, ref Result result)
        where TPosed : struct, IFlag
    {
        ref Simplex simplex = ref walk.Simplex;
        Vector256<double> weights = Vector256.MaxNative(simplex.Weights(), default);
        Triple direction = simplex.Direction, point = simplex.Combine(weights, out double extent), pointP = pair.CombineP(simplex.Rows, weights);
        double norm = Math.Sqrt(point.Dot(point)), mass = extent + pointP.Extent(), length = Math.Sqrt(direction.Dot(direction));
        double inverse = simplex.Encloses | (length == 0) ? 0 : 1 / length, excess = Math.Abs(Vector256.Sum(weights) - 1);
        double lowest = pair.Height(direction, walk.Low, walk.High, out double blur), height = double.MaxNative(lowest * inverse, 0);
        double rounding = Roundings * Thresholds.Roundoff * walk.Reach;
        Bounds bounds = new(norm, rounding, ((lowest - blur) * inverse) - rounding, mass, walk.Scale, 3, Thresholds.Tolerance(run.Options, 3));
        Status status = bounds.Judge(run.Options, walk.Unit, Status.PrecisionLimit);
        if (status == Status.PrecisionLimit || !(excess <= 8 * Thresholds.Roundoff) || !(norm - height <= (Thresholds.Negligible * mass) + (blur * inverse) || walk.IsHurried))
        {
            return false;
        }

        double toCaller = 1 / walk.Unit, apart = bounds.Touches ? 0 : 1;
        Triple pointQ = sides == 2 ? pointP - point : default;
        bounds.Publish(ref result, toCaller);
        point.Write(result.Point, dimension, toCaller * apart);
        direction.Write(result.Direction, dimension, inverse * apart);
        pointP.Write(result.PointP, dimension, toCaller);
        pointQ.Write(result.PointQ, dimension, toCaller);
        result.Offset = direction.Dot(pointP.Plus(pointQ, 1)) * inverse * (apart * toCaller / 2);
        Corners.List(simplex.Rows, weights, 0, pair.P.Count, ref result.SupportP);
        result.SupportQ.Count = 0;
        if (sides == 2)
        {
            Corners.List(simplex.Rows, weights, 16, pair.Q.Count, ref result.SupportQ);
        }

        Corners.Write(simplex.Rows, simplex.Members, ref result.Hint);
        (run.Stop, run.Iterations, run.Passes) = (status, walk.Steps, walk.Scans + walk.Steps + (simplex.Encloses ? 0 : 1));
        return true;
    }

    /// <summary>Whether the caller's tolerance or cutoff looks met, given the simplex's and the lowest height along a direction of that length.</summary>
    private static bool Suffices(in Options options, double level, double lowest, double length, double scale, double unit)
    {
        double margin = 4 * Thresholds.Negligible * scale * length, cutoff = options.Cutoff * unit * length;
        return level - Math.Max(lowest, 0) + margin <= options.Tol * scale * length
            || (options.UseCutoff != 0 && (lowest > cutoff + margin || level + margin <= cutoff));
    }

    /// <summary>Rebuilds the hinted simplex, or as much of it as still supports its own shortest point. Returns false if it names no corner.</summary>
    [MethodImpl(NoInlining)]
    private static bool TryRestore<TPosed>(ref Walk walk, in Difference<TPosed> pair, in Hint hint)
        where TPosed : struct, IFlag
    {
        int rows = 0, found = 0;
        Triple corner = default;
        for (int i = 0; i < Hint.Length; i += 2)
        {
            if ((uint)(hint[i] - 1) < Lanes.Pad(pair.P.Count) && (uint)(hint[i + 1] - 1) < Lanes.Pad(pair.Q.Count))
            {
                if (found++ == 1)
                {
                    walk.Simplex.Start(corner, rows);
                }
                else if (found > 2)
                {
                    walk.Simplex.Place(corner, rows);
                }

                rows = (hint[i] - 1) | ((hint[i + 1] - 1) << 16);
                corner = pair.Corner(rows);
            }
        }

        walk.Corner = corner;
        if (found > 1)
        {
            walk.Simplex.Insert(corner, rows);
        }

        if (found <= 1 || !Vector256.GreaterThanOrEqualAll(walk.Simplex.Weights(), default))
        {
            walk.Simplex.Start(corner, rows);
        }

        return found > 0;
    }

    /// <summary>The state of a solve. Lengths are times the unit.</summary>
    private struct Walk
    {
        public Simplex Simplex;

        /// <summary>The newest corner, which is always a member.</summary>
        public Triple Corner;

        /// <summary>What the last scan found in P and in Q.</summary>
        public double Low, High;

        /// <summary>The sum of the two hulls' greatest lengths, and the greater one.</summary>
        public double Reach, Scale;
        public double Unit;

        /// <summary>Insertions, and the reads of the data before them.</summary>
        public long Steps, Scans;
        public bool IsHurried;
    }

    [InlineArray((2 * Cloud.Size) + Lanes.Widest)]
    private struct Storage
    {
        private double _first;
    }
}
