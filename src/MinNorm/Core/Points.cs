namespace MinNorm.Core;

/// <summary>The type of the numbers in a view.</summary>
internal enum Element
{
    /// <summary>IEEE double precision.</summary>
    Float64 = 0,

    /// <summary>IEEE single precision; the arithmetic is still in double.</summary>
    Float32 = 1,

    /// <summary>IEEE half precision, for a Gram matrix only.</summary>
    Float16 = 2,

    /// <summary>The upper half of a float32, for a Gram matrix only.</summary>
    Bfloat16 = 3,

    /// <summary>The data is a buffer that minnorm_prepare or minnorm_prepare_shape has filled, and the strides do not count.</summary>
    Prepared = 4,
}

/// <summary>A view of a matrix whose rows are points. It needs no alignment and is read in place.</summary>
internal unsafe struct Points
{
    /// <summary>The first coordinate of the first point.</summary>
    [ReadOnly]
    public void* Data;

    /// <summary>The number of points.</summary>
    public long Count;

    /// <summary>The number of coordinates of each point.</summary>
    public long Dimension;

    /// <summary>Bytes from one point to the next; may be zero or negative.</summary>
    public long RowStride;

    /// <summary>Bytes from one coordinate to the next; may be zero or negative.</summary>
    public long ColumnStride;

    /// <summary>The type of each coordinate.</summary>
    public Element Element;

    /// <summary>Must be zero.</summary>
    public int Reserved;

    /// <summary>A row-major square matrix R, or NULL. Point v stands for R v + t.</summary>
    [ReadOnly]
    public Ptr<double> Rotation;

    /// <summary>The vector t, or NULL.</summary>
    [ReadOnly]
    public Ptr<double> Translation;

    public readonly bool HasData => Data != null;

    public readonly bool IsPosed => Rotation.Exists || Translation.Exists;

    public readonly bool IsPrepared => Element == Element.Prepared;

    /// <summary>The start of a prepared hull's buffer.</summary>
    public readonly ref readonly PreparedHeader Header => ref *(PreparedHeader*)Data;

    public readonly double Radius => IsPrepared ? Header.Radius : 0;

    public readonly Outline Outline
    {
        [MethodImpl(AggressiveInlining)]
        get => IsPrepared ? Header.Outline : Outline.Hull;
    }

    /// <summary>It is the hull of its rows, and no more.</summary>
    public readonly bool IsBare
    {
        [MethodImpl(AggressiveInlining)]
        get => !IsPrepared || Header.IsBare;
    }

    /// <summary>
    /// The same points and pose as plain numbers, whether or not they are prepared. A radius and a primitive's sizes are left out.
    /// </summary>
    public readonly Points Plain =>
        IsPrepared ? Packed((byte*)Data + PreparedHeader.Size, Count, Header.Element) : this;

    /// <summary>Rows of three doubles with nothing between them.</summary>
    public readonly bool IsPackedSpace
    {
        [MethodImpl(AggressiveInlining)]
        get => ((RowStride ^ 24) | (ColumnStride ^ 8) | (Dimension ^ 3) | (long)Element) == 0;
    }

    public readonly int ElementSize =>
        Element == Element.Float64 ? sizeof(double)
        : Element == Element.Float32 ? sizeof(float)
        : sizeof(ushort);

    public readonly double this[long row, long column]
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            Element switch
            {
                Element.Float64 => Unsafe.ReadUnaligned<double>(At(row, column)),
                Element.Float32 => Unsafe.ReadUnaligned<float>(At(row, column)),
                Element.Float16 => (double)Unsafe.ReadUnaligned<Half>(At(row, column)),
                _ => BitConverter.Int32BitsToSingle(Unsafe.ReadUnaligned<ushort>(At(row, column)) << 16),
            };
    }

    public static Points Of(Ptr<double> data, long count, long dimension, long pitch) =>
        new()
        {
            Data = data.Address,
            Count = count,
            Dimension = dimension,
            RowStride = pitch * sizeof(double),
            ColumnStride = sizeof(double),
        };

    /// <summary>Other packed rows of this dimension and pose.</summary>
    public readonly Points Packed(void* data, long count, Element element)
    {
        Points packed = this with { Data = data, Count = count, Element = element };
        return packed with { RowStride = Dimension * packed.ElementSize, ColumnStride = packed.ElementSize };
    }

    /// <summary>Writes one row packed, in its own type.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void CopyRow(long row, byte* target)
    {
        byte* source = At(row, 0);
        long size = ElementSize;
        if (ColumnStride == size && Dimension > 8)
        {
            Buffer.MemoryCopy(source, target, Dimension * size, Dimension * size);
            return;
        }

        for (long j = 0; j < Dimension; j++, source += ColumnStride, target += size)
        {
            if (size == sizeof(double))
            {
                Unsafe.WriteUnaligned(target, Unsafe.ReadUnaligned<double>(source));
            }
            else
            {
                Unsafe.WriteUnaligned(target, Unsafe.ReadUnaligned<float>(source));
            }
        }
    }

    public readonly Points Slice(long first, long count) => this with { Data = At(first, 0), Count = count };

    public readonly Points Transposed() =>
        this with
        {
            Count = Dimension,
            Dimension = Count,
            RowStride = ColumnStride,
            ColumnStride = RowStride,
        };

    public readonly byte* At(long row, long column) => (byte*)Data + (row * RowStride) + (column * ColumnStride);
}
