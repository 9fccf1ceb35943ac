namespace MinNorm.Methods.Gjk.InLanes;

/// <summary>
/// One small set in up to three dimensions per lane. Copies of a set's last point fill it up to the longest.
/// </summary>
internal readonly unsafe struct LaneShapes
{
    /// <summary>
    /// The most points of a set. Beyond it, the lanes that wait for the slowest cost more than a shared step saves.
    /// </summary>
    public const int Capacity = 32;

    private readonly Vec3Lanes* _points;
    private readonly long _count;

    /// <summary>
    /// Copies one set per lane, ignoring its pose. Rows that all sets have in packed form go a block at a time.
    /// </summary>
    public LaneShapes(Ptr<double> storage, Ptr<Ptr<Points>> sets)
    {
        byte** sources = stackalloc byte*[Lanes.Widest];
        long most = 0;
        long shared = Capacity;
        for (int lane = 0; lane < Lanes.Width; lane++)
        {
            ref readonly Points view = ref sets[lane][0];
            sources[lane] = (byte*)view.Data;
            most = Math.Max(most, view.Count);
            shared = Math.Min(shared, view.IsPackedSpace ? view.Count & -Lanes.Width : 0);
        }

        _points = (Vec3Lanes*)storage.Address;
        _count = most;
        for (long number = 0; number < 3 * shared; number += Lanes.Width)
        {
            Transposition.Turn<Float64>(
                sources,
                number * sizeof(double),
                storage.Address + (number * Lanes.Width),
                Lanes.Width
            );
        }

        for (int lane = 0; lane < Lanes.Width && shared < most; lane++)
        {
            if (sets[lane][0].Element == Element.Float64)
            {
                Transposition.Scatter<Float64>(
                    sets[lane][0],
                    shared,
                    most,
                    1,
                    storage.Address + lane,
                    3 * Lanes.Width,
                    Lanes.Width
                );
            }
            else
            {
                Transposition.Scatter<Float32>(
                    sets[lane][0],
                    shared,
                    most,
                    1,
                    storage.Address + lane,
                    3 * Lanes.Width,
                    Lanes.Width
                );
            }
        }
    }

    /// <summary>
    /// The middle of each set's bounding box, which copies do not move; and its greatest length, NaN if a number is not
    /// finite.
    /// </summary>
    public Vec3Lanes Survey(out Lane radius)
    {
        Vec3Lanes low = _points[0];
        Vec3Lanes high = low;
        Lane most = default;
        Lane total = default;
        for (Vec3Lanes* point = _points; point < _points + _count; point++)
        {
            Lane square = point->Dot(*point);
            most = Vector.MaxNative(most, square);
            total = total + square;
            low = new Vec3Lanes(
                Vector.MinNative(low.X, point->X),
                Vector.MinNative(low.Y, point->Y),
                Vector.MinNative(low.Z, point->Z)
            );
            high = new Vec3Lanes(
                Vector.MaxNative(high.X, point->X),
                Vector.MaxNative(high.Y, point->Y),
                Vector.MaxNative(high.Z, point->Z)
            );
        }

        radius = Vector.SquareRoot(most) + (total - total);
        return low.Plus(high - low, new Lane(0.5));
    }

    /// <summary>Each set's first lowest point along its own direction, with its height and its row.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Lanes Lowest(Vec3Lanes direction, out Lane height, out Vector<long> row)
    {
        Vec3Lanes best = _points[0];
        Vector<long> current = default;
        Vector<long> found = default;
        Lane least = best.Dot(direction);
        for (Vec3Lanes* point = _points + 1, end = _points + _count; point < end; point++)
        {
            Vec3Lanes candidate = *point;
            Lane own = candidate.Dot(direction);
            Lane lower = Vector.LessThan<double>(own, least);
            current += Vector<long>.One;
            least = Vector.MinNative(own, least);
            best = Vec3Lanes.Select(lower, candidate, best);
            found = Lanes.Select(lower, current.As<long, double>(), found.As<long, double>()).As<double, long>();
        }

        height = least;
        row = found;
        return best;
    }
}
