using MinNorm.Problems.Primitives;

namespace MinNorm;

/// <summary>
/// A copy of some points, checked and indexed once for many queries. It never changes, and threads may share it.
/// </summary>
public sealed class PreparedHull
{
    private readonly byte[] _buffer;

    /// <summary>
    /// Prepares the points in their own frame. Give the pose with each query. A radius rounds the hull by a ball. One of the <see cref="Primitives"/> is rounded by that much more.
    /// </summary>
    public unsafe PreparedHull(PointSet points, double radius = 0, SolverOptions? options = null)
    {
        Count = points.Count;
        Dimension = points.Dimension;
        using Invocation call = new(options);
        fixed (byte* data = points)
        {
            Points view = points.At(data);
            long size = ShapeMaker.Bytes(view.Count, view.Dimension, view.Element);
            call.Begin(new Solution());
            if (!points.Rotation.IsEmpty || !points.Translation.IsEmpty || size > Array.MaxLength)
            {
                throw size > Array.MaxLength
                    ? new SolverException(Status.TooLarge, "points: are too many for one array")
                    : new SolverException(
                        Status.BadArgument,
                        "points: takes no rotation or translation; give it with each query"
                    );
            }

            // On the pinned heap the buffer keeps the alignment that it was filled for.
            _buffer = GC.AllocateUninitializedArray<byte>((int)size, pinned: true);
            Status status = ShapeMaker.Prepare(
                ref call.Run,
                view,
                radius,
                call.Pins.Of(_buffer),
                size,
                ref view,
                ref call.Result
            );
            call.ThrowIfFailed(status != Status.Optimal, status);
            Radius = view.Radius;
        }
    }

    internal unsafe PreparedHull(ShapeKind kind, ReadOnlySpan<double> sizes, int dimension)
    {
        using Invocation call = new(null);
        call.Begin(new Solution());
        long size = ShapeMaker.Bytes(dimension);
        _buffer =
            size <= Array.MaxLength
                ? GC.AllocateUninitializedArray<byte>((int)size, pinned: true)
                : throw new SolverException(Status.TooLarge, "dimension: is too large for one array");
        Points view = default;
        fixed (double* pinned = sizes)
        {
            Status status = ShapeMaker.Make(
                ref call.Run,
                kind,
                new Ptr<double>(pinned),
                dimension,
                0,
                call.Pins.Of(_buffer),
                size,
                ref view,
                ref call.Result
            );
            call.ThrowIfFailed(status != Status.Optimal, status);
        }

        (Count, Dimension, Radius) = ((int)view.Count, dimension, view.Radius);
    }

    /// <summary>The number of points that it was made from. Supports are row numbers among those.</summary>
    public int Count { get; }

    /// <summary>The number of coordinates of each point.</summary>
    public int Dimension { get; }

    /// <summary>The radius of the ball that is added to the hull. No pose changes it.</summary>
    public double Radius { get; }

    /// <summary>The hull as a point set, which takes a pose as any other does.</summary>
    [MethodImpl(AggressiveInlining)]
    public PointSet AsPointSet() =>
        new(
            ref _buffer[0],
            new Points
            {
                Count = Count,
                Dimension = Dimension,
                Element = Element.Prepared,
            }
        );

    /// <summary>The hull with a pose.</summary>
    [MethodImpl(AggressiveInlining)]
    public PointSet Posed(in AffinePose pose) => AsPointSet().Posed(in pose);

    internal byte[] Buffer => _buffer;

    /// <summary>The same as <see cref="AsPointSet"/>.</summary>
    public static implicit operator PointSet(PreparedHull hull) =>
        (hull ?? throw new ArgumentNullException(nameof(hull))).AsPointSet();
}
