namespace MinNorm.Numerics;

/// <summary>Searches in a list of heights that is padded with infinity to a multiple of the widest vector.</summary>
internal static unsafe class Values
{
    [MethodImpl(AggressiveInlining)]
    public static void Pad(Ptr<double> values, long count, double filler)
    {
        for (long i = count & -Lanes.Width; i < Lanes.Pad(count); i += Lanes.Width)
        {
            Vector
                .ConditionalSelect(Float64.Mask(count - i), Vector.Load(values.Address + i), new Lane(filler))
                .Store(values.Address + i);
        }
    }

    /// <summary>The greatest magnitude of some packed numbers, read in place; NaN if any is.</summary>
    public static double Largest<T>(byte* source, long count)
        where T : struct, IElement
    {
        // A maximum can lose a NaN, and a sum cannot.
        Lane most = default;
        Lane sum = default;
        long i = 0;
        for (; i + (2 * Lanes.Width) <= count; i += 2 * Lanes.Width)
        {
            Lane first = Vector.Abs(T.Load(source + (i * T.Size)));
            Lane second = Vector.Abs(T.Load(source + ((i + Lanes.Width) * T.Size)));
            most = Vector.MaxNative(most, Vector.MaxNative(first, second));
            sum += first + second;
        }

        double largest = double.IsNaN(Lanes.Sum(sum)) ? double.NaN : Lanes.Extreme<Yes>(most);
        for (; i < count; i++)
        {
            largest = Math.Max(largest, Math.Abs(T.Read(source + (i * T.Size))));
        }

        return largest;
    }

    /// <summary>The least value and a place where it stands. NaN counts as infinity.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Least(Ptr<double> values, long count, out long place)
    {
        Lane best = new(double.PositiveInfinity);
        Lane places = default;
        Lane current = Lane.Indices;
        Lane step = new(Lanes.Width);
        for (long i = 0; i < count; i += Lanes.Width, current += step)
        {
            Lane value = Vector.Load(values.Address + i);
            places = Vector.MaxNative(places, current & Vector.LessThan<double>(value, best));
            best = Lanes.Lesser(value, best);
        }

        double least = Lanes.Least(best);
        place = double.ConvertToIntegerNative<long>(
            Lanes.Extreme<Yes>(places & Vector.Equals<double>(best, new Lane(least)))
        );
        return least;
    }

    /// <summary>
    /// The greatest of values that are not negative, NaN if any is not finite. Their padding becomes zero.
    /// </summary>
    public static double Greatest(Ptr<double> values, long count)
    {
        Pad(values, count, 0);
        Lane most = default;
        Lane poison = default;
        for (long i = 0; i < count; i += Lanes.Width)
        {
            Lane value = Vector.Load(values.Address + i);
            most = Vector.MaxNative(most, value);
            poison += value - value;
        }

        return Lanes.Sum(poison) + Lanes.Extreme<Yes>(most);
    }

    /// <summary>The greatest value below the cut.</summary>
    public static double GreatestBelow(Ptr<double> values, long count, double cut)
    {
        Lane most = new(double.NegativeInfinity);
        Lane limit = new(cut);
        for (long i = 0; i < count; i += Lanes.Width)
        {
            Lane value = Vector.Load(values.Address + i);
            most = Vector.ConditionalSelect(Vector.LessThan<double>(value, limit), Vector.MaxNative(most, value), most);
        }

        return Lanes.Extreme<Yes>(most);
    }

    public static long CountBelow(Ptr<double> values, long count, double cut)
    {
        Vector<long> total = default;
        Lane limit = new(cut);
        for (long i = 0; i < count; i += Lanes.Width)
        {
            total -= Vector.LessThan(Vector.Load(values.Address + i), limit);
        }

        return Vector.Sum(total);
    }

    /// <summary>One bit for each of the first 64 values, or fewer, that is below the cut.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong MarkBelow(Ptr<double> values, long count, double cut)
    {
        ulong marks = 0;
        Lane limit = new(cut);
        for (int i = 0, end = (int)Math.Min(count, 64); i < end; i += Lanes.Width)
        {
            marks |= Lanes.Below(Vector.Load(values.Address + i), limit) << i;
        }

        return marks;
    }

    /// <summary>Replaces the values within a band around a level by infinity.</summary>
    public static void HideBand(Ptr<double> values, long count, double level, double band)
    {
        Lane middle = new(level);
        Lane width = new(band);
        Lane hidden = new(double.PositiveInfinity);
        for (long i = 0; i < count; i += Lanes.Width)
        {
            Lane value = Vector.Load(values.Address + i);
            Vector
                .ConditionalSelect(Vector.LessThan<double>(Vector.Abs(value - middle), width), hidden, value)
                .Store(values.Address + i);
        }
    }
}
