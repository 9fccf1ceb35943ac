namespace MinNorm.Core;

/// <summary>
/// Unmanaged memory that can be indexed. Unlike a span it may be longer than 2^31 and can be stored anywhere.
/// </summary>
internal readonly unsafe struct Ptr<T>(T* address)
    where T : unmanaged
{
    public readonly T* Address = address;

    public bool Exists => Address != null;

    public ref T this[long index] => ref Address[index];

    /// <summary>Refers to a value that cannot move: one on the stack, pinned or in unmanaged memory.</summary>
    public static Ptr<T> At(in T value) => new((T*)Unsafe.AsPointer(in value));

    public Ptr<T> From(long index) => new(Address + index);

    /// <summary>The same as <see cref="From"/> for an optional buffer, which stays absent.</summary>
    public Ptr<T> FromIfAny(long index) => new(Exists ? Address + index : null);

    /// <summary>Writes one entry of an optional buffer.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Put(long index, T value)
    {
        if (Exists)
        {
            Address[index] = value;
        }
    }

    /// <summary>Fills a range of an optional buffer.</summary>
    public void Fill(long start, long end, T value)
    {
        T* address = Address;
        for (long i = start; address != null && i < end; i++)
        {
            address[i] = value;
        }
    }

    public Span<T> Span(long length) => new(Address, (int)length);
}

/// <summary>One value for P and one for Q.</summary>
[InlineArray(2)]
internal struct Two<T>
{
    private T _first;
}
