using System.Runtime.InteropServices;
using MinNorm.Core;
using MinNorm.Problems.Batches;
using MinNorm.Problems.Hulls;
using MinNorm.Problems.Projection;

namespace MinNorm.Tests;

/// <summary>The managed solver, or one build of the native library.</summary>
internal sealed unsafe class Engine(string name, nint library)
{
    /// <summary>
    /// The managed solver, and the library at the path MINNORM_LIBRARY at each of the MINNORM_LEVELS.
    /// </summary>
    public static readonly Engine[] All =
    [
        new("managed", 0),
        .. (Environment.GetEnvironmentVariable("MINNORM_LEVELS") ?? "")
            .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(Load),
    ];

    public static Engine Pick(Random random) => All[random.Next(12) % All.Length];

    public override string ToString() => name;

    /// <summary>The library picks its level when it is loaded, so each level needs a copy of the file.</summary>
    private static Engine Load(string level)
    {
        string copy = Path.GetTempFileName();
        File.Copy(Environment.GetEnvironmentVariable("MINNORM_LIBRARY")!, copy, overwrite: true);
        var setVariable = (delegate* unmanaged<byte*, byte*, int, int>)
            NativeLibrary.GetExport(NativeLibrary.Load("libc.so.6"), "setenv");
        fixed (
            byte* variable = "MINNORM_MAX_LEVEL"u8,
                value = System.Text.Encoding.ASCII.GetBytes(level + "\0")
        )
        {
            Assert.Equal(0, setVariable(variable, value, 1));
        }

        nint loaded = NativeLibrary.Load(copy);
        File.Delete(copy);
        var levelInUse = (delegate* unmanaged<nint>)NativeLibrary.GetExport(loaded, "minnorm_instruction_level");
        Assert.Equal(level, Marshal.PtrToStringUTF8(levelInUse()));
        return new Engine(level, loaded);
    }

    /// <summary>Every row's height along a unit direction, and the greatest row length, from one scan.</summary>
    public (double[] Heights, double Scale) Scan(PointSet points, double[] direction)
    {
        using Invocation call = new(null);
        Solution buffers = call.Begin(
            new Solution { SupportP = new long[points.Count], WeightsP = new double[points.Count] }
        );
        fixed (byte* data = points)
        fixed (Result* result = &call.Result)
        {
            Points view = points.At(data);
            Ptr<double> along = call.Pins.Of(direction);
            Solution found = call.End(
                library == 0
                    ? LowestPoints.Find(ref call.Run, view, along, ref *result)
                    : ((delegate* unmanaged<Points*, double*, Options*, Result*, Status>)Export("lowest_points"))(
                        &view,
                        along.Address,
                        null,
                        result
                    ),
                buffers
            );
            Array.Sort(found.SupportP, found.WeightsP);
            return (found.WeightsP, found.Scale);
        }
    }

    /// <summary>Solves pairs as one batch, and returns each item as a solution of its own.</summary>
    public Solution[] SolveBatch(Case[] problems, SolverOptions settings)
    {
        int dimension = problems[0].Dimension;
        BatchSolution batch = new(problems.Length, dimension, dimension + 1);
        using Invocation call = new(settings);
        Ptr<Points> shapes = call.Pins.Of<Points>([
            .. problems.SelectMany(it => new[] { it.P, it.Q! }).Select(rows => View(call, rows)),
        ]);
        Ptr<long> pairs = call.Pins.Of(Vectors.Make(2 * problems.Length, i => (long)i));
        call.Begin(batch);
        Options options = call.Run.Options;
        fixed (Batch* record = &call.Batch)
        {
            record->Size = (nuint)sizeof(Batch);
            call.End(
                library == 0
                    ? BatchSolver.Pairs(ref call.Run, shapes, 2 * problems.Length, pairs, problems.Length, ref *record)
                    : (
                        (delegate* unmanaged<Points*, long, long*, long, Options*, void*, nuint, Batch*, Status>)Export(
                            "closest_pairs"
                        )
                    )(shapes.Address, 2 * problems.Length, pairs.Address, problems.Length, &options, null, 0, record),
                batch
            );
        }

        return Items(batch);
    }

    /// <summary>The same for a projection, of which only the numbers are asked for unless the vectors are.</summary>
    public Solution[] Project(
        double[][] hull,
        double[][] queries,
        SolverOptions settings,
        bool withVectors,
        bool workspace
    )
    {
        int dimension = withVectors ? hull[0].Length : 0;
        BatchSolution batch = new(queries.Length, dimension, withVectors ? dimension + 1 : 0);
        using Invocation call = new(settings);
        Points points = View(call, hull),
            targets = View(call, queries);
        call.Begin(batch);
        Options options = call.Run.Options;
        byte[] scratch =
            workspace && library != 0 ? Workspace(Problem.Projection, hull.Length, hull[0].Length, options) : [];
        fixed (Batch* record = &call.Batch)
        {
            record->Size = (nuint)sizeof(Batch);
            call.End(
                library == 0
                    ? ProjectionSolver.Solve(ref call.Run, points, targets, ref *record)
                    : (
                        (delegate* unmanaged<Points*, Points*, Options*, void*, nuint, Batch*, Status>)Export("project")
                    )(&points, &targets, &options, call.Pins.Of(scratch).Address, (nuint)scratch.Length, record),
                batch
            );
        }

        return Items(batch);
    }

    /// <summary>A native solve gets exactly the workspace that the library asks for, if it gets one.</summary>
    public Solution Solve(Case problem, Layout layout, SolverOptions settings, bool workspace) =>
        Solve(
            Case.Store(problem.P, layout),
            problem.Q is null ? default : Case.Store(problem.Q, layout),
            settings,
            workspace
        );

    public Solution SolvePrepared(Case problem, SolverOptions settings, bool preparesQ) =>
        Solve(
            Prepare(problem.P),
            problem.Q is null ? default
                : preparesQ ? Prepare(problem.Q)
                : problem.Q.Set(),
            settings,
            workspace: false
        );

    /// <summary>The buffer is exactly as long as the library asks for.</summary>
    public PointSet Prepare(double[][] rows, double radius = 0)
    {
        if (library == 0)
        {
            return new PreparedHull(rows.Set(), radius);
        }

        using Invocation call = new(null);
        Points view = View(call, rows);
        Result result = new() { Size = (nuint)sizeof(Result) };
        byte[] buffer = Poisoned(
            ((delegate* unmanaged<long, long, Element, nuint>)Export("prepared_size"))(
                view.Count,
                view.Dimension,
                view.Element
            )
        );
        var prepare = (delegate* unmanaged<Points*, double, Options*, void*, nuint, Points*, Result*, Status>)Export(
            "prepare"
        );
        Assert.Equal(
            Status.Optimal,
            prepare(&view, radius, null, call.Pins.Of(buffer).Address, (nuint)buffer.Length, &view, &result)
        );
        return new PointSet(ref buffer[0], view);
    }

    public static Points View(Invocation call, double[][] rows) =>
        Points.Of(call.Pins.Of(rows.Flat()), rows.Length, rows[0].Length, rows[0].Length);

    /// <summary>All bits set is NaN, so a read of memory that was never written shows.</summary>
    private static byte[] Poisoned(nuint size)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)size);
        Array.Fill(bytes, byte.MaxValue);
        return bytes;
    }

    private static Solution[] Items(BatchSolution batch) => Vectors.Make(batch.Statuses.Length, i =>
        {
            Range vector = (i * batch.Dimension)..((i + 1) * batch.Dimension),
                support = (i * batch.SupportLength)..((i + 1) * batch.SupportLength);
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

    private nint Export(string function) => NativeLibrary.GetExport(library, $"minnorm_{function}");

    private byte[] Workspace(Problem problem, long count, long dimension, Options options) =>
        Poisoned(
            ((delegate* unmanaged<Problem, long, long, Options*, nuint>)Export("workspace_size"))(
                problem,
                count,
                dimension,
                &options
            )
        );

    /// <summary>For one hull, q has no points.</summary>
    public Solution Solve(PointSet p, PointSet q, SolverOptions settings, bool workspace)
    {
        bool isPair = q.Count > 0;
        if (library == 0)
        {
            return isPair ? Solver.ClosestPair(p, q, settings) : Solver.MinNormPoint(p, settings);
        }

        var one = (delegate* unmanaged<Points*, Options*, void*, nuint, Result*, Status>)Export("min_norm_point");
        var two = (delegate* unmanaged<Points*, Points*, Options*, void*, nuint, Result*, Status>)Export(
            "closest_pair"
        );
        using Invocation call = new(settings);
        Solution buffers = call.Begin((isPair ? Sizes.Of(p, q) : Sizes.Of(p)).Allocate());
        Options options = call.Run.Options;
        byte[] bytes = workspace ? Workspace(Problem.Hulls, Math.Max(p.Count, q.Count), p.Dimension, options) : [];
        fixed (
            byte* a = p,
                b = q,
                scratch = bytes
        )
        fixed (Result* result = &call.Result)
        {
            Points first = p.At(a),
                second = q.At(b);
            nuint size = (nuint)bytes.Length;
            return call.End(
                isPair
                    ? two(&first, &second, &options, scratch, size, result)
                    : one(&first, &options, scratch, size, result),
                buffers
            );
        }
    }
}
