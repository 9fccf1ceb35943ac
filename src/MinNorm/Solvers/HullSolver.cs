namespace MinNorm;

/// <summary>Problems N1 and N2: checks the arguments, picks the solver for the shape, and concludes.</summary>
internal static class HullSolver
{
    /// <summary>Bytes of stack that let a small problem run without a workspace and without an allocation.</summary>
    private const int StackScratch = 24 << 10;

    /// <summary>Fresh factorisations to try when the bounds do not close. One has always been enough in the tests.</summary>
    private const int MostRepairs = 3;

    /// <summary>Solves for one hull if <paramref name="sides"/> is 1, when q is ignored; else for two.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Status Solve(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        if (IsValid(ref run, p, q, sides, result) && !(run.Options.Method == Method.Auto && SimplexSolver.TrySolve(ref run, p, q, sides, ref result)))
        {
            SolveInScratch(ref run, p, q, sides, ref result);
        }

        return Outcome.Record(run, ref result);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool IsValid(ref Run run, in Points p, in Points q, int sides, in Result result) =>
        Checks.View(ref run, p, Survey.Name(0, sides))
        && Checks.Vectors(ref run, result, p.Dimension)
        && Checks.Support(ref run, result.SupportP, p.Count, p.Dimension, "result.support_p.capacity")
        && (sides == 1 || (Checks.View(ref run, q, "q")
            && Checks.SameDimension(ref run, q, p.Dimension, "q")
            && Checks.Support(ref run, result.SupportQ, q.Count, p.Dimension, "result.support_q.capacity")));

    [MethodImpl(NoInlining)]
    private static void SolveInScratch(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        Span<byte> stack = stackalloc byte[StackScratch];
        Arena callers = run.Arena;
        if (run.Arena.Grows)
        {
            run.Arena = new Arena(Cells<byte>.At(stack[0]), StackScratch, grows: true);
        }

        Arena fresh = run.Arena;
        if (!(run.Options.Method == Method.Auto && WideSolver.TrySolve(ref run, p, q, sides, ref result)))
        {
            run.Arena.Release();
            run.Arena = fresh;
            SolveGeneral(ref run, p, q, sides, ref result);
        }

        run.Arena.Release();
        run.Arena = callers;
    }

    private static void SolveGeneral(ref Run run, in Points p, in Points q, int sides, ref Result result)
    {
        ActiveSet solver = default;
        solver.Plan(ref run, p, q, sides);
        Certificate certificate = new(ref run, p.Dimension, sides);
        if (run.Failed)
        {
            return;
        }

        // Nearly all input is finite and of ordinary size, which the first pass confirms at no extra cost.
        Search(ref run, ref solver);
        if (!solver.Proof.IsSafe && !run.Failed && !run.Cancelled)
        {
            (run.Stop, run.Iterations) = (Status.Optimal, 0);
            solver.Rescale(ref run);
            if (!run.Stopped)
            {
                Search(ref run, ref solver);
            }
        }

        if (!solver.Proof.IsSurveyed || !solver.Proof.IsSafe)
        {
            Outcome.ClaimNothing(ref result);
            return;
        }

        for (int repairs = 0; !run.Failed; repairs++)
        {
            certificate.Evaluate(run.Options, ref solver.Face, solver.Proof);
            Status status = certificate.Bounds.Judge(run.Options, solver.Proof.Unit, run.Stopped ? run.Stop : Status.PrecisionLimit);
            if (status != Status.PrecisionLimit || repairs == MostRepairs)
            {
                certificate.Publish(solver.Face, solver.Proof, ref result);
                run.Stop = status;
                return;
            }

            (run.Stop, solver.Proof.IsThorough) = (Status.Optimal, true);
            solver.Face.Rebuild(ref run);
            solver.Solve(ref run);
        }
    }

    private static void Search(ref Run run, ref ActiveSet solver)
    {
        bool recursive = run.Options.Method == Method.Recursive;
        solver.Start(ref run, recursive ? default : run.Options.WarmStart);
        if (!recursive)
        {
            solver.Solve(ref run);
        }
        else if (!run.Failed)
        {
            solver.EnsureSurveyed(ref run);
            if (solver.Proof.IsSurveyed && solver.Proof.IsSafe && Recursion.Solve(ref run, ref solver))
            {
                // The recursion has converged. A pass along the face's normal proves it, or finds what rounding hid.
                long iterations = run.Iterations, limit = run.Limit;
                run.Limit = long.MaxValue;
                solver.Solve(ref run);
                (run.Refinements, run.Iterations, run.Limit) = (run.Iterations - iterations, iterations, limit);
            }
        }
    }
}
