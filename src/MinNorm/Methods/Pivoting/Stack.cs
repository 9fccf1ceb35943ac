namespace MinNorm.Methods.Pivoting;

/// <summary>The rows of P and then those of Q, numbered through. Q may have none.</summary>
internal readonly unsafe struct Stack(in Points p, in Points q, double unit)
{
    public readonly Points P = p;
    public readonly Points Q = q;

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
