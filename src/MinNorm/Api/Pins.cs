using System.Buffers;
using MinNorm.Records;

namespace MinNorm;

/// <summary>Holds managed memory still for one call, and describes it in the solver's records.</summary>
internal sealed unsafe class Pins : IDisposable
{
    private readonly List<MemoryHandle> _handles = [];

    public void Dispose() => _handles.ForEach(handle => handle.Dispose());

    /// <summary>An empty array stands for an absent buffer.</summary>
    public Cells<T> Of<T>(T[] array)
        where T : unmanaged => Of<T>(array.AsMemory());

    public Cells<T> Of<T>(ReadOnlyMemory<T> memory)
        where T : unmanaged
    {
        _handles.Add(memory.IsEmpty ? default : memory.Pin());
        return new Cells<T>((T*)_handles[^1].Pointer);
    }

    /// <summary>A copy of a short vector that is empty or has the given length.</summary>
    public Cells<double> Copy(ReadOnlySpan<double> values, long length, string name) =>
        values.IsEmpty || values.Length == length
            ? Of(values.ToArray())
            : throw new SolverException(
                Status.DimensionMismatch,
                $"{name}: has {values.Length} numbers where {length} are expected"
            );

    public Points View(PointSet set, byte* pinned) =>
        set.At(pinned) with
        {
            Rotation = Copy(set.Rotation, (long)set.Dimension * set.Dimension, "rotation"),
            Translation = Copy(set.Translation, set.Dimension, "translation"),
        };

    public Points View(Shape shape)
    {
        PointSet set = shape.Hull is null ? new PointSet(shape.Points.Span, shape.Dimension) : shape.Hull.AsPointSet();
        byte* data = shape.Hull is null ? (byte*)Of(shape.Points).Address : Of(shape.Hull.Buffer).Address;
        return View(set with { Rotation = shape.Rotation.Span, Translation = shape.Translation.Span }, data);
    }

    public Polyhedron Record(ConstraintSet set, byte* pinnedA, byte* pinnedAEq)
    {
        int dimension = Math.Max(set.Dimension, 0);
        if (set.A.Count > 0 && set.A.Dimension != dimension)
        {
            throw new SolverException(
                Status.DimensionMismatch,
                $"a: has {set.A.Dimension} columns where {dimension} are expected"
            );
        }

        if (dimension == 0)
        {
            throw new SolverException(Status.EmptySet, "a: has 0 columns");
        }

        return new Polyhedron
        {
            Size = (nuint)sizeof(Polyhedron),
            A = set.A.Count > 0 ? View(set.A, pinnedA) : new Points { Dimension = dimension },
            B = Copy(set.B, set.A.Count, "b"),
            AEq = View(set.AEq, pinnedAEq),
            BEq = Copy(set.BEq, set.AEq.Count, "b_eq"),
            Lower = Copy(set.Lower, dimension, "lower"),
            Upper = Copy(set.Upper, dimension, "upper"),
        };
    }

    public Result Record(Solution solution)
    {
        int[] lengths =
        [
            .. new[] { solution.Point, solution.Direction, solution.PointP, solution.PointQ }
                .Select(vector => vector.Length)
                .Where(length => length > 0),
        ];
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
            VectorCapacity = lengths.Length > 0 ? lengths.Min() : 0,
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
