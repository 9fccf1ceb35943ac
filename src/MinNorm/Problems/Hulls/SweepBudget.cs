namespace MinNorm.Problems.Hulls;

/// <summary>
/// Decides whether another sweep over the open points is likely to settle more than it costs. It counts
/// multiplications.
/// </summary>
internal struct SweepBudget
{
    /// <summary>Sweeps that may fail in a row, after ones that paid.</summary>
    private const long Patience = 16;

    /// <summary>The share of each single solve that is put by for trying again, as its inverse.</summary>
    private const long Saving = 8;

    private readonly long _solveCost;
    private readonly long _pointCost;
    private long _credit;

    public SweepBudget(long dimension, long functions, long open)
    {
        // A solve takes about 0.2 µs by GJK and 2 µs otherwise. A sweep's first functions rule out most points.
        _solveCost = dimension <= 3 ? 4_000 : 40_000;
        _pointCost = dimension * Math.Min(functions, 3);
        _credit = Patience * open * _pointCost;
    }

    /// <summary>Ask after each single solve.</summary>
    public bool TrySpend(long open)
    {
        _credit = Math.Min(_credit + (_solveCost / Saving), Patience * open * _pointCost);
        bool isAffordable = _credit >= open * _pointCost;
        _credit -= isAffordable ? open * _pointCost : 0;
        return isAffordable;
    }

    public void Earn(long settled) => _credit += settled * _solveCost;
}
