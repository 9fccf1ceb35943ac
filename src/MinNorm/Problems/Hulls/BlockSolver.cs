using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Hulls;

/// <summary>Runs the block steps for one hull or two: in float32 where that pays, and then in float64.</summary>
internal static class BlockSolver
{
    /// <summary>The dimension from which block steps can pay, and the most points per dimension.</summary>
    private const long LeastDimension = 96;
    private const long MostRatio = 16;

    /// <summary>Numbers of each set from which the unit is guessed. The first pass checks the guess.</summary>
    private const long Samples = 32;

    /// <summary>Bytes. The C allocator keeps no larger chunk from call to call.</summary>
    private const long MostReserved = 30 << 20;

    /// <summary>For two sets of up to that size.</summary>
    public static double Bytes(long count, long dimension, int workers)
    {
        long rows = Math.Min(2 * count, MostRatio * dimension);
        return dimension < LeastDimension
            ? 0
            : Math.Max(
                BlockSteps<double>.Bytes(rows, dimension, workers),
                BlockSteps<float>.Bytes(rows, dimension, workers)
            );
    }

    /// <summary>
    /// Blocks gain on supports of over a hundred, and on rows so long that each step of the active set is a pass. The
    /// points per dimension up to which they pay grow about as the dimension squared.
    /// </summary>
    public static bool Pays(in Options options, OneOrTwo<Points> sets)
    {
        long count = sets.P.Count + (sets.HasQ ? sets.Q.Count : 0);
        long dimension = sets.P.Dimension;
        bool isPlain = options.Method == Method.Auto && !sets.P.IsPosed && !(sets.HasQ && sets.Q.IsPosed);
        double ratio = Math.Min(dimension / 128.0 * (dimension / 128.0), MostRatio);
        return isPlain && dimension >= LeastDimension && count * dimension >= 1024 && count <= ratio * dimension;
    }

    /// <summary>Falls back if the general solver must take over, and may then leave it a face to start from.</summary>
    [MethodImpl(NoInlining)]
    public static Outcome Solve(ref Run run, OneOrTwo<Points> sets, ref Result start, ref Result result)
    {
        double magnitude = Math.Max(SampledMagnitude(sets.P.Plain), sets.HasQ ? SampledMagnitude(sets.Q.Plain) : 0);
        if (!(magnitude <= Limits.Coordinate))
        {
            return Outcome.FallBack;
        }

        Stack stack = new(sets, Thresholds.UnitFor(magnitude));
        for (int side = 0; side < sets.Count; side++)
        {
            long room = Math.Min(sets[side].Count, stack.Dimension + 2);
            start.Side(side) = new Support { Capacity = room, Indices = run.Take<long>(room) };
        }

        bool isCrowded = false;
        Outcome outcome = SinglePays(stack.Count, stack.Dimension)
            ? Solve<float>(ref run, stack, ref start, ref result, out isCrowded)
            : Outcome.FallBack;
        return outcome.FallsBack && !isCrowded ? Solve<double>(ref run, stack, ref start, ref result, out _) : outcome;
    }

    private static Outcome Solve<T>(
        ref Run run,
        in Stack stack,
        ref Result start,
        ref Result result,
        out bool isCrowded
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Arena fresh = run.Arena;
        int workers = Workers.Most(run.Options);
        run.Arena.Reserve((long)Math.Min(BlockSteps<T>.Bytes(stack.Count, stack.Dimension, workers), MostReserved));
        BlockSteps<T> steps = new(ref run, stack, Ptr<Result>.At(result));
        Outcome outcome = run.Failed ? Outcome.FallBack : steps.Solve(ref run, ref result);
        isCrowded = steps.IsCrowded;
        if (isCrowded && outcome.FallsBack && !run.Failed)
        {
            steps.ListFace(ref start);
        }

        run.Arena.Release();
        run.Arena = fresh;
        if (!outcome.FallsBack)
        {
            return outcome;
        }

        if (run.Cancelled)
        {
            result.ClaimNothing();
            return Status.Cancelled;
        }

        // The active set needs less memory, and has bounds to show at an iteration limit.
        run.Resume();
        run.Iterations = 0;
        return Outcome.FallBack;
    }

    private static double SampledMagnitude(in Points set)
    {
        double most = 0;
        for (long k = 0; k < Samples; k++)
        {
            most = Math.Max(most, Math.Abs(set[k * set.Count / Samples, (k * 7 % Samples) * set.Dimension / Samples]));
        }

        return most;
    }

    /// <summary>
    /// Whether products in float32 save more than the passes that then refine the weights. Long rows may lie on a disk,
    /// and float64 reads them only twice.
    /// </summary>
    private static bool SinglePays(long count, long dimension) => count > (dimension < 8192 ? FewRows.Most : 128);
}
