using MinNorm.Methods.Recursive;
using MinNorm.Methods.Wolfe;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// Solves one hull or two of any shape and scale, by the active set or the recursion, and certifies the answer.
/// </summary>
internal static class GeneralSolver
{
    /// <summary>
    /// Fresh factorisations to try when the bounds do not close. One has always been enough in the tests.
    /// </summary>
    private const int MostRepairs = 3;

    public static double Bytes(long count, long dimension, in Options options)
    {
        double row = Row.Bytes(dimension);
        return (2 * WorkingSets.Bytes(count, dimension, row))
            + Face.Bytes(Math.Min(2 * count, dimension + 2), row)
            + (8 * row)
            + (options.Method == Method.Recursive ? Recursion.Bytes(options, count, dimension, row) : 0);
    }

    public static Status Solve(ref Run run, OneOrTwo<Points> sets, Ptr<Result> warm, ref Result result)
    {
        ActiveSet solver = default;
        Unsafe.SkipInit(out Two<Points> copies);

        // The recursion starts from weights on the caller's rows, so it takes all of a prepared hull's points.
        solver.Plan(ref run, run.Options.Method == Method.Recursive ? sets.Plain(ref copies) : sets);
        Certificate certificate = new(ref run, solver.Face);
        if (run.Failed)
        {
            return run.Stop;
        }

        // Nearly all input is finite and of ordinary size, which the first pass confirms at no extra cost.
        Search(ref run, ref solver, warm);
        if (!solver.Plane.IsSafe && !run.Failed && !run.Cancelled)
        {
            run.Resume();
            run.Iterations = 0;
            solver.Rescale(ref run);
            if (!run.Stopped)
            {
                Search(ref run, ref solver, warm);
            }
        }

        if (solver.Plane.IsSurveyed && solver.Plane.IsSafe)
        {
            return Certify(ref run, ref solver, ref certificate, ref result);
        }

        result.ClaimNothing();
        return run.Stop;
    }

    private static void Search(ref Run run, ref ActiveSet solver, Ptr<Result> warm)
    {
        if (run.Options.Method == Method.Recursive)
        {
            Recurse(ref run, ref solver);
        }
        else
        {
            solver.Start(ref run, warm);
            solver.Solve(ref run);
        }
    }

    private static void Recurse(ref Run run, ref ActiveSet solver)
    {
        solver.Start(ref run, warm: default);
        if (run.Failed)
        {
            return;
        }

        solver.EnsureSurveyed(ref run);
        if (!solver.Plane.IsSurveyed || !solver.Plane.IsSafe)
        {
            return;
        }

        bool hasConverged = solver.Data.HasQ
            ? Recursion.N2(ref run, solver.Data.P, solver.Data.Q, ref solver.Face, ref solver.Plane)
            : Recursion.N1(ref run, solver.Data.P, ref solver.Face, ref solver.Plane);
        if (hasConverged)
        {
            // A pass along the face's normal proves the answer, or finds what rounding hid.
            long iterations = run.Iterations;
            long limit = run.Limit;
            run.Limit = long.MaxValue;
            solver.Solve(ref run);
            run.Refinements = run.Iterations - iterations;
            run.Iterations = iterations;
            run.Limit = limit;
        }
    }

    private static Status Certify(ref Run run, ref ActiveSet solver, ref Certificate certificate, ref Result result)
    {
        for (int repairs = 0; !run.Failed; repairs++)
        {
            certificate.Evaluate(run.Options, ref solver.Face, solver.Plane);
            Status status = certificate.Bounds.Judge(run.Options, solver.Plane.Unit, run.Shortfall);
            if (status != Status.PrecisionLimit || repairs == MostRepairs)
            {
                certificate.Publish(solver.Face, solver.Plane, ref result);
                return status;
            }

            run.Resume();
            solver.Plane.IsThorough = true;
            solver.Face.Rebuild(ref run);
            solver.Solve(ref run);
        }

        return run.Stop;
    }
}
