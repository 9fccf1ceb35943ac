namespace MinNorm.Numerics;

/// <summary>Equally long rows in one block of scratch memory.</summary>
internal readonly struct Rows(Ptr<double> start, long pitch)
{
    public Ptr<double> Start => start;

    public long Pitch => pitch;

    public Row this[long index] => new(start.From(index * pitch), pitch);
}

/// <summary>
/// A vector in scratch memory, padded with zeros to whole SIMD vectors so that its loops have no tails.
/// </summary>
internal readonly unsafe struct Row(Ptr<double> start, long length)
{
    public readonly double* Data = start.Address;
    public readonly long Length = length;

    public Ptr<double> Start => new(Data);

    public bool Exists => Data != null;

    public ref double this[long index] => ref Data[index];

    /// <summary>The most memory that taking a row of that dimension uses.</summary>
    public static double Bytes(long dimension) => (8.0 * Lanes.Pad(dimension)) + Arena.Alignment;

    /// <summary>The first entries, rounded up to whole vectors.</summary>
    public Row Prefix(long count) => new(Start, Lanes.Pad(count));

    [MethodImpl(AggressiveInlining)]
    public double Dot(Row other)
    {
        Lane even = default;
        Lane odd = default;
        long i = 0;
        for (; i + Lanes.Width < Length; i += 2 * Lanes.Width)
        {
            even = Lanes.MulAdd(At(i), other.At(i), even);
            odd = Lanes.MulAdd(At(i + Lanes.Width), other.At(i + Lanes.Width), odd);
        }

        return Lanes.Sum((i < Length ? Lanes.MulAdd(At(i), other.At(i), even) : even) + odd);
    }

    [MethodImpl(AggressiveInlining)]
    public double Norm() => Math.Sqrt(Dot(this));

    /// <summary>The greatest magnitude; NaN if any entry is.</summary>
    public double Largest()
    {
        // A maximum can lose a NaN, and a sum cannot.
        Lane most = default;
        Lane sum = default;
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            most = Vector.MaxNative(most, Vector.Abs(At(i)));
            sum += Vector.Abs(At(i));
        }

        return double.IsNaN(Lanes.Sum(sum)) ? double.NaN : Lanes.Extreme<Yes>(most);
    }

    [MethodImpl(AggressiveInlining)]
    public void Clear()
    {
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            Lane.Zero.Store(Data + i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(Row other, double factor = 1)
    {
        Lane by = new(factor);
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            (other.At(i) * by).Store(Data + i);
        }
    }

    /// <summary>this = first + factor × second.</summary>
    [MethodImpl(AggressiveInlining)]
    public void SetSum(Row first, Row second, double factor)
    {
        Lane by = new(factor);
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            Lanes.MulAdd(second.At(i), by, first.At(i)).Store(Data + i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(Row other, double factor) => SetSum(this, other, factor);

    /// <summary>Adds multiples of four rows that are at least as long.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add(
        Ptr<double> a,
        double first,
        Ptr<double> b,
        double second,
        Ptr<double> c,
        double third,
        Ptr<double> d,
        double fourth
    )
    {
        Lane byA = new(first);
        Lane byB = new(second);
        Lane byC = new(third);
        Lane byD = new(fourth);
        for (long i = Length - Lanes.Width; i >= 0; i -= Lanes.Width)
        {
            Lane sum = Lanes.MulAdd(
                Vector.Load(b.Address + i),
                byB,
                Lanes.MulAdd(Vector.Load(a.Address + i), byA, At(i))
            );
            Lanes
                .MulAdd(Vector.Load(d.Address + i), byD, Lanes.MulAdd(Vector.Load(c.Address + i), byC, sum))
                .Store(Data + i);
        }
    }

    /// <summary>
    /// Adds weight × (point − anchor), and collects in <paramref name="lost"/> what each addition rounds away.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void AddEdge(Row point, Row anchor, double weight, Row lost)
    {
        Lane by = new(weight);
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            Lane old = At(i);
            Lane term = (point.At(i) - anchor.At(i)) * by;
            Lane sum = old + term;
            Lane taken = sum - old;
            (lost.At(i) + ((old - (sum - taken)) + (term - taken))).Store(lost.Data + i);
            sum.Store(Data + i);
        }
    }

    /// <summary>A Givens rotation of this row and the next.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Rotate(Row next, double cosine, double sine)
    {
        Lane c = new(cosine);
        Lane s = new(sine);
        Lane minus = -s;
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            Lane a = At(i);
            Lane b = next.At(i);
            Lanes.MulAdd(b, s, a * c).Store(Data + i);
            Lanes.MulAdd(a, minus, b * c).Store(next.Data + i);
        }
    }

    public void Swap(Row other)
    {
        for (long i = 0; i < Length; i += Lanes.Width)
        {
            Lane own = At(i);
            other.At(i).Store(Data + i);
            own.Store(other.Data + i);
        }
    }

    /// <summary>Reads factor × part of a view's row, ignoring its pose, and zeroes the padding.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Read(in Points view, long row, long firstColumn, long columns, double factor)
    {
        if (view.Element == Element.Float64)
        {
            Read<Float64>(view.At(row, firstColumn), view.ColumnStride, columns, factor);
        }
        else
        {
            Read<Float32>(view.At(row, firstColumn), view.ColumnStride, columns, factor);
        }
    }

    /// <summary>Writes factor × the first entries to an optional buffer of the caller.</summary>
    public void Write(Ptr<double> target, long count, double factor)
    {
        if (!target.Exists)
        {
            return;
        }

        // Adding zero turns a negative zero into the one that people expect to see.
        long i = 0;
        for (Lane by = new(factor); i + Lanes.Width <= count; i += Lanes.Width)
        {
            Lanes.MulAdd(At(i), by, Lane.Zero).Store(target.Address + i);
        }

        for (; i < count; i++)
        {
            target[i] = (Data[i] * factor) + 0.0;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public Lane At(long index) => Vector.Load(Data + index);

    private void Read<T>(byte* source, long stride, long columns, double factor)
        where T : struct, IElement
    {
        double* target = Data;
        long i = 0;
        long length = Length;
        if (stride != T.Size)
        {
            for (; i + 4 <= columns; i += 4, source += 4 * stride)
            {
                target[i] = T.Read(source) * factor;
                target[i + 1] = T.Read(source + stride) * factor;
                target[i + 2] = T.Read(source + (2 * stride)) * factor;
                target[i + 3] = T.Read(source + (3 * stride)) * factor;
            }

            for (; i < length; i++, source += stride)
            {
                target[i] = i < columns ? T.Read(source) * factor : 0;
            }

            return;
        }

        Lane by = new(factor);
        for (; i + Lanes.Width <= columns; i += Lanes.Width)
        {
            (T.Load(source + (i * T.Size)) * by).Store(target + i);
        }

        if (i < columns)
        {
            (T.LoadPart(source + (i * T.Size), T.Mask(columns - i)) * by).Store(target + i);
            i += Lanes.Width;
        }

        for (; i < length; i += Lanes.Width)
        {
            Lane.Zero.Store(target + i);
        }
    }
}
