using MinNorm.Problems;

namespace MinNorm;

/// <summary>A workspace that grows to the largest call so far. Pages that no solve touches cost no memory.</summary>
internal struct KeptWorkspace
{
    /// <summary>A call whose worst case is larger takes native memory as it goes, which is usually far less.</summary>
    private const long MostBytes = 1 << 28;

    private byte[]? _bytes;

    /// <summary>A kind of call, and the largest one that is known to fit.</summary>
    private Problem _problem;
    private long _count;
    private long _dimension;

    /// <summary>The sizes depend on the options.</summary>
    public void Forget() => _dimension = -1;

    [MethodImpl(AggressiveInlining)]
    public byte[]? For(Problem problem, long count, long dimension, in Options options) =>
        problem == _problem && count <= _count && dimension == _dimension
            ? _bytes
            : Grow(problem, count, dimension, options);

    /// <summary>The same with some more room.</summary>
    public byte[]? For(Problem problem, long count, long dimension, in Options options, long moreBytes) =>
        WorkspaceSize.For(problem, count, dimension, options) is > 0 and long needed ? Of(needed + moreBytes) : null;

    public byte[]? Of(long needed)
    {
        if (needed is 0 or > MostBytes)
        {
            return null;
        }

        if (_bytes is null || needed > _bytes.Length)
        {
            _bytes = GC.AllocateUninitializedArray<byte>(
                (int)Math.Clamp(2L * (_bytes?.Length ?? 0), needed, MostBytes),
                pinned: true
            );
        }

        return _bytes;
    }

    private byte[]? Grow(Problem problem, long count, long dimension, in Options options)
    {
        byte[]? bytes = Of(WorkspaceSize.For(problem, count, dimension, options));
        if (bytes is not null)
        {
            (_problem, _count, _dimension) = (problem, count, dimension);
        }

        return bytes;
    }
}
