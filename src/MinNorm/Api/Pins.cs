using System.Buffers;
using System.Diagnostics.CodeAnalysis;

namespace MinNorm;

/// <summary>Holds managed memory still for one call, and describes it in the solver's records.</summary>
internal sealed unsafe class Pins : IDisposable
{
    private readonly List<MemoryHandle> _handles = [];

    /// <summary>Lets go of everything. The pins may be used again.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Dispose()
    {
        if (_handles.Count > 0)
        {
            _handles.ForEach(handle => handle.Dispose());
            _handles.Clear();
        }
    }

    /// <summary>A pinned vector that is empty or has the expected length.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Ptr<double> Vector(double* pinned, int length, long expected, string name)
    {
        if (length != 0 && length != expected)
        {
            ThrowForLength(length, expected, name);
        }

        return new Ptr<double>(pinned);
    }

    /// <summary>An empty array stands for an absent buffer.</summary>
    public Ptr<T> Of<T>(T[] array)
        where T : unmanaged => Of<T>(array.AsMemory());

    public Ptr<T> Of<T>(ReadOnlyMemory<T> memory)
        where T : unmanaged
    {
        if (memory.IsEmpty)
        {
            return default;
        }

        _handles.Add(memory.Pin());
        return new Ptr<T>((T*)_handles[^1].Pointer);
    }

    /// <summary>A shape's own pose is copied to the given place, which must not move.</summary>
    public Points View(in Shape shape, ref AffinePose place)
    {
        PointSet set = shape.Hull is null ? new PointSet(shape.Points.Span, shape.Dimension) : shape.Hull.AsPointSet();
        byte* data = shape.Hull is null ? (byte*)Of(shape.Points).Address : Of(shape.Hull.Buffer).Address;
        if (shape.Pose is null)
        {
            set = set with { Rotation = shape.Rotation.Span, Translation = shape.Translation.Span };
            return set.At(data, Of(shape.Rotation).Address, Of(shape.Translation).Address);
        }

        place = shape.Pose.Value;
        fixed (
            double* rotation = place.Rotation,
                translation = place.Translation
        )
        {
            return set.Posed(in place).At(data, rotation, translation);
        }
    }

    public Result Record(Solution solution)
    {
        int shortest = 0;
        foreach (
            double[] vector in (ReadOnlySpan<double[]>)
                [solution.Point, solution.Direction, solution.PointP, solution.PointQ]
        )
        {
            shortest = vector.Length > 0 && (shortest == 0 || vector.Length < shortest) ? vector.Length : shortest;
        }

        return new Result
        {
            Size = (nuint)sizeof(Result),
            Status = solution.Status,
            Distance = solution.Distance,
            LowerBound = solution.LowerBound,
            UpperBound = solution.UpperBound,
            PointError = solution.PointError,
            Scale = solution.Scale,
            Offset = solution.Offset,
            Violation = solution.Violation,
            VectorCapacity = shortest,
            Point = Of(solution.Point),
            Direction = Of(solution.Direction),
            PointP = Of(solution.PointP),
            PointQ = Of(solution.PointQ),
            SupportP = Record(solution.SupportP, solution.WeightsP),
            SupportQ = Record(solution.SupportQ, solution.WeightsQ),
            Vertices = Of(solution.Vertices),
            MultiplierCapacity = solution.Multipliers.Length,
            Multipliers = Of(solution.Multipliers),
            MultiplierRemainders =
                solution.MultiplierRemainders.Length == solution.Multipliers.Length
                    ? Of(solution.MultiplierRemainders)
                    : default,
            Hint = solution.Hint,
        };
    }

    public Batch Record(BatchSolution batch) =>
        new()
        {
            Capacity = batch.Statuses.Length,
            VectorCapacity = batch.Dimension,
            SupportCapacity = batch.SupportLength,
            Statuses = Of(batch.Statuses),
            Distances = Of(batch.Distances),
            LowerBounds = Of(batch.LowerBounds),
            UpperBounds = Of(batch.UpperBounds),
            PointErrors = Of(batch.PointErrors),
            PointsP = Of(batch.PointsP),
            PointsQ = Of(batch.PointsQ),
            Directions = Of(batch.Directions),
            SupportsP = Of(batch.SupportsP),
            WeightsP = Of(batch.WeightsP),
            SupportsQ = Of(batch.SupportsQ),
            WeightsQ = Of(batch.WeightsQ),
            Hints = Of(batch.Hints),
        };

    [DoesNotReturn]
    private static void ThrowForLength(int length, long expected, string name) =>
        throw new SolverException(
            Status.DimensionMismatch,
            $"{name}: has {length} numbers where {expected} are expected"
        );

    private Support Record(long[] indices, double[] weights)
    {
        long count = weights.Length == 0 ? indices.Length : Math.Min(indices.Length, weights.Length);
        return new Support
        {
            Capacity = count,
            Count = count,
            Indices = Of(indices),
            Weights = Of(weights),
        };
    }
}
