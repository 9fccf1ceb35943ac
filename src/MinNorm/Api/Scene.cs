using MinNorm.Problems.Scenes;

namespace MinNorm;

/// <summary>
/// Shapes in two or three dimensions, numbered through the moving ones and then the fixed ones. Each moving shape
/// is tested against every other shape, but for the ignored pairs. It keeps its own copies and never changes, and
/// threads may share it.
/// </summary>
/// <remarks>
/// Poses are row-major homogeneous matrices of order Dimension + 1, as <see cref="AffinePose.CopyTo"/> writes them: one
/// for each moving shape, configuration after configuration. A <see cref="ReusableSolver"/> has the same queries.
/// </remarks>
public sealed class Scene
{
    private readonly byte[] _buffer;

    /// <summary>Fixed shapes come with their poses, and moving ones without.</summary>
    public unsafe Scene(
        IReadOnlyList<Shape> moving,
        IReadOnlyList<Shape>? fixedShapes = null,
        IReadOnlyList<(int First, int Second)>? ignored = null,
        SolverOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(moving);
        Shape[] shapes = [.. moving, .. fixedShapes ?? []];
        long[] pairs = [.. (ignored ?? []).SelectMany(pair => new long[] { pair.First, pair.Second })];
        using Invocation call = new(options);
        call.Begin(new Solution());
        Ptr<Points> views = call.Pins.Of(new Points[shapes.Length]);
        Ptr<AffinePose> poses = call.Pins.Of(new AffinePose[shapes.Length]);
        for (int i = 0; i < shapes.Length; i++)
        {
            views[i] = call.Pins.View(shapes[i], ref poses[i]);
        }

        SceneParts parts = new()
        {
            MovingShapes = views,
            MovingCount = moving.Count,
            FixedShapes = views.From(moving.Count),
            FixedCount = shapes.Length - moving.Count,
            Ignored = call.Pins.Of(pairs),
            IgnoredCount = pairs.Length / 2,
        };
        long size = SceneBuilder.Bytes(ref call.Run, parts);
        call.ThrowIfFailed(size == 0, call.Run.Stop);
        _buffer =
            size <= Array.MaxLength
                ? GC.AllocateUninitializedArray<byte>((int)size, pinned: true)
                : throw new SolverException(Status.TooLarge, "shapes: are too many for one array");
        Status status = SceneBuilder.Build(ref call.Run, parts, call.Pins.Of(_buffer), size, ref call.Result);
        call.ThrowIfFailed(status != Status.Optimal, status);
        (Dimension, MovingCount, Count) = (shapes[0].Dimension, moving.Count, shapes.Length);
    }

    /// <summary>2 or 3.</summary>
    public int Dimension { get; }

    /// <summary>The number of moving shapes.</summary>
    public int MovingCount { get; }

    /// <summary>The number of all shapes.</summary>
    public int Count { get; }

    internal ref SceneBuffer Buffer => ref Unsafe.As<byte, SceneBuffer>(ref _buffer[0]);

    /// <summary>
    /// For each configuration, false if every pair is proved to be further apart than the margin, and else true. A
    /// negative margin allows that much overlap.
    /// </summary>
    public bool[] Collides(ReadOnlySpan<double> poses, double margin = 0, SolverOptions? options = null)
    {
        bool[] collides = new bool[Configurations(poses)];
        using Invocation call = new(options);
        call.Begin(call.Result.Message);
        call.Collides(this, poses, margin, collides);
        return collides;
    }

    /// <summary>
    /// For each configuration, the least signed distance, with bounds that hold for all its pairs. With no pair to
    /// test, the distance is infinite and the shape numbers are -1.
    /// </summary>
    public BatchSolution Clearance(ReadOnlySpan<double> poses, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(Allocate(Configurations(poses)));
        call.Clearance(this, poses, batch.Pairs);
        return batch;
    }

    /// <summary>
    /// All pairs of one configuration that are not proved to be further apart than the margin, in order, with their
    /// signed distances.
    /// </summary>
    public BatchSolution Contacts(ReadOnlySpan<double> poses, double margin = 0, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        BatchSolution batch = call.Begin(Allocate(0));
        int count = call.Contacts(this, poses, margin, batch.Pairs);
        if (count > 0)
        {
            batch = call.Begin(Allocate(count));
            call.Contacts(this, poses, margin, batch.Pairs);
        }

        return batch;
    }

    /// <summary>
    /// The first Time along a path of rigid configurations at which a Pair comes within the margin; or <see
    /// cref="Status.Miss"/>, which proves the whole path free. Time counts waypoints from 0. Between two, each shape's
    /// origin moves in a straight line, and it turns about that at a constant rate by the shortest rotation. At a limit
    /// the path is proved free before LowerBound.
    /// </summary>
    public Solution Sweep(ReadOnlySpan<double> path, double margin = 0, SolverOptions? options = null)
    {
        using Invocation call = new(options);
        Solution buffers = call.Begin(Sizes.Of(this).Allocate());
        return call.End(call.Sweep(this, path, margin, out (int, int)? pair), buffers) with { Pair = pair };
    }

    internal int Configurations(ReadOnlySpan<double> poses) => Matrices(poses) / MovingCount;

    internal int Matrices(ReadOnlySpan<double> poses) =>
        poses.Length % Buffer.PoseLength == 0
            ? (int)(poses.Length / Buffer.PoseLength)
            : throw new SolverException(
                Status.DimensionMismatch,
                $"poses: {poses.Length} numbers are not whole matrices of {Buffer.PoseLength}"
            );

    private BatchSolution Allocate(int count) => new(count, Dimension, 0) { Pairs = new long[checked(2 * count)] };
}
