using System.Runtime.InteropServices;
using MinNorm.Records;
using MinNorm.Solvers;

namespace MinNorm.Tests;

/// <summary>The managed solver, or one build of the native library.</summary>
internal sealed unsafe class Engine(string name, nint library)
{
    /// <summary>The managed solver, and the libraries whose paths MINNORM_LIBRARIES lists.</summary>
    public static readonly Engine[] All =
    [
        new("managed", 0),
        .. (Environment.GetEnvironmentVariable("MINNORM_LIBRARIES") ?? "")
            .Split(':', StringSplitOptions.RemoveEmptyEntries)
            .Select(path => new Engine(path, NativeLibrary.Load(path))),
    ];

    public override string ToString() => name;

    /// <summary>Every row's height along a unit direction, and the greatest row length, from one scan.</summary>
    public (double[] Heights, double Scale) Scan(PointSet points, double[] direction)
    {
        using Invocation call = new(null);
        call.Begin(new Solution { SupportP = new long[points.Count], WeightsP = new double[points.Count] });
        fixed (byte* data = points)
        fixed (Result* result = &call.Result)
        {
            Points view = points.At(data);
            Cells<double> along = call.Pins.Of(direction);
            Solution found = call.End(
                library == 0
                    ? LowestPoints.Find(ref call.Run, view, along, ref *result)
                    : (
                        (delegate* unmanaged<Points*, double*, Options*, Result*, Status>)
                            NativeLibrary.GetExport(library, "minnorm_lowest_points")
                    )(&view, along.Address, null, result)
            );
            Array.Sort(found.SupportP, found.WeightsP);
            return (found.WeightsP, found.Scale);
        }
    }

    /// <summary>Solves pairs as one batch, and returns each item as a solution of its own.</summary>
    public Solution[] SolveBatch(Case[] problems, SolverOptions settings)
    {
        int dimension = problems[0].Dimension,
            room = dimension + 1;
        BatchSolution batch = new(problems.Length, dimension, room);
        using Invocation call = new(settings);
        Cells<Points> shapes = call.Pins.Of<Points>([
            .. problems
                .SelectMany(it => new[] { it.P, it.Q! })
                .Select(rows => call.Pins.View(new Shape(rows.Flat(), dimension))),
        ]);
        Cells<long> pairs = call.Pins.Of(Vectors.Make(2 * problems.Length, i => (long)i));
        call.Begin(batch);
        Options options = call.Run.Options;
        fixed (Batch* record = &call.Batch)
        {
            record->Size = (nuint)sizeof(Batch);
            call.End(
                library == 0
                    ? BatchSolver.Pairs(ref call.Run, shapes, 2 * problems.Length, pairs, problems.Length, ref *record)
                    : (
                        (delegate* unmanaged<Points*, long, long*, long, Options*, void*, nuint, Batch*, Status>)
                            NativeLibrary.GetExport(library, "minnorm_closest_pairs")
                    )(shapes.Address, 2 * problems.Length, pairs.Address, problems.Length, &options, null, 0, record),
                batch
            );
        }

        return Vectors.Make(problems.Length, i =>
        {
            Range vector = (i * dimension)..((i + 1) * dimension),
                support = (i * room)..((i + 1) * room);
            return new Solution
            {
                Status = batch.Statuses[i],
                Distance = batch.Distances[i],
                LowerBound = batch.LowerBounds[i],
                UpperBound = batch.UpperBounds[i],
                Direction = batch.Directions[vector],
                PointP = batch.PointsP[vector],
                PointQ = batch.PointsQ[vector],
                PointError = batch.PointErrors[i],
                SupportP = [.. batch.SupportsP[support].Where(row => row >= 0)],
                WeightsP = [.. batch.WeightsP[support].Where(weight => weight != 0)],
                SupportQ = [.. batch.SupportsQ[support].Where(row => row >= 0)],
                WeightsQ = [.. batch.WeightsQ[support].Where(weight => weight != 0)],
            };
        });
    }

    /// <summary>A native solve gets exactly the workspace that the library asks for, if it gets one.</summary>
    public Solution Solve(Case problem, Layout layout, SolverOptions settings, bool workspace)
    {
        PointSet p = Case.Store(problem.P, layout),
            q = problem.Q is null ? default : Case.Store(problem.Q, layout);
        if (library == 0)
        {
            return problem.Q is null ? Solver.MinNormPoint(p, settings) : Solver.ClosestPair(p, q, settings);
        }

        var size = (delegate* unmanaged<Problem, long, long, Options*, nuint>)
            NativeLibrary.GetExport(library, "minnorm_workspace_size");
        var one = (delegate* unmanaged<Points*, Options*, void*, nuint, Result*, Status>)
            NativeLibrary.GetExport(library, "minnorm_min_norm_point");
        var two = (delegate* unmanaged<Points*, Points*, Options*, void*, nuint, Result*, Status>)
            NativeLibrary.GetExport(library, "minnorm_closest_pair");
        using Invocation call = new(settings);
        call.Begin(Solver.Buffers(p, q, problem.Q is null ? Geometry.OneHull : Geometry.TwoHulls));
        Options options = call.Run.Options;
        nuint bytes = workspace ? size(Problem.Hulls, Math.Max(p.Count, q.Count), p.Dimension, &options) : 0;
        fixed (
            byte* a = p,
                b = q,
                scratch = GC.AllocateUninitializedArray<byte>((int)bytes)
        )
        fixed (Result* result = &call.Result)
        {
            // All bits set is NaN, so a read of scratch memory that was never written shows.
            NativeMemory.Fill(scratch, bytes, 0xFF);
            Points first = p.At(a),
                second = q.At(b);
            return call.End(
                problem.Q is null
                    ? one(&first, &options, scratch, bytes, result)
                    : two(&first, &second, &options, scratch, bytes, result)
            );
        }
    }
}
