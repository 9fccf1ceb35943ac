[module: SkipLocalsInit]

namespace MinNorm.Core;

/// <summary>Hands out aligned scratch memory from one region, and from native chunks after it if it may grow.</summary>
internal unsafe struct Arena(Ptr<byte> region, long size, bool grows)
{
    public const int Alignment = 64;

    /// <summary>Bytes of stack that hold a few short vectors.</summary>
    public const int SmallStack = 1024;

    /// <summary>Bytes. Few, large chunks are what the C allocator reuses best from call to call.</summary>
    private const long LeastChunk = 1 << 20;

    private byte* _next = region.Address;
    private byte* _end = region.Address + size;
    private void* _chunks;

    public readonly bool Grows => grows;

    /// <summary>The bytes that are left in the present region.</summary>
    public readonly long Room => _end - _next;

    /// <summary>The first aligned address in a buffer.</summary>
    public static Ptr<double> Align(Ptr<double> memory) => new((double*)Align((byte*)memory.Address));

    /// <summary>An uninitialised value at the first aligned address of some stack memory.</summary>
    public static ref T Aligned<T>(Span<byte> stack)
        where T : unmanaged => ref *(T*)Align((byte*)Unsafe.AsPointer(ref stack[0]));

    /// <summary>
    /// Lends one of several equal parts of what is left. The borrower releases whatever more it takes.
    /// </summary>
    public readonly Arena Share(int part, int parts)
    {
        long each = parts == 1 ? Room : Room / parts;
        return new Arena(new Ptr<byte>(_next + (part * each)), each, grows);
    }

    /// <summary>Returns uninitialised memory, or none if it cannot be had.</summary>
    [MethodImpl(AggressiveInlining)]
    public Ptr<T> Take<T>(long count)
        where T : unmanaged
    {
        long bytes = count * sizeof(T);
        byte* start = Align(_next);
        if (bytes >= _end - start)
        {
            return new Ptr<T>((T*)TakeChunk(bytes));
        }

        _next = start + bytes;
        return new Ptr<T>((T*)start);
    }

    /// <summary>
    /// Gets one chunk for many requests, if it can. Several smaller ones would go back to the system after each call.
    /// </summary>
    public void Reserve(long bytes)
    {
        byte* start = bytes > Room ? TakeChunk(bytes) : null;
        if (start != null)
        {
            _next = start;
            _end = start + bytes;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Release()
    {
        if (_chunks != null)
        {
            FreeChunks();
        }
    }

    private static byte* Align(byte* address) => (byte*)(((nint)address + Alignment - 1) & -Alignment);

    [MethodImpl(NoInlining)]
    private byte* TakeChunk(long bytes)
    {
        long length = Math.Max(bytes + (2 * Alignment), LeastChunk);
        byte* chunk = grows ? (byte*)Host.Allocate((nuint)length) : null;
        if (chunk == null)
        {
            return null;
        }

        *(void**)chunk = _chunks;
        _chunks = chunk;
        byte* start = Align(chunk + sizeof(void*));
        if (chunk + length - (start + bytes) > _end - _next)
        {
            _next = start + bytes;
            _end = chunk + length;
        }

        return start;
    }

    [MethodImpl(NoInlining)]
    private void FreeChunks()
    {
        while (_chunks != null)
        {
            void* earlier = *(void**)_chunks;
            Host.Free(_chunks);
            _chunks = earlier;
        }
    }
}
