namespace MinNorm;

/// <summary>
/// Memory on the pinned heap for the arrays of one answer after another. Growing leaves the old block to the collector,
/// so a span that is kept too long shows stale numbers, but never dangles.
/// </summary>
internal unsafe struct PinnedBlock()
{
    private long[] _words = [];
    private int _used;

    /// <summary>Forgets the arrays, and makes room for that many eight-byte words.</summary>
    public void Restart(long words)
    {
        if (words > Array.MaxLength)
        {
            throw new SolverException(Status.TooLarge, "answer: is too long for one array");
        }

        if (words > _words.Length)
        {
            _words = GC.AllocateArray<long>((int)Math.Clamp(2L * _words.Length, words, Array.MaxLength), pinned: true);
        }

        _used = 0;
    }

    /// <summary>No entries stand for an absent buffer.</summary>
    public Ptr<T> Take<T>(long count)
        where T : unmanaged
    {
        Ptr<T> memory = count == 0 ? default : new((T*)Unsafe.AsPointer(ref _words[_used]));
        _used += (int)(((count * sizeof(T)) + 7) / 8);
        return memory;
    }

    /// <summary>A span over memory of the collector's keeps its array alive, even if it was made from an address.</summary>
    public readonly ReadOnlySpan<T> View<T>(Ptr<T> memory, long count)
        where T : unmanaged
    {
        ReadOnlySpan<T> span = memory.Exists ? memory.Span(count) : default;
        GC.KeepAlive(_words);
        return span;
    }
}
