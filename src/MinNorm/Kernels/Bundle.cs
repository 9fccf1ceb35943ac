namespace MinNorm;

/// <summary>One small set in up to three dimensions per lane. Copies of a set's last point fill it up to the longest.</summary>
internal readonly unsafe struct Bundle(Cells<double> storage, long count)
{
    /// <summary>The most points of a set. Beyond it, the lanes that wait for the slowest cost more than a shared step saves.</summary>
    public const int Capacity = 32;

    private readonly Triples* _points = (Triples*)storage.Address;
    private readonly long _count = count;

    [MethodImpl(AggressiveInlining)]
    public void Load(int lane, in Points view)
    {
        if (view.Element == Element.Float64 && view.Dimension == 3)
        {
            Load<Float64, Yes>(lane, view);
        }
        else
        {
            LoadAny(lane, view);
        }
    }

    /// <summary>The middle of each set's bounding box, which copies do not move; and its greatest length, NaN if a number is not finite.</summary>
    public Triples Survey(out Lane radius)
    {
        Triples low = _points[0], high = low;
        Lane most = default, total = default;
        for (Triples* point = _points; point < _points + _count; point++)
        {
            Lane square = point->Dot(*point);
            (most, total) = (Vector.MaxNative(most, square), total + square);
            low = new Triples(Vector.MinNative(low.X, point->X), Vector.MinNative(low.Y, point->Y), Vector.MinNative(low.Z, point->Z));
            high = new Triples(Vector.MaxNative(high.X, point->X), Vector.MaxNative(high.Y, point->Y), Vector.MaxNative(high.Z, point->Z));
        }

        radius = Vector.SquareRoot(most) + (total - total);
        return low.Plus(high - low, new Lane(0.5));
    }

    /// <summary>Each set's first lowest point along its own direction, with its height and its row.</summary>
    [MethodImpl(AggressiveInlining)]
    public Triples Lowest(Triples direction, out Lane height, out Vector<long> row)
    {
        Triples best = _points[0];
        Vector<long> current = default, found = default;
        Lane least = best.Dot(direction);
        for (Triples* point = _points + 1, end = _points + _count; point < end; point++)
        {
            Triples candidate = *point;
            Lane own = candidate.Dot(direction), lower = Vector.LessThan<double>(own, least);
            current += Vector<long>.One;
            least = Vector.MinNative(own, least);
            best = Triples.Select(lower, candidate, best);
            found = Vector.ConditionalSelect(lower.As<double, long>(), current, found);
        }

        (height, row) = (least, found);
        return best;
    }

    [MethodImpl(NoInlining)]
    private void LoadAny(int lane, in Points view)
    {
        if (view.Element == Element.Float64)
        {
            Load<Float64, No>(lane, view);
        }
        else
        {
            Load<Float32, No>(lane, view);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Load<T, TSpatial>(int lane, in Points view)
        where T : struct, IElement
        where TSpatial : struct, IFlag
    {
        byte* source = (byte*)view.Data;
        long down = view.RowStride, across = view.ColumnStride;
        double* target = (double*)_points + lane, padding = target + (3 * Lanes.Width * view.Count), end = (double*)(_points + _count);
        double x = 0, y = 0, z = 0;
        for (; target < padding; target += 3 * Lanes.Width, source += down)
        {
            *target = x = T.Read(source);
            *(target + Lanes.Width) = y = TSpatial.On || view.Dimension > 1 ? T.Read(source + across) : 0;
            *(target + (2 * Lanes.Width)) = z = TSpatial.On || view.Dimension > 2 ? T.Read(source + (2 * across)) : 0;
        }

        for (; target < end; target += 3 * Lanes.Width)
        {
            (target[0], target[Lanes.Width], target[2 * Lanes.Width]) = (x, y, z);
        }
    }
}
