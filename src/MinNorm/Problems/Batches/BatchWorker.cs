using System.Diagnostics.CodeAnalysis;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Hulls;

namespace MinNorm.Problems.Batches;

/// <summary>
/// One thread's means to solve items of a batch and write their rows. It points into itself, so it must not be copied.
/// </summary>
internal struct BatchWorker
{
    /// <summary>Multiplications that a pass over a tiny item counts as, towards the next poll.</summary>
    private const long PassCharge = 256;

    /// <summary>The run of each item in turn. Scratch that is taken from it lasts until <see cref="End"/>.</summary>
    public Run Run;
    public Options Options;

    /// <summary>After <see cref="PointAt"/>, its buffers are one item's rows.</summary>
    public Result Result;

    private Result _warm;
    private Ptr<BatchProblem> _problem;
    private long _passes;
    private Status _greatest;

    [UnscopedRef]
    public readonly ref BatchProblem Problem => ref _problem[0];

    /// <summary>The worker must be zero before.</summary>
    public void Begin(in Run run, ref BatchProblem problem, Arena arena)
    {
        Options = run.Options with
        {
            Threads = 1,
            WarmStart = run.Options.WarmBatch.Exists ? Ptr<Result>.At(_warm) : default,
        };
        Run = run.ForItem(Options, arena, Result.Message);
        _problem = Ptr<BatchProblem>.At(problem);
        PointAt(0);
    }

    public void End(ref Run run)
    {
        Run.Arena.Release();
        run.Absorb(Run);
        Problem.AddTotals(_passes, _greatest);
    }

    [MethodImpl(AggressiveInlining)]
    public void PointAt(long item) => BatchRows.PointAt(Problem.Outputs[0], item, ref Result);

    /// <summary>
    /// Points the result and the warm start at an item. A run that has failed for want of memory is not restarted.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Start(long item, bool restarts)
    {
        PointAt(item);
        if (Options.WarmStart.Exists)
        {
            BatchRows.ReadWarmStart(Options.WarmBatch[0], item, ref _warm);
        }

        if (restarts)
        {
            Run.Restart();
        }
    }

    /// <summary>Solves one item as a single call would.</summary>
    public void Solve(long item)
    {
        Start(item, restarts: true);
        Unsafe.SkipInit(out Points query);
        if (Problem.TryFind(item, ref query, out Ptr<Points> p, out Ptr<Points> q) && !Run.Cancelled)
        {
            DistanceSolver.Solve(ref Run, new(in p[0], in q[0]), ref Result);
        }
        else
        {
            Skip(item);
        }

        Finish(item, Result.Status);
    }

    /// <summary>
    /// Solves a problem on the way to some item's answer, to rounding and into a result of the caller's own.
    /// </summary>
    public Status SolveAside(in Points p, in Points q, ref Result result, bool isWarm)
    {
        Options options = new() { WarmStart = isWarm ? Ptr<Result>.At(result) : default };
        Status status = HullSolver.SolveInner(ref Run, new(in p, in q), options, ref result);
        Run.Charge(PassCharge * result.Passes);
        return status;
    }

    /// <summary>Writes the numbers of an item whose vectors are in place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Finish(long item, Status status)
    {
        BatchRows.Write(Problem.Outputs[0], item, status, ref Result);
        Count(status, Result.Passes);
        Run.Charge(PassCharge * Result.Passes);
        if (status < 0)
        {
            Problem.AddFailure(item);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Count(Status status, long passes)
    {
        _passes += passes;
        _greatest = (Status)Math.Max((int)_greatest, (int)status);
    }

    private void Skip(long item)
    {
        if (!Run.Cancelled)
        {
            long first = Problem.Pairs[2 * item];
            long missing = Problem.IsShape(first) ? Problem.Pairs[(2 * item) + 1] : first;
            Run.Fail(Status.BadArgument, "shapes", "there is no shape # among #", missing, Problem.ShapeCount);
        }

        Result.ClaimNothing();
        Run.Finish(ref Result);
    }
}
