namespace MinNorm.Methods.Pivoting;

/// <summary>The rows of P and then those of Q, numbered through.</summary>
internal readonly unsafe struct Stack(OneOrTwo<Points> sets, double unit)
{
    public readonly Points P = sets.P.Plain;
    public readonly Points Q = sets.HasQ ? sets.Q.Plain : default;

    /// <summary>The rows of one set, as they are.</summary>
    public Stack(Points rows)
        : this(new OneOrTwo<Points>(in rows), 1) { }

    public int Sides => Q.Count > 0 ? 2 : 1;

    public double Unit => unit;

    public long Count => P.Count + Q.Count;

    public long Dimension => P.Dimension;

    public int SideOf(long row) => row < P.Count ? 0 : 1;

    /// <summary>The row's number in its own set.</summary>
    public long Own(long row) => row < P.Count ? row : row - P.Count;

    /// <summary>The unit, negative for Q.</summary>
    public double Factor(int side) => side == 0 ? unit : -unit;

    /// <summary>Up to that many columns of one side.</summary>
    public Points Columns(int side, long first, long count)
    {
        Points set = side == 0 ? P : Q;
        return set with { Data = set.At(0, first), Dimension = Math.Min(count, Dimension - first) };
    }
}
