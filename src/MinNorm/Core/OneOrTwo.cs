namespace MinNorm.Core;

/// <summary>
/// P alone, or P and Q: the hulls of a problem. It refers to values that must stay where they are. Side 0 is P, and
/// side 1 is Q.
/// </summary>
internal readonly unsafe struct OneOrTwo<T>
    where T : unmanaged
{
    private readonly T* _p;
    private readonly T* _q;

    /// <summary>The first of two values, or both.</summary>
    [MethodImpl(AggressiveInlining)]
    public OneOrTwo(ref readonly T p, ref readonly T q, int count = 2)
    {
        T* second = count == 2 ? Ptr<T>.At(q).Address : null;
        _p = Ptr<T>.At(p).Address;
        _q = second;
    }

    [MethodImpl(AggressiveInlining)]
    public OneOrTwo(ref readonly T p) => _p = Ptr<T>.At(p).Address;

    public bool HasQ
    {
        [MethodImpl(AggressiveInlining)]
        get => _q != null;
    }

    public int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => HasQ ? 2 : 1;
    }

    public ref T P
    {
        [MethodImpl(AggressiveInlining)]
        get => ref _p[0];
    }

    public ref T Q
    {
        [MethodImpl(AggressiveInlining)]
        get => ref _q[0];
    }

    public ref T this[int side]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref side == 0 ? ref P : ref Q;
    }

    /// <summary>What messages call a side.</summary>
    [MethodImpl(AggressiveInlining)]
    public string NameOf(int side) =>
        !HasQ ? "points"
        : side == 0 ? "p"
        : "q";
}

internal static class OneOrTwoSets
{
    [MethodImpl(AggressiveInlining)]
    public static bool Has(this OneOrTwo<Points> sets, Outline outline) =>
        sets.P.Outline == outline || (sets.HasQ && sets.Q.Outline == outline);

    [MethodImpl(AggressiveInlining)]
    public static bool HasPrimitive(this OneOrTwo<Points> sets) =>
        sets.P.Outline != Outline.Hull || (sets.HasQ && sets.Q.Outline != Outline.Hull);

    [MethodImpl(AggressiveInlining)]
    public static bool IsRounded(this OneOrTwo<Points> sets) => sets.P.Radius > 0 || (sets.HasQ && sets.Q.Radius > 0);

    /// <summary>Each set as <see cref="Points.Plain"/> gives it, kept in the given place.</summary>
    public static OneOrTwo<Points> Plain(this OneOrTwo<Points> sets, ref Two<Points> copies)
    {
        for (int side = 0; side < sets.Count; side++)
        {
            copies[side] = sets[side].Plain;
        }

        return new OneOrTwo<Points>(in copies[0], in copies[1], sets.Count);
    }
}
