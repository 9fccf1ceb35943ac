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

    public static void Solve(ref Run run, in Points p, in Points q, Geometry geometry, ref Result result)
    {
        ActiveSet solver = default;
        // The recursion starts from weights on the caller's rows, so it takes all of a prepared hull's points.
        bool takesAll = run.Options.Method == Method.Recursive;
        solver.Plan(ref run, takesAll ? p.Plain : p, takesAll && geometry == Geometry.TwoHulls ? q.Plain : q, geometry);
        Certificate certificate = new(ref run, p.Dimension, geometry);
        if (run.Failed)
        {
            return;
        }

        // Nearly all input is finite and of ordinary size, which the first pass confirms at no extra cost.
        Search(ref run, ref solver);
        if (!solver.Plane.IsSafe && !run.Failed && !run.Cancelled)
        {
            run.Stop = Status.Optimal;
            run.Iterations = 0;
            solver.Rescale(ref run);
            if (!run.Stopped)
            {
                Search(ref run, ref solver);
            }
        }

        if (solver.Plane.IsSurveyed && solver.Plane.IsSafe)
        {
            Certify(ref run, ref solver, ref certificate, ref result);
        }
        else
        {
            result.ClaimNothing();
        }
    }

    private static void Search(ref Run run, ref ActiveSet solver)
    {
        if (run.Options.Method == Method.Recursive)
        {
            Recurse(ref run, ref solver);
        }
        else
        {
            solver.Start(ref run, run.Options.WarmStart);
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

        bool hasConverged =
            solver.Geometry == Geometry.OneHull
                ? Recursion.N1(ref run, solver.Sets[0].Data, ref solver.Face, ref solver.Plane)
                : Recursion.N2(ref run, solver.Sets[0].Data, solver.Sets[1].Data, ref solver.Face, ref solver.Plane);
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

    private static void Certify(ref Run run, ref ActiveSet solver, ref Certificate certificate, ref Result result)
    {
        for (int repairs = 0; !run.Failed; repairs++)
        {
            certificate.Evaluate(run.Options, ref solver.Face, solver.Plane);
            Status status = certificate.Bounds.Judge(run.Options, solver.Plane.Unit, run.Shortfall);
            if (status != Status.PrecisionLimit || repairs == MostRepairs)
            {
                certificate.Publish(solver.Face, solver.Plane, ref result);
                run.Stop = status;
                return;
            }

            run.Stop = Status.Optimal;
            solver.Plane.IsThorough = true;
            solver.Face.Rebuild(ref run);
            solver.Solve(ref run);
        }
    }
}
