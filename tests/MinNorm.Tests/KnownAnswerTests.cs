using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>Closed-form and planted answers, and the relations between answers.</summary>
public sealed class KnownAnswerTests
{
    public static TheoryData<Method> Methods => [Method.Auto, Method.Recursive];

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheUnitSimplexIsNearestAtItsCentre(Method method)
    {
        for (int size = 1; size <= 9; size++)
        {
            Solution solution = new Case(Make(size, i => Make(size, j => i == j ? 1.0 : 0))).Solve(
                new() { Method = method }
            );
            Assert.Equal(1 / Math.Sqrt(size), solution.Distance, 1e-15);
            Assert.All(solution.Point.Concat(solution.WeightsP), value => Assert.Equal(1.0 / size, value, 1e-15));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SkewSegmentsAreClosestAlongTheirCommonNormal(Method method)
    {
        Solution solution = new Case(
            [
                [-1, 0, 5],
                [3, 0, 5],
            ],
            [
                [1, -1, 1],
                [1, 4, 1],
            ]
        ).Solve(new() { Method = method });
        AssertNear(
            [1, 0, 5, 1, 0, 1, 0, 0, 1, 4, 3],
            [.. solution.PointP, .. solution.PointQ, .. solution.Direction, solution.Distance, solution.Offset],
            1e-15
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void APlantedFaceIsFoundWithItsWeights(Method method) => Seeds.Check(200, random =>
        {
            int dimension = random.Next(2, method == Method.Auto ? 60 : 9),
                size = random.Next(1, dimension);
            double[] shares = Make(size, _ => 1 + random.NextDouble()),
                weights = shares.Times(1 / shares.Sum());
            double[][] face = Make(size, _ => Make(dimension, j => j == 0 ? 0 : random.Gaussian()));
            double[] answer = Make(dimension, j => j == 0 ? 2.0 : 0),
                shift = answer.Plus(Make(dimension, j => Dot(weights, Make(size, i => face[i][j]))), -1);
            double[][] behind = Make(random.Next(300), _ =>
                Make(dimension, j => j == 0 ? 2.1 + random.NextDouble() : random.Gaussian())
            );
            Func<double[], double[]> turn = random.Rotation(dimension);
            Solution solution = new Case([.. face.Select(point => point.Plus(shift)), .. behind])
                .Map(turn)
                .Solve(new() { Method = method });
            AssertNear(turn(answer), solution.Point, 1e-12);
            Assert.Equal(Make(size, i => (long)i), solution.SupportP.Order());
            AssertNear([.. solution.SupportP.Select(row => weights[row])], solution.WeightsP, 1e-9);
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheClosestPairIsTheMinimumNormPointOfAllDifferences(Method method) => Seeds.Check(200, random =>
        {
            int dimension = random.Next(1, 7);
            Case pair = new(
                random.Cloud(random.Next(1, 15), dimension, 4),
                random.Cloud(random.Next(1, 15), dimension)
            );
            Case differences = new([.. pair.P.SelectMany(p => pair.Q!.Select(q => p.Plus(q, -1)))]);
            AssertNear(
                differences.Solve(new() { Method = method }).Point,
                pair.Solve(new() { Method = method }).Point,
                1e-12
            );
        });

    [Fact]
    public void TheMethodsAgreeAtEveryDepthLimit() => Seeds.Check(200, random =>
        {
            int dimension = random.Next(1, 11);
            Case problem = new(
                random.Cloud(random.Next(1, 50), dimension, 3),
                random.Next(2) == 0 ? null : random.Cloud(9, dimension, -3)
            );
            Solution recursive = problem.Solve(new() { Method = Method.Recursive, MaxDepth = random.Next(4) });
            AssertNear(problem.Solve().Point, recursive.Point, 1e-12);
            Assert.Equal((Status.Optimal, 0), (recursive.Status, recursive.Refinements));
        });

    [Theory]
    [MemberData(nameof(Methods))]
    public void ScalingByAPowerOfTwoScalesTheAnswerExactly(Method method) => Seeds.Check(300, random =>
        {
            int dimension = random.Next(1, 9);
            double factor = Math.ScaleB(1, random.Next(-800, 800));
            Case problem = new(
                random.Cloud(random.Next(1, 700), dimension, 5),
                random.Next(2) == 0 ? null : random.Cloud(9, dimension, -3)
            );
            Solution plain = problem.Solve(new() { Method = method }),
                scaled = problem.Map(point => point.Times(factor)).Solve(new() { Method = method });
            static double[] Lengths(Solution it) => [.. it.Point, it.Distance, it.LowerBound, it.UpperBound];
            Assert.Equal(Lengths(plain).Times(factor), Lengths(scaled));
            Assert.Equal(plain.WeightsP, scaled.WeightsP);
        });
}
