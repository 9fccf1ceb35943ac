using MinNorm.Numerics;
using MinNorm.Problems.Hulls;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>
/// Prepared hulls and projections on hard input. Each certificate is checked exactly against all the original points.
/// </summary>
public sealed class PreparedTests
{
    public static TheoryData<Family> AllFamilies => [.. Enum.GetValues<Family>()];

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void APreparedHullsCertificateHoldsForAllItsPoints(Family family) => Seeds.Check(120, random =>
        {
            int dimension = random.Next(3) > 0 ? 3 : random.Next(1, 8);
            Case problem = Families.Draw(family, random, dimension, random.Next(4) > 0, count: Size(random));
            Engine engine = Engine.Pick(random);
            bool preparesQ = random.Next(4) > 0;
            Solution cold = engine.SolvePrepared(problem, new(), preparesQ);
            Seeds.Describe(
                () => $"{problem.P.Length} + {problem.Q?.Length} points in {dimension}D, {engine}: {cold}",
                () =>
                {
                    Assert.Equal(Status.Optimal, cold.Status);
                    Exact.Check(problem, cold);
                    Solution earlier = cold;
                    foreach (double cutoff in new[] { 0, cold.UpperBound * 0.9, cold.UpperBound * 1.1, 0 })
                    {
                        earlier = engine.SolvePrepared(
                            problem,
                            new() { Cutoff = cutoff, WarmStart = random.Next(3) > 0 ? earlier : null },
                            preparesQ
                        );
                        Exact.Check(problem, earlier);
                        AssertSettles(earlier, cutoff);
                    }

                    Exact.Check(problem, engine.SolvePrepared(problem, new() { WarmStart = earlier }, preparesQ));
                }
            );
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void LargeSetsInSpaceNeedNoPreparing(Family family) => Seeds.Check(20, random =>
        {
            Case problem = Families.Draw(family, random, random.Next(2, 4), pair: true, count: random.Next(500, 2500));
            Solution solution = Engine
                .Pick(random)
                .Solve(problem, (Layout)random.Next((int)Layout.Floats), new(), workspace: random.Next(2) == 0);
            Assert.Equal(Status.Optimal, solution.Status);
            Exact.Check(problem, solution);
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void EveryWayToProjectCertifiesEachQuery(Family family) => Seeds.Check(24, random =>
        {
            (int dimension, int count, int queries) = random.Next(6) switch
            {
                0 => (random.Next(1, 7), random.Next(520, 900), 520),
                1 => (random.Next(16, 24), random.Next(2048, 2600), 10),
                _ => (random.Next(4, 70), 0, 12),
            };
            double[][] hull = Families
                .Draw(family, random, dimension, pair: false, count: count > 0 ? count : random.Next(1, dimension + 2))
                .P;
            double[][] targets = Queries(random, hull, queries);
            Solution[] solutions = Engine
                .Pick(random)
                .Project(hull, targets, new(), withVectors: true, workspace: random.Next(2) == 0);
            for (int i = 0; i < queries; i += 1 + (queries / 20))
            {
                Assert.Equal(Status.Optimal, solutions[i].Status);
                Exact.Check(new Case(hull, [targets[i]]), solutions[i]);
            }
        });

    /// <summary>
    /// The bounds of a query that a region settled must hold beside exactly checked ones, and a claim of zero must be
    /// exact.
    /// </summary>
    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void RegionsPutEachQueryOnItsTrueSide(Family family) => Seeds.Check(12, random =>
        {
            int dimension = random.Next(1, 6);
            double[][] hull = Families
                .Draw(family, random, dimension, pair: false, count: random.Next(2) == 0 ? random.Next(2, 30) : 600)
                .P;
            double[][] targets = Queries(random, hull, 300);
            double cutoff = random.Next(2) * 0.01 * new Case(hull).Scale;
            Solution[] found = Engine
                .Pick(random)
                .Project(hull, targets, new() { Cutoff = cutoff }, withVectors: false, workspace: random.Next(2) == 0);
            for (int i = 0; i < targets.Length; i += 3)
            {
                Case single = new(hull, [targets[i]]);
                Solution truth = single.Solve();
                Exact.Check(single, truth);
                Assert.True(
                    found[i].LowerBound <= truth.UpperBound && truth.LowerBound <= found[i].UpperBound,
                    $"{found[i]} against {truth}"
                );
                Assert.InRange(found[i].Distance, found[i].LowerBound, found[i].UpperBound);
                AssertSettles(found[i], cutoff);
            }
        });

    /// <summary>
    /// Points at and within a few roundings of a facet are where a margin that is too thin would show.
    /// </summary>
    [Fact]
    public void APointThatAnInnerSimplexAcceptsIsExactlyInsideIt() => Seeds.Check(300, random =>
        {
            int dimension = random.Next(1, 4);
            double[] offset = random.Gaussian(dimension).Times(random.PowerOfTen(-3, 4));
            double flatness = random.PowerOfTen(-5, 0);
            Func<double[], double[]> turn = random.Rotation(dimension);
            double[][] vertices = Make(dimension + 1, _ =>
                turn(Make(dimension, j => random.Gaussian() * (j == 0 ? flatness : 1))).Plus(offset)
            );
            using Invocation call = new(null);
            call.Begin(new Solution());
            double[] functions = new double[(dimension + 1) * (dimension + 1)];
            Rows rows = new(call.Pins.Of(vertices.Flat()), dimension);
            bool isDescribed = InnerSimplex.TryDescribe(
                rows,
                dimension,
                vertices.Flat().Max(Math.Abs),
                call.Pins.Of(functions)
            );
            bool Accepts(double[] point) =>
                functions.Chunk(dimension + 1).All(function => Dot(point, function) + function[dimension] > 0);
            double[] Mix(double[] weights) =>
                vertices
                    .Zip(weights)
                    .Aggregate(new double[dimension], (sum, it) => sum.Plus(it.First, it.Second / weights.Sum()));
            Assert.True(!isDescribed || Accepts(Mix(Make(dimension + 1, _ => 1.0))));
            for (int i = 0; i < 60 && isDescribed; i++)
            {
                double[] point = Mix(
                    Make(dimension + 1, k =>
                        k == i % (dimension + 1) ? random.Gaussian() * random.PowerOfTen(-18, -8) : random.NextDouble()
                    )
                );
                Assert.True(!Accepts(point) || Exact.IsInside(vertices, point));
            }
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void TheExtremePointsHoldTheRestAndNoneHoldsAnother(Family family) => Seeds.Check(20, random =>
        {
            double[][] points = Families
                .Draw(family, random, random.Next(1, 9), pair: false, count: random.Next(1, 150))
                .P;
            long[] rows = Solver.ExtremePoints(points.Set());
            double[][] vertices = [.. rows.Select(row => points[row])];
            Assert.Equal(rows.Order(), rows);
            Assert.All(points, point =>
                Assert.InRange(new Case(vertices, [point]).Solve().Distance, 0, 1e-11 * new Case(points).Scale)
            );
            for (int i = 0; i < rows.Length && rows.Length > 1; i++)
            {
                Assert.Equal(rows[i], Array.FindIndex(points, point => point.SequenceEqual(vertices[i])));
                Assert.True(
                    new Case([.. vertices.Where((_, k) => k != i)], [vertices[i]]).Solve().UpperBound
                        > 1e-14 * vertices[i].Norm()
                );
            }
        });

    [Fact]
    public void ThePublicApiTakesAPreparedHullWhereverItTakesPoints()
    {
        double[] square = [0, 0, 0.5, 0.5, 1, 0, 0, 1, 1, 1];
        PreparedHull hull = new(new PointSet(square, 2));
        PointSet moved = hull.AsPointSet() with { Translation = [4, 5] };
        Solution pair = Solver.ClosestPair(hull, moved);
        Assert.Equal([4], pair.SupportP);
        Assert.Equal("", Verifier.VerifyPair(pair, hull, moved).Reason);
        Assert.Equal(
            [5],
            Solver
                .ClosestPairs([Shape.Of(hull), Shape.Of(hull, translation: new double[] { 4, 5 })], [(0, 1)])
                .Distances
        );
        Assert.Equal([true, false], Solver.Contains(hull, new PointSet(new[] { 0.5, 1, 0.5, 1.01 }, 2)));
        Assert.Equal([0, 2, 3, 4], Solver.ExtremePoints(hull));
        Assert.Equal(
            Status.NotANumber,
            Assert.Throws<SolverException>(() => new PreparedHull(new PointSet(new[] { double.NaN }, 1))).Status
        );
    }

    private static int Size(Random random) =>
        random.Next(3) switch
        {
            0 => random.Next(1, 12),
            1 => random.Next(9, 300),
            _ => random.Next(300, 1500),
        };

    /// <summary>
    /// The hull's own points, mixtures of a few, and those moved by anything from rounding to the hull's size.
    /// </summary>
    private static double[][] Queries(Random random, double[][] hull, int count)
    {
        double scale = new Case(hull).Scale;
        return Make(count, _ =>
        {
            double[] weights = Make(random.Next(1, 8), _ => random.NextDouble());
            double[] mixture = weights.Aggregate(new double[hull[0].Length], (sum, weight) =>
                sum.Plus(hull[random.Next(hull.Length)], weight / weights.Sum())
            );
            return mixture.Plus(
                random.Gaussian(mixture.Length),
                random.Next(4) == 0 ? 0 : scale * random.PowerOfTen(random.Next(2) == 0 ? -16 : -2, 0)
            );
        });
    }

    private static void AssertSettles(Solution solution, double cutoff) =>
        Assert.True(
            solution.Status switch
            {
                Status.AboveCutoff => solution.LowerBound > cutoff,
                Status.BelowCutoff => solution.UpperBound <= cutoff,
                _ => solution.Status == Status.Optimal,
            },
            solution.ToString()
        );
}
