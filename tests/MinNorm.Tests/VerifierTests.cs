namespace MinNorm.Tests;

/// <summary>The verifier accepts a claim that is made by hand, and refutes each way of spoiling it.</summary>
public sealed class VerifierTests
{
    private static readonly Case Problem = new(
        [
            [3, -1],
            [3, 3],
            [9, 0],
        ],
        [
            [1, 0],
            [-5, 2],
        ]
    );

    private static readonly Solution Claim = new()
    {
        Status = Status.Optimal,
        Distance = 2,
        LowerBound = 2,
        UpperBound = 2,
        Point = [2, 0],
        Direction = [1, 0],
        PointP = [3, 0],
        PointQ = [1, 0],
        SupportP = [0, 1],
        WeightsP = [0.75, 0.25],
        SupportQ = [0],
        WeightsQ = [1],
    };

    private static readonly (string Reason, Solution Claim)[] Spoiled =
    [
        ("lower_bound", Claim with { Direction = [0.8, 0.6] }),
        ("lower_bound", Claim with { Direction = [double.NaN, 0] }),
        ("lower_bound", Claim with { LowerBound = 2 + 1e-13 }),
        ("upper_bound", Claim with { UpperBound = 2 - 1e-13 }),
        ("upper_bound", Claim with { UpperBound = double.NaN }),
        ("distance", Claim with { Distance = 2.5 }),
        ("point:", Claim with { Point = [2, 1e-6] }),
        ("point_q", Claim with { PointQ = [1, 1] }),
        ("point_error", Claim with { Status = Status.IterationLimit, Direction = [], LowerBound = 0, PointError = 1 }),
        ("names no row", Claim with { SupportP = [0, 3] }),
        ("negative weight", Claim with { WeightsP = [1.25, -0.25] }),
        ("sum to one", Claim with { WeightsQ = [0.5] }),
        ("direction", Claim with { Direction = [2, 0] }),
        ("scale", Claim with { Scale = 90, Offset = 2 }),
        ("offset", Claim with { Scale = 9 }),
        ("offset", Claim with { Offset = 2.5 }),
        ("bounds are apart", Claim with { LowerBound = 1.99 }),
    ];

    [Fact]
    public void ATrueClaimStands()
    {
        Verdict verdict = Problem.Verify(Claim);
        Assert.True(verdict.IsValid);
        Assert.InRange(2, verdict.LowerBound, verdict.UpperBound);
        Assert.InRange(verdict.UpperBound - verdict.LowerBound, 0, 1e-14);
    }

    [Fact]
    public void EachFalseClaimFallsForItsOwnReason() => Assert.All(Spoiled, spoiled =>
        {
            Verdict verdict = Problem.Verify(spoiled.Claim);
            Assert.False(verdict.IsValid);
            Assert.Contains(spoiled.Reason, verdict.Reason, StringComparison.Ordinal);
        });

    [Fact]
    public void TheExactOracleRefutesABoundThatIsOffByOneBit()
    {
        Solution claim = Claim with { PointError = 1e-7 };
        Exact.Check(Problem, claim);
        Assert.NotNull(
            Record.Exception(() =>
                Exact.Check(
                    Problem,
                    claim with
                    {
                        Distance = Math.BitDecrement(2),
                        LowerBound = 2 - 1e-15,
                        UpperBound = Math.BitDecrement(2),
                    }
                )
            )
        );
        Assert.NotNull(
            Record.Exception(() =>
                Exact.Check(
                    Problem,
                    claim with
                    {
                        Distance = Math.BitIncrement(2),
                        LowerBound = Math.BitIncrement(2),
                        UpperBound = 2 + 1e-15,
                    }
                )
            )
        );
    }
}
