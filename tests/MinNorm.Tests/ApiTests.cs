using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>The public API's other problems, its errors and its behaviour in a process.</summary>
public sealed class ApiTests
{
    private static readonly double[] Square = [0, 0, 1, 0, 0, 1, 1, 1];

    [Fact]
    public void AProjectionClampsToACube() => Seeds.Check(20, random =>
        {
            int dimension = random.Next(1, 9);
            double[][] cube = Make(1 << dimension, i => Make(dimension, j => (double)((i >> j) & 1))),
                queries = random.Cloud(50, dimension);
            BatchSolution batch = Solver.Project(
                cube.Set(),
                queries.Set(),
                new() { Threads = random.Next(4) },
                weights: true
            );
            AssertNear([.. queries.Flat().Select(x => Math.Clamp(x, 0, 1))], batch.PointsP, 1e-12);
            Assert.Equal(50, batch.WeightsP.Sum(), 1e-12);
        });

    [Fact]
    public void ABatchAppliesPosesAndKeepsABadItemToItself()
    {
        Shape[] shapes =
        [
            new(Square, 2),
            new(Square, 2, new double[] { 0, -1, 1, 0 }, new double[] { 5, 5 }),
            new(new[] { 0, double.NaN }, 2),
        ];
        BatchSolution batch = Solver.ClosestPairs(shapes, [(0, 2), (1, 0), (0, 3)]);
        Assert.Equal([Status.NotANumber, Status.Optimal, Status.BadArgument], batch.Statuses);
        Assert.Equal("pair 0: q: NaN at row 0, column 1", batch.Message);
        AssertNear([5, 4, 5], [batch.Distances[1], .. batch.PointsP[2..4]], 1e-14);
        Assert.Equal(5, Solver.ClosestPairs(shapes, [(1, 0), (1, 0)], new() { WarmBatch = batch }).Distances[1], 1e-14);
    }

    [Fact]
    public void AGramMatrixOfOrthogonalPointsWeighsThemByInverseSquares()
    {
        Solution solution = Solver.MinNormGram(new PointSet(new float[] { 1, 0, 0, 3 }, 2));
        Array.Sort(solution.SupportP, solution.WeightsP);
        AssertNear([0.75, 0.25, Math.Sqrt(0.75)], [.. solution.WeightsP, solution.Distance], 1e-14);
    }

    [Fact]
    public void APolyhedronGivesItsPointAndMultipliersOrIsInfeasible()
    {
        ConstraintSet set = new(3)
        {
            A = new(new double[] { 1, 1, 0 }, 3),
            B = [4],
            AEq = new(new double[] { 0, 0, 2 }, 3),
            BEq = [-2],
        };
        Solution solution = Solver.MinNormPolyhedron(set with { Upper = [1, 9, 9] });
        AssertNear([1, 3, -1, 3, -0.5, -2, 0, 0], [.. solution.Point, .. solution.Multipliers], 1e-13);
        Assert.Equal(Status.Infeasible, Solver.MinNormPolyhedron(set with { Upper = [1, 2, 9] }).Status);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Recursive)]
    public void AnOracleForABoxGivesTheClampedOrigin(Method method)
    {
        double[] low = [1, -2, -5, -1],
            high = [2, 3, -3, 4];
        Solution solution = Solver.MinNormOracle(
            (direction, vertex) =>
                direction.ToArray().Select((x, j) => x > 0 ? low[j] : high[j]).ToArray().CopyTo(vertex),
            4,
            new() { Method = method }
        );
        AssertNear([1, 0, -3, 0], solution.Point, 1e-13);
    }

    [Fact]
    public void AnExceptionOfTheCallersCodeReachesTheCaller()
    {
        FormatException mine = new();
        Assert.Same(mine, Record.Exception(() => Solver.MinNormOracle((_, _) => throw mine, 2)));
        Assert.Same(
            mine,
            Record.Exception(() =>
                Solver.MinNormPoint(new(Square, 2), new() { Method = Method.Recursive, OnIteration = _ => throw mine })
            )
        );
    }

    [Fact]
    public void BadInputHasAStatusAndAPlace()
    {
        (Status Status, string Words, Action Call)[] faults =
        [
            (Status.EmptySet, "points: is empty", () => Solver.MinNormPoint(default)),
            (Status.Infinity, "row 0, column 1", () =>
                Solver.MinNormPoint(new(new[] { 0, double.PositiveInfinity }, 2))
            ),
            (Status.DimensionMismatch, "q: has 4 columns", () => Solver.ClosestPair(new(Square, 2), new(Square, 4))),
            (Status.DimensionMismatch, "whole rows", () => Solver.MinNormPoint(new(Square, 3))),
            (Status.DimensionMismatch, "translation", () => Solver.MinNormPoint(new(Square, 2) { Translation = [1] })),
            (Status.ShortBuffer, "strides", () => Solver.MinNormPoint(new(Square, 0, 4, 2, 3, 1))),
            (Status.BadOption, "tol", () => Solver.MinNormPoint(new(Square, 2), new() { Tolerance = -1 })),
        ];
        Assert.All(faults, fault =>
        {
            SolverException error = Assert.Throws<SolverException>(fault.Call);
            Assert.Equal(fault.Status, error.Status);
            Assert.Contains(fault.Words, error.Message, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void APolyhedronsClaimIsVerified()
    {
        ConstraintSet set = new(2) { A = new(new double[] { 3, 4, 1, 0 }, 2), B = [25, double.NegativeInfinity] };
        Solution solution = Solver.MinNormPolyhedron(set);
        Assert.Equal([3, 4], solution.Point);
        Assert.Equal("", Verifier.VerifyPolyhedron(solution, set).Reason);
        Assert.False(Verifier.VerifyPolyhedron(solution with { LowerBound = 5.001 }, set).IsValid);
    }

    [Fact]
    public void AGramMatrixHasBoundsAsWideAsItsPrecision()
    {
        Assert.InRange(Solver.MinNormGram(PointSet.OfHalves([(Half)4], 1)).UpperBound - 2, 1e-3, 1e-2);
        Assert.InRange(Solver.MinNormGram(PointSet.OfBfloat16([0x4080], 1)).UpperBound - 2, 1e-2, 1e-1);
        Assert.InRange(
            Solver.MinNormGram(new(new double[] { 4 }, 1), new() { GramError = 0.21 }).UpperBound,
            2.2,
            2.21
        );
        Assert.Equal(
            Status.BadArgument,
            Assert.Throws<SolverException>(() => Solver.MinNormPoint(PointSet.OfHalves([(Half)4], 1))).Status
        );
    }

    [Fact]
    public void ACancelledTokenStopsTheSolve() =>
        Assert.Equal(
            Status.Cancelled,
            new Case(new Random(0).Cloud(500, 80, 3)).Solve(new() { Cancellation = new CancellationToken(true) }).Status
        );

    [Fact]
    public void AConeAndATargetGiveClosedFormAnswers()
    {
        PointSet rays = new(new double[] { 2, 0, 1, 1 }, 2);
        AssertNear([1, 1], Solver.ProjectCone(rays, new(new double[] { 0, 2 }, 2)).PointsP, 1e-14);
        BatchSolution fromGram = Solver.ProjectConeGram(
            new(new double[] { 4, 2, 2, 2 }, 2),
            new(new double[] { 0, 2 }, 2),
            [4]
        );
        AssertNear([1, 0, Math.Sqrt(2)], [.. fromGram.WeightsP, .. fromGram.Distances], 1e-14);

        ConstraintSet set = new(2)
        {
            A = rays,
            B = [0, 4],
            Target = [0, 2],
        };
        Solution solution = Solver.MinNormPolyhedron(set);
        AssertNear([1, 3], solution.Point, 1e-14);
        Assert.True(Verifier.VerifyPolyhedron(solution, set).IsValid);
        Assert.False(Verifier.VerifyPolyhedron(solution, set with { Target = [] }).IsValid);
    }
}
