namespace MinNorm.Problems.Hulls;

/// <summary>A way to solve one shape or two that have been checked.</summary>
internal interface IPairSolver
{
    static abstract Status Solve(ref Run run, OneOrTwo<Points> sets, ref Result result);
}

/// <summary>Problems N1 and N2 on bare hulls: picks the method from the problem's shape, and runs it.</summary>
internal readonly struct HullSolver : IPairSolver
{
    /// <summary>Bytes of stack that let a small problem run without a workspace and without an allocation.</summary>
    private const int StackScratch = 24 << 10;

    public static double Bytes(long count, long dimension, in Options options, int workers) =>
        Math.Max(BlockSolver.Bytes(count, dimension, workers), GeneralSolver.Bytes(count, dimension, options))
        + (dimension <= 3 ? GjkSolver.Bytes(count) : 0)
        + (6 * Row.Bytes(dimension));

    /// <summary>
    /// The arguments have been checked.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Status Solve(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        bool suitsGjk = sets.P.Dimension <= 3 && run.Options.Method == Method.Auto && GjkSolver.Takes(sets);
        Outcome byGjk = suitsGjk ? GjkSolver.Solve(ref run, sets, unit: 1, ref result) : Outcome.FallBack;
        return byGjk.FallsBack ? SolveInScratch(ref run, sets, ref result) : byGjk.Status;
    }

    /// <summary>
    /// A solve on the way to another answer. Its options are the given ones alone, so none of the caller's can leak
    /// into it. An error fails the run, and the counters are left in the result.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Status SolveInner(ref Run run, OneOrTwo<Points> sets, Options options, ref Result result) =>
        SolveInner<HullSolver>(ref run, sets, options, ref result);

    /// <summary>The same by any solver.</summary>
    [MethodImpl(NoInlining)]
    public static unsafe Status SolveInner<TSolver>(
        ref Run run,
        OneOrTwo<Points> sets,
        Options options,
        ref Result result
    )
        where TSolver : IPairSolver
    {
        options.Context = run.Options.Context;
        options.ShouldStop = run.Options.ShouldStop;
        Run inner = run.ForInner(options);
        Status status = inner.Finish(TSolver.Solve(ref inner, sets, ref result), ref result);
        if (inner.Failed)
        {
            run.Interrupt(status);
        }

        run.Absorb(inner);
        return status;
    }

    [MethodImpl(NoInlining)]
    private static Status SolveInScratch(ref Run run, OneOrTwo<Points> sets, ref Result result)
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.BorrowScratch(stack);
        Result start = default;
        Outcome byBlocks = BlockSolver.Pays(run.Options, sets)
            ? BlockSolver.Solve(ref run, sets, ref start, ref result)
            : Outcome.FallBack;
        Ptr<Result> warm = start.SupportP.Count > 0 ? Ptr<Result>.At(start) : run.Options.WarmStart;
        Status status = byBlocks.FallsBack ? GeneralSolver.Solve(ref run, sets, warm, ref result) : byBlocks.Status;
        run.ReturnScratch(callers);
        return status;
    }
}
